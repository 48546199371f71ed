MASK = 2**64 - 1


def fnv1a(digest, data):
    for byte in data:
        digest = (digest ^ byte) * 1099511628211 & MASK
    return digest


def run(n):
    data = bytes(i * 7 % 256 for i in range(1000))
    digest = 0xCBF29CE484222325
    for _ in range(n):
        digest = fnv1a(digest, data)
    return digest - 2**64 if digest >= 2**63 else digest
