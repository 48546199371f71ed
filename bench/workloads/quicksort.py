def quicksort(xs, low, high):
    if low >= high:
        return
    pivot, split = xs[high], low
    for k in range(low, high):
        x = xs[k]
        if x < pivot:
            xs[k], xs[split] = xs[split], x
            split += 1
    xs[high], xs[split] = xs[split], pivot
    quicksort(xs, low, split - 1)
    quicksort(xs, split + 1, high)


def run(n):
    xs, seed = [], 42
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        xs.append(seed)
    quicksort(xs, 0, n - 1)
    return xs[0] + xs[n // 2] + xs[-1]
