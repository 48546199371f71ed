return function(n)
  local rows = {}
  for i = 0, n - 1 do rows[i + 1] = string.format("city%d,item%d,%d", i * 7 % 211, i % 1000, i * 131 % 9973) end
  local text, by_city = table.concat(rows, "\n"), {}
  for line in text:gmatch("[^\n]+") do
    local city, item, cents = line:match("([^,]*),([^,]*),([^,]*)")
    local group = by_city[city] or {}
    group[#group + 1] = { city = city, item = item, cents = tonumber(cents) }
    by_city[city] = group
  end
  local best, most = "", -1
  for city, orders in pairs(by_city) do
    local spent = 0
    for _, order in ipairs(orders) do spent = spent + order.cents end
    if spent > most or spent == most and city < best then best, most = city, spent end
  end
  return string.format("%s %d %d", best, most, #by_city[best])
end
