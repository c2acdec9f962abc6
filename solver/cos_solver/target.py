"""What a seam must end on."""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.components.holder import Holder
from cos_solver.fleet import Fleet
from cos_solver.schedule import Schedule
from cos_solver.state import State, run_length
from cos_solver.system import System


@dataclass(frozen=True)
class Meeting:
    """One kind's levels in a finished schedule, and how far a seam may miss them. By item."""

    before_mwh: Floats  # as the hour begins
    after_mwh: Floats
    below_mwh: Floats
    above_mwh: Floats
    matters: Bools  # A store that nothing later needs may be left as it is.

    @classmethod
    def at(cls, hour: int, schedule: Schedule, holder: Holder, reaches_end: bool) -> "Meeting":
        level_mwh = schedule.arrays[holder.level]
        below_mwh, above_mwh = holder.leeway_mwh(schedule.view(hour, schedule.hours).arrays, reaches_end)
        decayed_mwh = level_mwh[:, hour - 1 : -1] * holder.kept_share
        is_idle = (np.abs(level_mwh[:, hour:] - decayed_mwh) < 1e-6).all(axis=1)
        return cls(level_mwh[:, hour - 1], level_mwh[:, hour], below_mwh, above_mwh, holder.is_lasting | ~is_idle)


@dataclass(frozen=True)
class Target:
    """One hour of a finished schedule. Its arrays are by unit."""

    is_on: Bools
    lead_h: Floats  # how many hours earlier the unit must already be in that state
    power_mw: Floats
    levels: dict[str, Meeting]
    results: dict[str, Floats]  # by name and item

    @classmethod
    def at(cls, hour: int, schedule: Schedule, system: System, fleet: Fleet) -> "Target":
        """Each unit must reach its state early enough for its next switch to keep its minimum time.

        `system` has the schedule's hours.
        """
        is_on = schedule.online[:, hour:] > 0.5
        goes_on_h = run_length(is_on)
        ends_in_outage = run_length(system.unit_available[:, hour:]) == goes_on_h
        minimum_h = np.where(is_on[:, 0], np.where(ends_in_outage, 0, fleet.min_up_h), fleet.min_down_h)
        # The hour itself is not replaced, so a unit cannot start in it unless the schedule allowed for that.
        stays_on = is_on[:, 0] & (schedule.online[:, hour - 1] > 0.5)
        lead_h = np.maximum(minimum_h - goes_on_h, stays_on) if fleet.has_commitment else np.full(len(fleet), -1.0)
        levels = {each.level: Meeting.at(hour, schedule, each, system.reaches_end) for each in system.holders}
        results = {name: array[:, hour] for name, array in schedule.arrays.items()}
        return cls(is_on[:, 0], lead_h, schedule.power_mw[:, hour], levels, results)

    def is_within_reach(self, state: State, system: System, fleet: Fleet) -> bool:
        """Whether minimum times and the levels alone allow it. `system` has the hours from `state` to it."""
        for holder in system.holders:
            meeting, due_mwh = self.levels[holder.level], np.full((len(holder), system.hours), np.nan)
            due_mwh[:, -1] = meeting.before_mwh - meeting.below_mwh
            if np.any(state.before[holder.level] < holder.floor_mwh(due_mwh, system.ends_month)[:, 0] - 1e-4):
                return False
        available = system.unit_available
        must_match_from_h = available.shape[1] - self.lead_h
        outage_in_h = run_length(np.column_stack([np.ones(len(fleet), dtype=bool), available])) - 1
        locked_h = np.minimum(state.locked_hours(fleet), np.where(state.is_on, outage_in_h, np.inf))
        can_switch = locked_h <= must_match_from_h
        has_lasted = state.hours_in_state >= -must_match_from_h
        return bool(np.all(np.where(state.is_on == self.is_on, has_lasted, can_switch) | fleet.must_run))
