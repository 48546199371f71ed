def fib(k):
    if k < 2:
        return k
    return fib(k - 1) + fib(k - 2)


def run(n):
    return sum(fib(24) for _ in range(n))
