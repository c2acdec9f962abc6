"""The levels that a window should leave behind."""

import numpy as np

from cos_solver.components.holder import Holder
from cos_solver.components.network import Aim
from cos_solver.guide import Guide
from cos_solver.target import Target
from cos_solver.window.window import Window


def aims(window: Window) -> dict[str, Aim]:
    holders = [holder for holder in window.system.holders if len(holder)]
    if window.target:
        return {holder.level: _to_meet(window, window.target, holder) for holder in holders}
    return {holder.level: _as_planned(window, window.guide, holder) for holder in holders} if window.guide else {}


def _as_planned(window: Window, guide: Guide, holder: Holder) -> Aim:
    """At the look-ahead's end, and at any level on the way that another month starts from."""
    course, worth = guide.course(holder, window.periods.last_hours), window.fleet.steering.worth
    is_aimed = course.is_firm.copy()
    is_aimed[:, -1] |= not window.system.reaches_end
    # The next month counts on no more than a firm level, but may have to get rid of more.
    burden = course.value_per_mwh.clip(max=0)
    return Aim(
        level_mwh=np.where(is_aimed, course.level_mwh, np.nan),
        is_firm=course.is_firm,
        value_per_mwh=np.where(course.is_firm, burden, course.value_per_mwh) / worth,
        penalty_per_mwh=np.where(course.is_firm, burden, course.penalty_per_mwh) / worth,
        floor_mwh=course.floor_mwh,
        least_mwh=np.full(is_aimed.shape, np.nan),
        most_mwh=np.full(is_aimed.shape, np.nan),
    )


def _to_meet(window: Window, target: Target, holder: Holder) -> Aim:
    """The target's own hour is not replaced, so the last window of a seam meets the level before it."""
    shape, meeting = (len(holder), len(window.periods)), target.levels[holder.level]
    level_mwh, least_mwh, most_mwh = np.full((3, *shape), np.nan)
    period, own_mwh = (-2, meeting.before_mwh) if window.pins_final_power else (-1, meeting.after_mwh)
    level_mwh[:, period] = np.where(meeting.matters, own_mwh, np.nan)
    least_mwh[:, period], most_mwh[:, period] = own_mwh - meeting.below_mwh, own_mwh + meeting.above_mwh
    none = np.zeros(shape)
    return Aim(level_mwh, np.ones(shape, dtype=bool), none, none, none - np.inf, least_mwh, most_mwh)
