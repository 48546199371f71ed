function insert(heap, value) {
  let at = heap.length;
  heap.push(value);
  while (at > 0) {
    const parent = (at - 1) >> 1;
    if (heap[parent] <= value) break;
    heap[at] = heap[parent];
    at = parent;
  }
  heap[at] = value;
}

function takeLeast(heap) {
  const least = heap[0];
  const last = heap.pop();
  const size = heap.length;
  if (size === 0) return least;
  let at = 0;
  while (2 * at + 1 < size) {
    let child = 2 * at + 1;
    if (child + 1 < size && heap[child + 1] < heap[child]) child++;
    if (last <= heap[child]) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return least;
}

export function run(n) {
  const heap = [];
  for (let i = 0, seed = 42; i < n; i++) insert(heap, (seed = (seed * 48271) % 2147483647) % 1000000);
  let total = 0;
  for (let i = 0; i < n; i++) total = (total * 31 + takeLeast(heap)) % 1000003;
  return total;
}
