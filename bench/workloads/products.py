def run(n):
    digest, power = 7, 3
    for i in range(n):
        digest = (digest * 31 + i) % 1000000007
        power = power * 94906247 % 94906249
    return digest + power
