def run(n):
    capacity = 5000
    best = [0] * (capacity + 1)
    for item in range(n):
        weight, worth = item * 7 % 90 + 10, item * 13 % 200 + 1
        for room in range(capacity, weight - 1, -1):
            best[room] = max(best[room], best[room - weight] + worth)
    return best[capacity]
