def run(n):
    xs, seed = [], 42
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        xs.append(seed)
    xs.sort()
    return xs[0] + xs[n // 2] + xs[-1]
