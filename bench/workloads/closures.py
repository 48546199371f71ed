from functools import reduce


def run(n):
    numbers = list(range(1000))
    total = 0
    for turn in range(n):
        kept = filter(lambda x: x % 2 == 0, map(lambda x: x * 3 + turn, numbers))
        total += reduce(lambda so_far, x: so_far + x, kept, 0)
    return total
