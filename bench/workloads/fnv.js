function fnv1a(hash, bytes) {
  for (const byte of bytes) hash = BigInt.asIntN(64, (hash ^ BigInt(byte)) * 1099511628211n);
  return hash;
}

export function run(n) {
  const bytes = Array.from({ length: 1000 }, (_, i) => (i * 7) % 256);
  let hash = BigInt.asIntN(64, 0xcbf29ce484222325n);
  for (let i = 0; i < n; i++) hash = fnv1a(hash, bytes);
  return hash;
}
