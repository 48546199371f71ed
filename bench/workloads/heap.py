# Written out as in the other languages: `heapq` would measure C.
def insert(heap, value):
    at = len(heap)
    heap.append(value)
    while at > 0:
        parent = (at - 1) // 2
        if heap[parent] <= value:
            break
        heap[at] = heap[parent]
        at = parent
    heap[at] = value


def take_least(heap):
    least, last = heap[0], heap.pop()
    size, at = len(heap), 0
    if size == 0:
        return least
    while (child := 2 * at + 1) < size:
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return least


def run(n):
    heap, seed, total = [], 42, 0
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        insert(heap, seed % 1000000)
    for _ in range(n):
        total = (total * 31 + take_least(heap)) % 1000003
    return total
