export function run(n) {
  const composite = new Array(n).fill(0);
  let count = 0;
  for (let i = 2; i < n; i++) {
    if (composite[i] === 0) {
      count++;
      for (let multiple = i * i; multiple < n; multiple += i) composite[multiple] = 1;
    }
  }
  return count;
}
