local function placements(row, size, columns, rising, falling)
  if row > size then return 1 end
  local count = 0
  for column = 1, size do
    local up, down = row + column, row - column + size
    if not columns[column] and not rising[up] and not falling[down] then
      columns[column], rising[up], falling[down] = true, true, true
      count = count + placements(row + 1, size, columns, rising, falling)
      columns[column], rising[up], falling[down] = false, false, false
    end
  end
  return count
end

local function filled(count, value)
  local items = {}
  for i = 1, count do items[i] = value end
  return items
end

return function(n)
  local total = 0
  for _ = 1, n do total = total + placements(1, 8, filled(8, false), filled(16, false), filled(16, false)) end
  return total
end
