from dataclasses import dataclass
from math import sqrt


@dataclass(slots=True)
class Body:
    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float
    mass: float


def accelerate(body, bodies, dt):
    vx, vy, vz = body.vx, body.vy, body.vz
    for other in bodies:
        dx, dy, dz = other.x - body.x, other.y - body.y, other.z - body.z
        squared = dx * dx + dy * dy + dz * dz + 0.01
        pull = dt * other.mass / (squared * sqrt(squared))
        vx, vy, vz = vx + dx * pull, vy + dy * pull, vz + dz * pull
    body.x, body.y, body.z = body.x + vx * dt, body.y + vy * dt, body.z + vz * dt
    body.vx, body.vy, body.vz = vx, vy, vz


def run(n):
    bodies = [Body(k, k * k / 4, 1 - k, 0.0, k / 8, 0.1, k + 1) for k in map(float, range(5))]
    for _ in range(n):
        for body in bodies:
            accelerate(body, bodies, 0.001)
    return int(bodies[0].x * bodies[0].x * 1000000)
