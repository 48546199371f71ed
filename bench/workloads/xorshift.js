export function run(n) {
  let x = 88172645463325252n;
  let mixed = 0n;
  for (let i = 0; i < n; i++) {
    x = BigInt.asUintN(64, x ^ (x << 13n));
    x ^= x >> 7n;
    x = BigInt.asUintN(64, x ^ (x << 17n));
    mixed = BigInt.asIntN(64, mixed + x);
  }
  return mixed;
}
