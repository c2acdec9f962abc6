"""What one hour hands over to the next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.errors import InitialStateError
from cos_solver.fleet import Fleet
from cos_solver.model.shape import Shape
from cos_solver.schedule import Schedule
from cos_solver.system import System

TOLERANCE_MW = 1e-5


@dataclass(frozen=True)
class State:
    """By unit, except `before`."""

    # A free unit takes whatever state suits the first hour, as if it had been in it for ever.
    is_free: Bools
    is_on: Bools
    hours_in_state: Floats
    power_mw: Floats  # NaN where not known
    held_reserve_mw: Floats
    before: Mapping[str, Floats]  # what the components remember, by name and item; NaN where free

    def freed(self) -> "State":
        before = {name: np.full_like(values, np.nan) for name, values in self.before.items()}
        return replace(self, is_free=np.ones_like(self.is_free), before=before)

    def after(self, schedule: Schedule, start: int, stop: int) -> "State":
        """The state as hour `stop` begins, if this is the state as hour `start` begins."""
        if stop == start:
            return self
        is_on = schedule.online[:, start:stop] > 0.5
        run_h = run_length(is_on[:, ::-1])
        earlier_h = np.where(self.is_free, np.inf, np.where(self.is_on == is_on[:, -1], self.hours_in_state, 0))
        return State(
            is_free=np.zeros_like(self.is_free),
            is_on=is_on[:, -1],
            hours_in_state=np.where(run_h < np.inf, run_h, stop - start + earlier_h),
            power_mw=schedule.power_mw[:, stop - 1].copy(),
            held_reserve_mw=schedule.held_reserve_mw[:, stop - 1].copy(),
            before={name: schedule.arrays[name][:, stop - 1].copy() for name in self.before},
        )

    def locked_hours(self, fleet: Fleet) -> Floats:
        """How long each unit must stay as it is (eq. 20), counting the hours that it needs to ramp down for a stop."""
        excess_mw = np.nan_to_num(self.power_mw) - fleet.shutdown_limit_mw - TOLERANCE_MW
        with np.errstate(divide="ignore", invalid="ignore"):
            ramp_down_h = np.where(excess_mw > 0, np.ceil(excess_mw / fleet.ramp_down_mw_per_h), 0)
        ramp_down_h = np.maximum(ramp_down_h, excess_mw + self.held_reserve_mw > 0)
        on_h = np.maximum(fleet.min_up_h - self.hours_in_state, ramp_down_h)
        off_h = np.maximum(fleet.min_down_h - self.hours_in_state, 0)
        return np.where(self.is_free | fleet.must_run, 0, np.where(self.is_on, on_h, off_h))


def run_length(is_on: Bools) -> Floats:
    """How many hours each row keeps its first value; infinite if it never changes."""
    changed = is_on != is_on[:, :1]
    return np.where(changed.any(axis=1), changed.argmax(axis=1), np.inf)


def initial_state(system: System) -> State:
    status_h = np.array([unit.initial_status_h or 0 for unit in system.units], dtype=float)
    power_mw = np.array([unit.initial_power_mw for unit in system.units], dtype=float)
    return State(
        is_free=status_h == 0,
        is_on=status_h > 0,
        hours_in_state=np.abs(status_h),
        power_mw=np.where(status_h < 0, 0.0, power_mw),
        held_reserve_mw=np.zeros(len(system.units)),
        before={name: values for component in system.components for name, values in component.opening().items()},
    )


def check_initial_state(system: System) -> None:
    problems = []
    for unit in system.units:
        if unit.initial_power_mw is None or not unit.initial_status_h:
            continue
        start = f"unit {unit.name} starts at {unit.initial_power_mw:g} MW"
        lowest_mw = min(Shape.of(unit, has_commitment=False).lowest_mw, unit.min_mw)
        if unit.initial_status_h < 0 and unit.initial_power_mw > TOLERANCE_MW:
            problems.append(f"{start}, but is off")
        elif unit.initial_status_h > 0 and unit.initial_power_mw < lowest_mw - TOLERANCE_MW:
            problems.append(f"{start}, below its minimum of {lowest_mw:g} MW")
        elif unit.initial_power_mw > unit.max_mw + TOLERANCE_MW:
            problems.append(f"{start}, above its maximum of {unit.max_mw:g} MW")
    if problems:
        raise InitialStateError("\n".join(problems))
