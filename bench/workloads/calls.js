function fib(k) {
  return k < 2 ? k : fib(k - 1) + fib(k - 2);
}

export function run(n) {
  let total = 0;
  for (let i = 0; i < n; i++) total += fib(24);
  return total;
}
