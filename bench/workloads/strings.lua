return function(n)
  local pieces = {}
  for i = 0, n - 1 do pieces[i + 1] = "word" .. i % 1000 .. (i % 10 == 9 and "\n" or " ") end
  local text = table.concat(pieces)
  local lines, words, sevens, byte = 0, 0, 0, string.byte
  for at = 1, #text do
    local c = byte(text, at)
    if c == 10 then
      lines = lines + 1
    elseif c == 32 then
      words = words + 1
    elseif c == 55 then
      sevens = sevens + 1
    end
  end
  return string.format("%d %d %d %d", #text, lines, words, sevens)
end
