def run(n):
    total = 0
    for i in range(n):
        a, b = i + 1, i % 1000 * 37 + 11
        while b != 0:
            a, b = b, a % b
        total += a // 2 if a % 2 == 0 else a
    return total
