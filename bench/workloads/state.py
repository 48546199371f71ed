from dataclasses import dataclass


@dataclass(slots=True)
class Ledger:
    balances: list
    large: list
    moved: int = 0
    refused: int = 0


def transfer(ledger, source, to, amount):
    if ledger.balances[source] < amount:
        ledger.refused += 1
        return
    ledger.balances[source] -= amount
    ledger.balances[to] += amount
    if amount > 90:
        ledger.large.append(amount)
    ledger.moved += amount


def run(n):
    ledger = Ledger([500] * 100, [])
    for i in range(n):
        transfer(ledger, i * 7 % 100, i % 97, i % 101)
    return f"{ledger.moved} {ledger.refused} {len(ledger.large)} {ledger.balances[0]}"
