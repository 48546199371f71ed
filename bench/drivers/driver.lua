-- Runs a Lua workload once for each size on standard input, and prints each result.
local run = dofile(arg[1])
for size in io.lines() do
  print(run(tonumber(size)))
  io.stdout:flush()
end
