local function quicksort(xs, low, high)
  if low >= high then return end
  local pivot, split = xs[high], low
  for k = low, high - 1 do
    local x = xs[k]
    if x < pivot then
      xs[k], xs[split] = xs[split], x
      split = split + 1
    end
  end
  xs[high], xs[split] = xs[split], pivot
  quicksort(xs, low, split - 1)
  quicksort(xs, split + 1, high)
end

return function(n)
  local xs, seed = {}, 42
  for i = 1, n do
    seed = seed * 48271 % 2147483647
    xs[i] = seed
  end
  quicksort(xs, 1, n)
  return xs[1] + xs[math.floor(n / 2) + 1] + xs[n]
end
