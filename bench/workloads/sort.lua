return function(n)
  local xs, seed = {}, 42
  for i = 1, n do
    seed = seed * 48271 % 2147483647
    xs[i] = seed
  end
  table.sort(xs)
  return xs[1] + xs[math.floor(n / 2) + 1] + xs[n]
end
