from json import dumps, loads


def run(n):
    records = [{"id": i, "name": f'user "{i}"', "active": i % 2 == 0, "tags": ["a", "bc", i * 1000]} for i in range(100)]
    total = 0
    for _ in range(n):
        text = dumps(records, separators=(",", ":"))
        total += len(text) + sum(record["id"] + len(record["name"]) for record in loads(text))
    return total
