export function run(n) {
  let total = 0;
  for (let i = 0; i < n; i++) {
    let a = i + 1;
    let b = (i % 1000) * 37 + 11;
    while (b !== 0) {
      const rest = a % b;
      a = b;
      b = rest;
    }
    total += a % 2 === 0 ? a / 2 : a;
  }
  return total;
}
