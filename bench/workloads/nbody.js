function accelerate(body, bodies, dt) {
  let { vx, vy, vz } = body;
  for (const other of bodies) {
    const dx = other.x - body.x;
    const dy = other.y - body.y;
    const dz = other.z - body.z;
    const squared = dx * dx + dy * dy + dz * dz + 0.01;
    const pull = (dt * other.mass) / (squared * Math.sqrt(squared));
    vx += dx * pull;
    vy += dy * pull;
    vz += dz * pull;
  }
  body.x += vx * dt;
  body.y += vy * dt;
  body.z += vz * dt;
  body.vx = vx;
  body.vy = vy;
  body.vz = vz;
}

export function run(n) {
  const bodies = [0, 1, 2, 3, 4].map((k) => ({
    x: k,
    y: (k * k) / 4,
    z: 1 - k,
    vx: 0,
    vy: k / 8,
    vz: 0.1,
    mass: k + 1,
  }));
  for (let step = 0; step < n; step++) for (const body of bodies) accelerate(body, bodies, 0.001);
  return Math.floor(bodies[0].x * bodies[0].x * 1000000);
}
