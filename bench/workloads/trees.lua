local function build(depth)
  if depth == 0 then return false end
  return { build(depth - 1), build(depth - 1) }
end

local function count(tree)
  if not tree then return 1 end
  return 1 + count(tree[1]) + count(tree[2])
end

return function(n)
  local total = 0
  for _ = 1, n do total = total + count(build(12)) end
  return total
end
