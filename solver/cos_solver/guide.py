"""What the plan hands to the windows: where each level should be, and what a MWh in store is worth."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.components.holder import Holder
from cos_solver.schedule import Schedule
from cos_solver.system import System


@dataclass(frozen=True)
class Course:
    """Of one kind's levels, by item and hour. Money is in the objective's unit."""

    level_mwh: Floats  # at the end of the hour; NaN where nothing is planned
    value_per_mwh: Floats
    penalty_per_mwh: Floats  # the part of that value that is penalties
    floor_mwh: Floats  # from below this, a later level cannot be reached in time
    is_firm: Bools  # whether another month starts from this level


@dataclass(frozen=True)
class Guide(Schedule):
    """A schedule whose arrays are the courses of its system's levels, so that it is stored and cut like any other."""

    @classmethod
    def of(cls, system: System, courses: dict[str, Course]) -> Self:
        arrays = {f"{level}.{name}": array for level, course in courses.items() for name, array in vars(course).items()}
        return cls(system.time, arrays)

    @classmethod
    def stored_as(cls, schedule: Schedule) -> Self:
        return cls(schedule.time, schedule.arrays)

    def course(self, holder: Holder, hours: Ints | slice = slice(None)) -> Course:
        return Course(*(self.arrays[f"{holder.level}.{field.name}"][:, hours] for field in fields(Course)))  # type: ignore[arg-type]


def unplanned(holder: Holder, hours: int) -> Course:
    """To be filled in."""
    level_mwh, value, penalty, floor_mwh = np.zeros((4, len(holder), hours))
    return Course(level_mwh + np.nan, value, penalty, floor_mwh - np.inf, np.zeros(value.shape, dtype=bool))
