local function transfer(ledger, from, to, amount)
  local balances = ledger.balances
  if balances[from] < amount then
    ledger.refused = ledger.refused + 1
    return
  end
  balances[from] = balances[from] - amount
  balances[to] = balances[to] + amount
  if amount > 90 then ledger.large[#ledger.large + 1] = amount end
  ledger.moved = ledger.moved + amount
end

return function(n)
  local ledger = { balances = {}, large = {}, moved = 0, refused = 0 }
  for i = 1, 100 do ledger.balances[i] = 500 end
  for i = 0, n - 1 do transfer(ledger, i * 7 % 100 + 1, i % 97 + 1, i % 101) end
  return string.format("%d %d %d %d", ledger.moved, ledger.refused, #ledger.large, ledger.balances[1])
end
