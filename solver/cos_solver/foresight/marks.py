"""What a month takes from the plan of the whole case: a few levels, and nothing else that could change its key."""

from dataclasses import replace

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.holder import Holder
from cos_solver.guide import Guide, unplanned
from cos_solver.state import initial_state
from cos_solver.system import System


def needs_whole_plan(system: System, spans: list[range]) -> bool:
    """Whether any level has to be settled before these hours can be planned on their own."""
    is_whole = spans == [range(system.hours)]
    is_cyclic = np.isnan(system.storage.each("initial_mwh")).any()
    return bool(is_cyclic or (not is_whole and any(holder.is_lasting.any() for holder in system.holders)))


def with_cycles_closed(system: System, whole: Guide) -> System:
    """Each cyclic store begins and ends at the level that the plan chose."""
    ends_mwh = _steadied(whole.course(system.storage).level_mwh[:, -1], system.storage)
    stores = tuple(
        replace(store, initial_mwh=level_mwh, final_mwh=level_mwh) if store.initial_mwh is None else store
        for store, level_mwh in zip(system.storage.items, ends_mwh.tolist(), strict=True)
    )
    return replace(system, storage=replace(system.storage, items=stores))


def starting_levels(system: System, whole: Guide | None, hour: int) -> dict[str, Floats]:
    """Those that are carried into that hour, and NaN for the others."""
    if whole is None or hour == 0:
        return {}
    return {
        holder.level: np.where(
            holder.is_carried, _steadied(whole.course(holder).level_mwh[:, hour - 1], holder), np.nan
        )
        for holder in system.holders
    }


def opening(system: System, whole: Guide | None, hour: int) -> dict[str, Floats]:
    """What the components hand to that hour, as in `State.before`."""
    before = dict(initial_state(system).before)
    for level, level_mwh in starting_levels(system, whole, hour).items():
        before[level] = np.where(np.isnan(level_mwh), before[level], level_mwh)
    return before


def marks(system: System, whole: Guide, seen: range, own: range) -> Guide:
    """For the hours `seen`: firm levels as the hours `own` begin and end, and as the look-ahead ends."""
    hours = [hour - 1 for hour in (own.start, own.stop, seen.stop) if seen.start < hour < system.hours]
    courses = {holder.level: unplanned(holder, len(seen)) for holder in system.holders}
    for holder in system.holders:
        planned, marked, carried = whole.course(holder), courses[holder.level], holder.is_carried
        for hour in hours:
            at = (carried, hour - seen.start)
            marked.level_mwh[at], marked.is_firm[at] = _steadied(planned.level_mwh[:, hour], holder)[carried], True
            marked.value_per_mwh[at] = planned.value_per_mwh[carried, hour + 1].clip(max=0)
    return Guide.of(system.hours_between(seen.start, seen.stop), courses)


def _steadied(level_mwh: Floats, holder: Holder) -> Floats:
    """Without the last digits, which a change far away can stir."""
    return np.minimum(np.round(level_mwh, 3) + 0.0, holder.capacity_mwh)
