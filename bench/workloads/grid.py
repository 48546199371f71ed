def run(n):
    width = 1000
    paths = [[1] + [0] * width for _ in range(n + 1)]
    for row in range(n):
        for column in range(width):
            paths[row + 1][column + 1] = (paths[row][column + 1] + paths[row + 1][column]) % 1000003
    return paths[n][width]
