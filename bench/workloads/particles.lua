return function(n)
  local particles = {}
  for i = 0, 999 do
    particles[i + 1] = { x = i, y = i * 7 % 1000, dx = i % 13 - 6, dy = i % 17 - 8, bounces = 0 }
  end
  for _ = 1, n do
    for i = 1, #particles do
      local p = particles[i]
      p.x, p.y = p.x + p.dx, p.y + p.dy
      if p.x < 0 or p.x > 1000 then p.dx, p.bounces = -p.dx, p.bounces + 1 end
      if p.y < 0 or p.y > 1000 then p.dy, p.bounces = -p.dy, p.bounces + 1 end
    end
  end
  local total = 0
  for _, p in ipairs(particles) do total = total + p.x + p.y + p.bounces end
  return total
end
