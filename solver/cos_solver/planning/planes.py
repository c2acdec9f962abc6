"""Convex functions of a grid's points, as the highest of some planes, and their least values on the grid."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from cos_solver.arrays import Floats
from cos_solver.planning.grid import Grid, Point

# Residuals this many steps away count half as much in a fit.
_NEAR_STEPS = 4
_NODE_LIMIT = 5000


@dataclass(frozen=True)
class Planes:
    slopes: Floats  # by plane and capacity
    intercepts: Floats

    @classmethod
    def under(cls, points: Floats, values: Floats, slopes: Floats) -> "Planes":
        """The highest planes with these slopes that pass above no known value.

        A true subgradient's touches its own point. Rolling windows are not quite one program, so some lie lower.
        """
        return cls(slopes, (values[:, None] - points @ slopes.T).min(axis=0))

    def at(self, point: Point) -> float:
        return float((self.slopes @ point + self.intercepts).max())

    def misses(self, truths: dict[Point, float]) -> Floats:
        return np.array([value - self.at(point) for point, value in truths.items()])

    def corrected(self, truths: dict[Point, float], near: Point) -> "Planes":
        """Adds the plane that best fits what these miss of the true values, above all near one point."""
        if not truths:
            return self
        offsets = np.array(list(truths)) - near
        weights = np.sqrt(1 / (1 + (offsets**2).sum(axis=1) / _NEAR_STEPS**2))
        # The added rows keep a slope at zero until points far enough apart bear it out.
        rows = np.vstack([weights[:, None] * np.c_[offsets, np.ones(len(offsets))], np.eye(len(near), len(near) + 1)])
        *slope, level = np.linalg.lstsq(rows, np.r_[weights * self.misses(truths), np.zeros(len(near))])[0]
        return Planes(self.slopes + slope, self.intercepts + level - np.dot(slope, near))

    def less(self, amount: float) -> "Planes":
        return Planes(self.slopes, self.intercepts - amount)


def lowest_point(grid: Grid, objective: Planes, limits: list[Planes]) -> Point | None:
    """The master problem: the least objective at which no limit is above zero. None if there is no such point."""
    count = len(grid)
    objective = objective.less(objective.intercepts.max())
    unit = max(np.abs(objective.slopes).max(axis=1).min(), 1e-6 * np.abs(objective.slopes).max()) or 1.0
    rows = [np.c_[objective.slopes / unit, -np.ones(len(objective.slopes))]]
    uppers = [-objective.intercepts / unit]
    for limit in (Planes(grid.use_per_step, -grid.room), *limits):
        sizes = np.abs(limit.slopes).max(axis=1, initial=1e-9)
        rows.append(np.c_[limit.slopes / sizes[:, None], np.zeros(len(sizes))])
        uppers.append(-limit.intercepts / sizes)
    found = milp(
        np.r_[np.zeros(count), 1],
        integrality=np.r_[np.ones(count), 0],
        bounds=Bounds(np.r_[np.zeros(count), -np.inf], np.r_[grid.most_steps, np.inf]),
        constraints=LinearConstraint(np.vstack(rows), ub=np.concatenate(uppers)),
        options={"mip_rel_gap": 0, "node_limit": _NODE_LIMIT},
    )
    return None if found.x is None else grid.nearest(found.x[:count].round())
