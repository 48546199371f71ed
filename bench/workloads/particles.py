from dataclasses import dataclass


@dataclass(slots=True)
class Particle:
    x: int
    y: int
    dx: int
    dy: int
    bounces: int = 0


def run(n):
    particles = [Particle(i, i * 7 % 1000, i % 13 - 6, i % 17 - 8) for i in range(1000)]
    for _ in range(n):
        for p in particles:
            p.x += p.dx
            p.y += p.dy
            if p.x < 0 or p.x > 1000:
                p.dx = -p.dx
                p.bounces += 1
            if p.y < 0 or p.y > 1000:
                p.dy = -p.dy
                p.bounces += 1
    return sum(p.x + p.y + p.bounces for p in particles)
