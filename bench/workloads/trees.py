def build(depth):
    return None if depth == 0 else (build(depth - 1), build(depth - 1))


def count(tree):
    return 1 if tree is None else 1 + count(tree[0]) + count(tree[1])


def run(n):
    return sum(count(build(12)) for _ in range(n))
