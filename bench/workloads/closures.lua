local function map(xs, f)
  local mapped = {}
  for i = 1, #xs do mapped[i] = f(xs[i]) end
  return mapped
end

local function filter(xs, keep)
  local kept = {}
  for i = 1, #xs do
    if keep(xs[i]) then kept[#kept + 1] = xs[i] end
  end
  return kept
end

local function reduce(xs, sum, f)
  for i = 1, #xs do sum = f(sum, xs[i]) end
  return sum
end

return function(n)
  local numbers, total = {}, 0
  for i = 1, 1000 do numbers[i] = i - 1 end
  for round = 0, n - 1 do
    local mapped = map(numbers, function(x) return x * 3 + round end)
    local kept = filter(mapped, function(x) return x % 2 == 0 end)
    total = total + reduce(kept, 0, function(sum, x) return sum + x end)
  end
  return total
end
