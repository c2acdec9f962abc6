"""Bounded least squares for a simulation that is slow, noisy and in places flat.

A surrogate through cheap trials proposes each next one. The best of them is confirmed by an exact trial, and the
difference between the two corrects the surrogate for the next round. Proposals stay near the best trial,
since far from its trials the surrogate promises most in the corners.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution
from scipy.spatial import KDTree
from scipy.stats import qmc

from cos_solver.arrays import Floats

Point = tuple[int, ...]  # for each parameter, the position of its value

# A parameter at its bound counts as one error of this size. That settles what the statistics leave open.
PULL_TO_MIDDLE = 0.02
# A trial is made only if it promises to take this share off the misfit.
_WORTHWHILE_GAIN = 0.05
# A round's first step, as a share of each range. A step that gains nothing halves it.
_REACH_SHARE = 0.25
_RULED_OUT = 1e12


@dataclass(frozen=True)
class Outcome:
    errors: Floats  # scaled, by statistic
    is_feasible: bool


Trial = Callable[[Point], Outcome]


class Search:
    def __init__(self, sizes: Sequence[int], cheap: Trial, exact: Trial) -> None:
        """`sizes` holds each parameter's number of values, at least two."""
        self._last = np.array(sizes) - 1
        self._cheap, self._exact = cheap, exact
        self._tried: dict[Point, Outcome] = {}
        self._confirmed: dict[Point, Outcome] = {}
        self._bias: Floats | float = 0.0

    def run(self, rounds: int) -> Point | None:
        """The best point that an exact trial found feasible, after at most `rounds` of those."""
        self._tried = {point: self._cheap(point) for point in self._first_points()}
        for _ in range(rounds):
            self._refine()
            point = min(self._tried, key=self._estimate)
            best_known = min(map(self._estimate, self._confirmed), default=_RULED_OUT)
            if self._estimate(point) >= (1 - _WORTHWHILE_GAIN) * best_known:
                break
            self._confirmed[point] = self._exact(point)
            self._bias = self._confirmed[point].errors - self._tried[point].errors
        return min(filter(self._is_feasible, self._confirmed), key=self._estimate, default=None)

    def _first_points(self) -> list[Point]:
        """The middle, a step from it along each axis so that every slope is known, and a spread over the box."""
        count = len(self._last)
        middle = self._last // 2
        spread = qmc.LatinHypercube(count, scramble=False, optimization="random-cd", rng=0).random(count + 2)
        points = [middle, *(middle + np.diag((self._last - middle + 1) // 2)), *np.rint(spread * self._last)]
        return list(dict.fromkeys(map(_point, points)))

    def _refine(self) -> None:
        reach_share = _REACH_SHARE
        for _ in range(len(self._last) + 2):
            predict, best = self._surrogate(), min(self._tried, key=self._estimate)
            reach = np.ceil(reach_share * self._last)
            found = differential_evolution(
                predict,
                list(zip((best - reach).clip(0), (best + reach).clip(max=self._last), strict=True)),
                integrality=True,
                vectorized=True,
                updating="deferred",
                polish=False,
                popsize=40,
                maxiter=100,
                tol=1e-4,
                rng=0,
            )
            point = _point(found.x)
            if point in self._tried or found.fun >= (1 - _WORTHWHILE_GAIN) * self._estimate(best):
                return
            self._tried[point] = self._cheap(point)
            if self._estimate(point) >= self._estimate(best):
                reach_share /= 2

    def _surrogate(self) -> Callable[[Floats], Floats]:
        """The misfit of points by column. One is ruled out if the nearest trial was infeasible."""
        known = np.array(list(self._tried)) / self._last
        errors = RBFInterpolator(
            known, [outcome.errors + self._bias for outcome in self._tried.values()], kernel="cubic"
        )
        feasible = np.array([self._is_feasible(point) for point in self._tried])
        nearest = KDTree(known)

        def predict(points: Floats) -> Floats:
            shares = np.atleast_2d(points.T) / self._last
            return np.where(feasible[nearest.query(shares)[1]], _misfit(errors(shares), shares), _RULED_OUT)

        return predict

    def _is_feasible(self, point: Point) -> bool:
        return self._confirmed.get(point, self._tried[point]).is_feasible

    def _estimate(self, point: Point) -> float:
        if not self._is_feasible(point):
            return _RULED_OUT
        errors = self._confirmed[point].errors if point in self._confirmed else self._tried[point].errors + self._bias
        return float(_misfit(errors, point / self._last))


def _misfit(errors: Floats, shares: Floats) -> Floats:
    return (errors**2).sum(axis=-1) + ((PULL_TO_MIDDLE * (2 * shares - 1)) ** 2).sum(axis=-1)


def _point(positions: Floats) -> Point:
    return tuple(round(position) for position in positions.tolist())
