-- LuaJIT has no operators on bits, and Lua 5.4 no `bit` library, so each compiles only its own text.
local LUA = [[
return function(n)
  local x, mixed = 88172645463325252, 0
  for _ = 1, n do
    x = x ~ (x << 13)
    x = x ~ (x >> 7)
    x = x ~ (x << 17)
    mixed = mixed + x
  end
  return mixed
end
]]

local LUAJIT = [[
local bxor, lshift, rshift = bit.bxor, bit.lshift, bit.rshift

return function(n)
  local x, mixed = 88172645463325252LL, 0LL
  for _ = 1, n do
    x = bxor(x, lshift(x, 13))
    x = bxor(x, rshift(x, 7))
    x = bxor(x, lshift(x, 17))
    mixed = mixed + x
  end
  return tostring(mixed):sub(1, -3)
end
]]

return assert(load(jit and LUAJIT or LUA))()
