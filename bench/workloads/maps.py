def run(n):
    by_name, by_number = {}, {}
    for i in range(n):
        name, number = f"key{i * 7 % 5003}", i * 7919 % 20011 * 100
        by_name[name] = by_name.get(name, 0) + 1
        by_number[number] = by_number.get(number, 0) + 1
    return sum(count * len(name) for name, count in by_name.items()) + by_number[0]
