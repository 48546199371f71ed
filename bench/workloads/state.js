function transfer(ledger, from, to, amount) {
  if (ledger.balances[from] < amount) {
    ledger.refused++;
    return;
  }
  ledger.balances[from] -= amount;
  ledger.balances[to] += amount;
  if (amount > 90) ledger.large.push(amount);
  ledger.moved += amount;
}

export function run(n) {
  const ledger = { balances: new Array(100).fill(500), large: [], moved: 0, refused: 0 };
  for (let i = 0; i < n; i++) transfer(ledger, (i * 7) % 100, i % 97, i % 101);
  return `${ledger.moved} ${ledger.refused} ${ledger.large.length} ${ledger.balances[0]}`;
}
