-- Lua has no JSON of its own. This is the usual pure-Lua kind, on string patterns, for the forms that the records use.
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n" }
local UNESCAPED = { ['"'] = '"', ["\\"] = "\\", n = "\n" }

local function encode(value)
  local kind = type(value)
  if kind == "string" then return '"' .. value:gsub('[%c"\\]', ESCAPES) .. '"' end
  if kind ~= "table" then return tostring(value) end
  local parts = {}
  if value[1] ~= nil then
    for i, item in ipairs(value) do parts[i] = encode(item) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, item in pairs(value) do parts[#parts + 1] = encode(key) .. ":" .. encode(item) end
  return "{" .. table.concat(parts, ",") .. "}"
end

local function decode_string(text, at)
  local decoded = ""
  while true do
    local stop = assert(text:find('["\\]', at + 1), "unclosed string")
    decoded = decoded .. text:sub(at + 1, stop - 1)
    if text:sub(stop, stop) == '"' then return decoded, stop + 1 end
    at = stop + 1
    decoded = decoded .. UNESCAPED[text:sub(at, at)]
  end
end

local function decode(text, at)
  at = text:find("%S", at)
  local c = text:sub(at, at)
  if c == '"' then return decode_string(text, at) end
  if c == "[" or c == "{" then
    local result = {}
    repeat
      local key = #result + 1
      if c == "{" then
        key, at = decode_string(text, text:find("%S", at + 1))
        at = text:find("%S", at)
        assert(text:sub(at, at) == ":", "expected a colon")
      end
      result[key], at = decode(text, at + 1)
      at = text:find("%S", at)
    until text:sub(at, at) ~= ","
    return result, at + 1
  end
  local word = text:match("^[%w.+-]+", at)
  if word == "true" or word == "false" then return word == "true", at + #word end
  return assert(tonumber(word), "expected a value"), at + #word
end

return function(n)
  local records, total = {}, 0
  for i = 0, 99 do
    records[i + 1] = { id = i, name = 'user "' .. i .. '"', active = i % 2 == 0, tags = { "a", "bc", i * 1000 } }
  end
  for _ = 1, n do
    local text = encode(records)
    total = total + #text
    for _, record in ipairs((decode(text, 1))) do total = total + record.id + #record.name end
  end
  return total
end
