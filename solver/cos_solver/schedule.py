"""The solver's output. Arrays are indexed [item, hour], with items in the order of the `System`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from cos_solver.arrays import Floats
from cos_solver.system import System
from cos_solver.units import UNIT_RESULTS

HOUR = timedelta(hours=1)

# optimal: within `solve.gap`. feasible: the search stopped at its limit with a wider gap.
# shortfall: proved infeasible even after rollback, then solved with the shortfall priced.
Status = Literal["optimal", "feasible", "shortfall"]
# Warm-up hours are dropped with their records. A seam's windows replace the first ones of its month.
WindowKind = Literal["month", "warm-up", "seam"]


@dataclass(frozen=True)
class WindowRecord:
    start: datetime
    hours: int
    kind: WindowKind
    status: Status
    objective: float
    bound: float
    gap: float
    rollback_days: int
    solve_s: float
    solved_at: datetime  # UTC

    @property
    def end(self) -> datetime:
        return self.start + self.hours * HOUR

    def part(self, start: datetime, end: datetime) -> list["WindowRecord"]:
        """The record for those of its hours that lie between two times, if any."""
        start, end = max(start, self.start), min(end, self.end)
        return [replace(self, start=start, hours=(end - start) // HOUR)] if start < end else []


@dataclass(frozen=True)
class Schedule:
    """`arrays` holds `UNIT_RESULTS` and each component's `results`. They can be read as attributes too."""

    time: NDArray[np.datetime64]
    arrays: Mapping[str, Floats]
    windows: tuple[WindowRecord, ...] = ()

    @classmethod
    def blank(cls, system: System) -> Self:
        """All zeros, to be filled in."""
        # A unit's `held_reserve_mw` counts only where reserve must fit the ramps.
        counts = dict.fromkeys((*UNIT_RESULTS, "held_reserve_mw"), len(system.units))
        counts["day_ahead_online"] = len(system.units) if system.forecast else 0
        counts |= {name: len(component) for component in system.components for name in component.results}
        return cls(system.time, {name: np.zeros((count, system.hours)) for name, count in counts.items()})

    def __getattr__(self, name: str) -> Floats:
        try:
            return vars(self)["arrays"][name]
        except KeyError:
            raise AttributeError(name) from None

    @property
    def hours(self) -> int:
        return len(self.time)

    def changed(self, **arrays: Floats) -> Self:
        return replace(self, arrays={**self.arrays, **arrays})

    def view(self, start: int, stop: int) -> Self:
        """Some of the hours, sharing this schedule's arrays, with no windows."""
        return type(self)(self.time[start:stop], {name: array[:, start:stop] for name, array in self.arrays.items()})

    def paste(self, part: "Schedule") -> None:
        """Overwrite in place the hours that `part` covers, which must be consecutive."""
        start = int(np.searchsorted(self.time, part.time[0]))
        for name, array in self.arrays.items():
            array[:, start : start + part.hours] = part.arrays[name]


def concatenated(parts: Sequence[Schedule]) -> Schedule:
    return Schedule(
        np.concatenate([part.time for part in parts]),
        {name: np.hstack([part.arrays[name] for part in parts]) for name in parts[0].arrays},
        tuple(window for part in parts for window in part.windows),
    )


def superseded(windows: Sequence[WindowRecord], newer: Sequence[WindowRecord]) -> tuple[WindowRecord, ...]:
    """The windows after `newer`, which are consecutive, have replaced some of their hours."""
    start, end = newer[0].start, newer[-1].end
    kept = list(newer)
    for window in windows:
        if window.end <= start or window.start >= end:
            kept.append(window)
        else:
            kept += [*window.part(window.start, start), *window.part(end, window.end)]
    return tuple(sorted(kept, key=lambda window: window.start))
