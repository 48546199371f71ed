return function(n)
  local width, paths = 1000, {}
  for row = 1, n + 1 do
    local cells = { 1 }
    for column = 2, width + 1 do cells[column] = 0 end
    paths[row] = cells
  end
  for row = 1, n do
    for column = 1, width do
      paths[row + 1][column + 1] = (paths[row][column + 1] + paths[row + 1][column]) % 1000003
    end
  end
  return paths[n + 1][width + 1]
end
