"""One window as it is posed."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.cuts import Key
from cos_solver.fleet import Fleet
from cos_solver.guide import Guide
from cos_solver.periods import Periods
from cos_solver.prices import TYPICAL_PER_MWH
from cos_solver.state import State
from cos_solver.system import System
from cos_solver.target import Target


@dataclass(frozen=True)
class Window:
    """Arrays are by unit and period."""

    system: System  # the window's hours, look-ahead included
    fleet: Fleet
    periods: Periods
    state: State
    guide: Guide | None = None  # for the same hours
    target: Target | None = None
    # The look-ahead may always fall short, at a price. The kept hours may only once they are proved infeasible.
    may_fall_short: bool = False
    # Whether units are whole in the look-ahead too.
    counts_ahead: bool = False
    sees_extremes: bool = False  # as in `Network`
    directions: Floats | None = None  # as in `Network`
    # What was settled the day before: who is on, with NaN where that is open, and what share of each farm is off.
    held_online: Floats | None = None
    ordered_off_share: Floats | None = None
    # The rows that any of its programs has had to add, so that the next can start with them.
    cuts: dict[Key, None] = field(default_factory=dict)

    @property
    def counted(self) -> int:
        """How many of the periods have whole units."""
        if not self.fleet.has_commitment:
            return 0
        return len(self.periods) if self.counts_ahead else self.periods.whole

    def gap(self, objective: float, bound: float) -> float:
        if objective == np.inf:
            return np.inf
        return max(objective - bound, 0) / max(abs(objective), self.least_objective, 1e-9)

    @cached_property
    def least_objective(self) -> float:
        """Where earnings can cancel the costs, a gap is measured against half the load's typical cost at least."""
        system = self.system
        earns = len(system.markets) or (system.flexible_loads.each("value_per_mwh") > 0).any() or self.fleet.earns
        return TYPICAL_PER_MWH * float(system.zones.load_mw.sum()) / 2 if earns else 0.0

    @cached_property
    def ends_month(self) -> Bools:
        """By hour. A plan has nothing after it, so it may use only the water of its own hours."""
        ends = self.system.ends_month
        ends[-1] |= self.periods.whole == 0
        return ends

    @cached_property
    def available_share(self) -> Floats:
        return self.periods.mean(self.system.unit_available.astype(float))

    @cached_property
    def is_free(self) -> Bools:
        return self.state.is_free | (not self.fleet.has_commitment)

    @cached_property
    def was_on(self) -> Bools:
        return self.state.is_on & ~self.is_free

    @cached_property
    def available(self) -> Bools:
        return self.periods.throughout(self.system.unit_available)

    @cached_property
    def outage_starts(self) -> Bools:
        return ~self.available & np.column_stack([self.was_on, self.available[:, :-1]])

    @cached_property
    def _is_locked(self) -> Bools:
        return (self.periods.starts_h < self.state.locked_hours(self.fleet)[:, None]) & ~self.is_free[:, None]

    @cached_property
    def locked_on(self) -> Bools:
        return self._is_locked & self.was_on[:, None] & np.logical_and.accumulate(self.available, axis=1)

    @cached_property
    def locked_off(self) -> Bools:
        return self._is_locked & ~self.was_on[:, None]

    @cached_property
    def _is_on_target(self) -> Bools:
        if self.target is None:
            return np.zeros_like(self.available)
        ends_h = self.periods.starts_h + self.periods.durations_h
        return ends_h >= self.periods.hours - self.target.lead_h[:, None]

    @cached_property
    def must_be_on(self) -> Bools:
        """What holds for a unit whatever its state, so that it also holds for a cluster of units alike in this."""
        required = self._is_on_target & self.target.is_on[:, None] if self.target else False
        is_held_on = False if self.held_online is None else self.held_online == 1
        return (self.fleet.must_run[:, None] | required | is_held_on) & self.available

    @cached_property
    def may_be_on(self) -> Bools:
        barred = self._is_on_target & ~self.target.is_on[:, None] if self.target else np.False_
        barred = barred if self.held_online is None else barred | (self.held_online == 0)
        return self.available & (~barred | self.fleet.must_run[:, None])

    @cached_property
    def pins_final_power(self) -> bool:
        return self.target is not None and self.periods.whole == len(self.periods)

    @cached_property
    def heats(self) -> Bools:
        """By unit: whether its city can take any heat."""
        takes_heat = np.append(self.system.cities.heat_load_mw.any(axis=1), False)
        return takes_heat[self.fleet.city]
