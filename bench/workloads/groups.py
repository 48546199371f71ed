from collections import defaultdict
from dataclasses import dataclass


@dataclass(slots=True)
class Order:
    city: str
    item: str
    cents: int


def run(n):
    text = "\n".join(f"city{i * 7 % 211},item{i % 1000},{i * 131 % 9973}" for i in range(n))
    by_city = defaultdict(list)
    for line in text.splitlines():
        city, item, cents = line.split(",")
        by_city[city].append(Order(city, item, int(cents)))
    best, most = "", -1
    for city, orders in by_city.items():
        spent = sum(order.cents for order in orders)
        if spent > most or spent == most and city < best:
            best, most = city, spent
    return f"{best} {most} {len(by_city[best])}"
