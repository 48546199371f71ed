return function(n)
  local by_name, by_number = {}, {}
  for i = 0, n - 1 do
    local name, number = "key" .. i * 7 % 5003, i * 7919 % 20011 * 100
    by_name[name] = (by_name[name] or 0) + 1
    by_number[number] = (by_number[number] or 0) + 1
  end
  local total = 0
  for name, count in pairs(by_name) do total = total + count * #name end
  return total + by_number[0]
end
