local floor = math.floor

local function insert(heap, value)
  local at = #heap + 1
  while at > 1 do
    local parent = floor(at / 2)
    if heap[parent] <= value then break end
    heap[at] = heap[parent]
    at = parent
  end
  heap[at] = value
end

local function take_least(heap)
  local least, last = heap[1], table.remove(heap)
  local size, at = #heap, 1
  if size == 0 then return least end
  while 2 * at <= size do
    local child = 2 * at
    if child < size and heap[child + 1] < heap[child] then child = child + 1 end
    if last <= heap[child] then break end
    heap[at] = heap[child]
    at = child
  end
  heap[at] = last
  return least
end

return function(n)
  local heap, seed, total = {}, 42, 0
  for _ = 1, n do
    seed = seed * 48271 % 2147483647
    insert(heap, seed % 1000000)
  end
  for _ = 1, n do total = (total * 31 + take_least(heap)) % 1000003 end
  return total
end
