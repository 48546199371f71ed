local function fib(k)
  if k < 2 then return k end
  return fib(k - 1) + fib(k - 2)
end

return function(n)
  local total = 0
  for _ = 1, n do total = total + fib(24) end
  return total
end
