local max = math.max

return function(n)
  local capacity, best = 5000, {}
  for room = 0, capacity do best[room] = 0 end
  for item = 0, n - 1 do
    local weight, worth = item * 7 % 90 + 10, item * 13 % 200 + 1
    for room = capacity, weight, -1 do best[room] = max(best[room], best[room - weight] + worth) end
  end
  return best[capacity]
end
