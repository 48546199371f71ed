local sqrt = math.sqrt

local function accelerate(body, bodies, dt)
  local vx, vy, vz = body.vx, body.vy, body.vz
  for j = 1, #bodies do
    local other = bodies[j]
    local dx, dy, dz = other.x - body.x, other.y - body.y, other.z - body.z
    local squared = dx * dx + dy * dy + dz * dz + 0.01
    local pull = dt * other.mass / (squared * sqrt(squared))
    vx, vy, vz = vx + dx * pull, vy + dy * pull, vz + dz * pull
  end
  body.x, body.y, body.z = body.x + vx * dt, body.y + vy * dt, body.z + vz * dt
  body.vx, body.vy, body.vz = vx, vy, vz
end

return function(n)
  local bodies = {}
  for i = 0, 4 do
    local k = i + 0.0
    bodies[i + 1] = { x = k, y = k * k / 4, z = 1 - k, vx = 0.0, vy = k / 8, vz = 0.1, mass = k + 1 }
  end
  for _ = 1, n do
    for i = 1, 5 do accelerate(bodies[i], bodies, 0.001) end
  end
  return math.floor(bodies[1].x * bodies[1].x * 1000000)
end
