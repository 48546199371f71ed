export function run(n) {
  const xs = [];
  for (let i = 0, seed = 42; i < n; i++) xs.push((seed = (seed * 48271) % 2147483647));
  xs.sort((a, b) => a - b);
  return xs[0] + xs[n >> 1] + xs[n - 1];
}
