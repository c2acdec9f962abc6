"""How a window's hours are grouped into periods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints

# A look-ahead's (hours beyond the kept ones, block length up to there). Blocks end on multiples of their length.
Blocks = tuple[tuple[float, int], ...]
COARSE: Blocks = ((24, 6), (72, 12), (np.inf, 24))


@dataclass(frozen=True)
class Periods:
    """Single hours with every constraint, then a look-ahead in blocks with no ramps."""

    durations_h: tuple[int, ...]
    kept: int
    # One more than `kept` where there is a look-ahead, so that a unit can ramp down for a stop just after them.
    whole: int

    @classmethod
    def of(cls, kept_h: int, lookahead_h: int, blocks: Blocks = COARSE) -> "Periods":
        ends = [1] if lookahead_h else []
        while ends and ends[-1] < lookahead_h:
            length = next(length for limit, length in blocks if ends[-1] < limit)
            ends.append(min((ends[-1] // length + 1) * length, lookahead_h))
        durations = (1,) * kept_h + tuple(np.diff([0, *ends]).tolist())
        return cls(durations, kept_h, kept_h + min(lookahead_h, 1))

    def __len__(self) -> int:
        return len(self.durations_h)

    @property
    def hours(self) -> int:
        return sum(self.durations_h)

    @cached_property
    def starts_h(self) -> Ints:
        return np.cumsum((0, *self.durations_h[:-1]))

    @cached_property
    def last_hours(self) -> Ints:
        return np.cumsum(self.durations_h) - 1

    def within(self, hours: int, t: int) -> range:
        """The periods up to `t` that start less than `hours` before it."""
        return range(int(np.searchsorted(self.starts_h, self.starts_h[t] - hours, side="right")), t + 1)

    def mean(self, hourly: Floats) -> Floats:
        return np.add.reduceat(hourly, self.starts_h, axis=-1) / np.array(self.durations_h)

    def peak(self, hourly: Floats) -> Floats:
        return np.maximum.reduceat(hourly, self.starts_h, axis=-1)

    def throughout(self, hourly: Bools) -> Bools:
        return np.logical_and.reduceat(hourly, self.starts_h, axis=-1)
