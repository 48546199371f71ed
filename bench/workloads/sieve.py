def run(n):
    composite = [False] * n
    count = 0
    for i in range(2, n):
        if not composite[i]:
            count += 1
            for multiple in range(i * i, n, i):
                composite[multiple] = True
    return count
