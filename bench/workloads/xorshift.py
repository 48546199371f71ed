MASK = 2**64 - 1


def run(n):
    x, mixed = 88172645463325252, 0
    for _ in range(n):
        x ^= (x << 13) & MASK
        x ^= x >> 7
        x ^= (x << 17) & MASK
        mixed = (mixed + x) & MASK
    return mixed - 2**64 if mixed >= 2**63 else mixed
