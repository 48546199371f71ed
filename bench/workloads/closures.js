export function run(n) {
  const numbers = Array.from({ length: 1000 }, (_, i) => i);
  let total = 0;
  for (let round = 0; round < n; round++) {
    const kept = numbers.map((x) => x * 3 + round).filter((x) => x % 2 === 0);
    total += kept.reduce((sum, x) => sum + x, 0);
  }
  return total;
}
