export function run(n) {
  const capacity = 5000;
  const best = new Array(capacity + 1).fill(0);
  for (let item = 0; item < n; item++) {
    const weight = ((item * 7) % 90) + 10;
    const worth = ((item * 13) % 200) + 1;
    for (let room = capacity; room >= weight; room--) best[room] = Math.max(best[room], best[room - weight] + worth);
  }
  return best[capacity];
}
