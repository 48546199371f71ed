def placements(row, size, columns, rising, falling):
    if row == size:
        return 1
    count = 0
    for column in range(size):
        up, down = row + column, row - column + size
        if not columns[column] and not rising[up] and not falling[down]:
            columns[column] = rising[up] = falling[down] = True
            count += placements(row + 1, size, columns, rising, falling)
            columns[column] = rising[up] = falling[down] = False
    return count


def run(n):
    return sum(placements(0, 8, [False] * 8, [False] * 16, [False] * 16) for _ in range(n))
