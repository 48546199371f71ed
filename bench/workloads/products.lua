return function(n)
  local hash, power = 7, 3
  for i = 0, n - 1 do
    hash = (hash * 31 + i) % 1000000007
    power = power * 94906247 % 94906249
  end
  return hash + power
end
