"""Particle swarm optimisation, the planning paper's comparison for the upper level."""

import numpy as np

from cos_solver.planning.options import SwarmOptions
from cos_solver.planning.trail import Trail

# Clerc and Kennedy's constriction coefficients.
INERTIA, ATTRACTION = 0.7298, 1.49618


def swarm_search(trail: Trail, options: SwarmOptions, seed: int) -> None:
    grid, random = trail.grid, np.random.default_rng(seed)
    shape = (options.particles, len(grid))
    positions = np.array([grid.pulled_in(each) for each in random.random(shape) * grid.most_steps])
    velocities = (random.random(shape) * grid.most_steps - positions) / 2
    own_bests = trail.visit(map(grid.nearest, positions))
    leaders = [trail.best]
    for _ in range(options.iterations - 1):
        pulls = random.random(shape) * (own_bests - positions) + random.random(shape) * (leaders[-1] - positions)
        velocities = INERTIA * velocities + ATTRACTION * pulls
        positions = np.array([grid.pulled_in(each) for each in positions + velocities])
        points = trail.visit(map(grid.nearest, positions))
        own_bests = [trail.best_of(pair) for pair in zip(own_bests, points, strict=True)]
        leaders.append(trail.best)
        if len(leaders) > options.patience and not trail.beats(leaders[-1], leaders[-1 - options.patience]):
            break
