function quicksort(xs, low, high) {
  if (low >= high) return;
  const pivot = xs[high];
  let split = low;
  for (let k = low; k < high; k++) {
    const x = xs[k];
    if (x < pivot) {
      xs[k] = xs[split];
      xs[split++] = x;
    }
  }
  xs[high] = xs[split];
  xs[split] = pivot;
  quicksort(xs, low, split - 1);
  quicksort(xs, split + 1, high);
}

export function run(n) {
  const xs = [];
  for (let i = 0, seed = 42; i < n; i++) xs.push((seed = (seed * 48271) % 2147483647));
  quicksort(xs, 0, n - 1);
  return xs[0] + xs[n >> 1] + xs[n - 1];
}
