local run = dofile(arg[1])
for size in io.lines() do
  print(run(tonumber(size)))
  io.stdout:flush()
end
