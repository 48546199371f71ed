local floor = math.floor

return function(n)
  local total = 0
  for i = 0, n - 1 do
    local a, b = i + 1, i % 1000 * 37 + 11
    while b ~= 0 do a, b = b, a % b end
    total = total + (a % 2 == 0 and floor(a / 2) or a)
  end
  return total
end
