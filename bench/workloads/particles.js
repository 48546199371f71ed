export function run(n) {
  const particles = Array.from({ length: 1000 }, (_, i) => ({
    x: i,
    y: (i * 7) % 1000,
    dx: (i % 13) - 6,
    dy: (i % 17) - 8,
    bounces: 0,
  }));
  for (let step = 0; step < n; step++) {
    for (const p of particles) {
      p.x += p.dx;
      p.y += p.dy;
      if (p.x < 0 || p.x > 1000) {
        p.dx = -p.dx;
        p.bounces++;
      }
      if (p.y < 0 || p.y > 1000) {
        p.dy = -p.dy;
        p.bounces++;
      }
    }
  }
  return particles.reduce((total, p) => total + p.x + p.y + p.bounces, 0);
}
