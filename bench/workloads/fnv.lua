-- LuaJIT has no operators on bits, and Lua 5.4 no `bit` library, so each compiles only its own text.
local LUA = [[
local function fnv1a(hash, bytes)
  for i = 1, #bytes do hash = (hash ~ bytes[i]) * 1099511628211 end
  return hash
end

return fnv1a, 0xcbf29ce484222325
]]

local LUAJIT = [[
local bxor = bit.bxor

local function fnv1a(hash, bytes)
  for i = 1, #bytes do hash = bxor(hash, bytes[i]) * 1099511628211LL end
  return hash
end

return fnv1a, 0xcbf29ce484222325LL
]]

local fnv1a, basis = assert(load(jit and LUAJIT or LUA))()

return function(n)
  local bytes, hash = {}, basis
  for i = 0, 999 do bytes[i + 1] = i * 7 % 256 end
  for _ = 1, n do hash = fnv1a(hash, bytes) end
  return tostring(hash):match("-?%d+")
end
