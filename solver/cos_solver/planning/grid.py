"""The mixes that a search may choose from (eq. 17). A point counts the steps above each capacity's minimum."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from cos_solver.arrays import Floats, Ints

Point = tuple[int, ...]
Mix = tuple[float, ...]  # MW of each capacity

_SLACK = 1e-9  # of a step, so that rounding does not lose a point that lies on a limit


@dataclass(frozen=True)
class Grid:
    min_mw: Floats
    max_mw: Floats
    step_mw: Floats
    # Shared limits, such as the total cap: `use_per_mw @ (mix - min_mw) <= room`, with no negative entry.
    use_per_mw: Floats
    room: Floats

    def __len__(self) -> int:
        return len(self.min_mw)

    @property
    def origin(self) -> Point:
        return (0,) * len(self)

    @cached_property
    def use_per_step(self) -> Floats:
        return self.use_per_mw * self.step_mw

    @cached_property
    def most_steps(self) -> Ints:
        """By capacity, with the others at their minimum."""
        return np.array([self.reach(self.origin, axis) for axis in range(len(self))])

    def mix(self, point: Point) -> Mix:
        return tuple((self.min_mw + self.step_mw * point).round(6).tolist())

    def reach(self, point: Point, axis: int) -> int:
        """The most steps that one capacity can have while the others stay as they are."""
        use = self.use_per_step[:, axis]
        left = (self.room - self.use_per_step @ point)[use > 0] / use[use > 0]
        own = (self.max_mw[axis] - self.min_mw[axis]) / self.step_mw[axis]
        return int(min([own, *(point[axis] + left)]) + _SLACK)

    def moved(self, point: Point, axis: int, steps: int) -> Point:
        """As far along one capacity as the limits allow."""
        return (*point[:axis], min(max(point[axis] + steps, 0), self.reach(point, axis)), *point[axis + 1 :])

    def neighbours(self, point: Point, steps: int = 1) -> list[Point]:
        along = [self.moved(point, axis, sign * steps) for axis in range(len(self)) for sign in (1, -1)]
        return [each for each in dict.fromkeys([*along, *self.exchanges(point, steps)]) if each != point]

    def exchanges(self, point: Point, steps: int) -> list[Point]:
        """One capacity gives way to another. On a shared limit, no move along one capacity finds these."""
        found = []
        for down, up in permutations(range(len(self)), 2):
            gained = int(np.ceil(steps * self.step_mw[down] / self.step_mw[up]))
            trial = self.moved(self.moved(point, down, -steps), up, gained)
            if trial[down] < point[down] and trial[up] > point[up]:
                found.append(trial)
        return found

    def pulled_in(self, position: Floats) -> Floats:
        """A position between points, brought inside the bounds and then towards the origin until all limits hold."""
        position = position.clip(0, self.most_steps)
        used = self.use_per_step @ position
        return position * min([1.0, *(self.room[used > self.room] / used[used > self.room])])

    def nearest(self, position: Floats) -> Point:
        position = self.pulled_in(position)
        point = tuple(np.floor(position).astype(int).tolist())
        for axis in np.argsort(-(position % 1), kind="stable").tolist():
            point = self.moved(point, axis, int(position[axis] % 1 >= 0.5))
        return point

    def points(self, start: Point = ()) -> Iterator[Point]:
        """All of those that begin with `start`."""
        if len(start) == len(self):
            yield start
            return
        for steps in range(self.reach((*start, *self.origin[len(start) :]), len(start)) + 1):
            yield from self.points((*start, steps))
