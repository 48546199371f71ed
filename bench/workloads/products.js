export function run(n) {
  let hash = 7;
  let power = 3;
  for (let i = 0; i < n; i++) {
    hash = (hash * 31 + i) % 1000000007;
    power = (power * 94906247) % 94906249;
  }
  return hash + power;
}
