"""What a seam must end on."""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.components.storage import Stores
from cos_solver.fleet import Fleet
from cos_solver.schedule import Schedule
from cos_solver.state import State, run_length


@dataclass(frozen=True)
class Target:
    """One hour of a finished schedule. By unit, except `level_mwh`."""

    is_on: Bools
    lead_h: Floats  # how many hours earlier the unit must already be in that state
    power_mw: Floats
    level_mwh: Floats  # as the hour begins; NaN where any level will do

    @classmethod
    def at(cls, hour: int, schedule: Schedule, available: Bools, fleet: Fleet, stores: Stores) -> "Target":
        """Each unit must reach its state early enough for its next switch to keep its minimum time."""
        is_on = schedule.online[:, hour:] > 0.5
        goes_on_h = run_length(is_on)
        ends_in_outage = run_length(available[:, hour : schedule.hours]) == goes_on_h
        minimum_h = np.where(is_on[:, 0], np.where(ends_in_outage, 0, fleet.min_up_h), fleet.min_down_h)
        # The hour itself is not replaced, so a unit cannot start in it unless the schedule allowed for that.
        stays_on = is_on[:, 0] & (schedule.online[:, hour - 1] > 0.5)
        lead_h = np.maximum(minimum_h - goes_on_h, stays_on) if fleet.has_commitment else np.full(len(fleet), -1.0)
        # Outside the heating season a heat store cannot be emptied to match, and need not be.
        is_used = (schedule.charge_mw[:, hour:] + schedule.discharge_mw[:, hour:]).any(axis=1)
        stores_power = stores.positions("zone") >= 0
        level_mwh = np.where(is_used | stores_power, schedule.level_mwh[:, hour - 1], np.nan)
        return cls(is_on[:, 0], lead_h, schedule.power_mw[:, hour], level_mwh)

    def is_within_reach(self, state: State, available: Bools, fleet: Fleet) -> bool:
        """Whether minimum times alone let every unit meet it. `available` covers the hours from `state` to it."""
        must_match_from_h = available.shape[1] - self.lead_h
        outage_in_h = run_length(np.column_stack([np.ones(len(fleet), dtype=bool), available])) - 1
        locked_h = np.minimum(state.locked_hours(fleet), np.where(state.is_on, outage_in_h, np.inf))
        can_switch = locked_h <= must_match_from_h
        has_lasted = state.hours_in_state >= -must_match_from_h
        return bool(np.all(np.where(state.is_on == self.is_on, has_lasted, can_switch) | fleet.must_run))
