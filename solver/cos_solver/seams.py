"""Joining a month to the one before it.

A seam solves the month's first days again, from the previous month's last state until it meets the month's own
schedule. Each window aims at the nearest midnight that it can reach, so no solved day is thrown away.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.foresight.plan import make_plan, needs_plan
from cos_solver.guide import Guide, unplanned
from cos_solver.options import SolveOptions
from cos_solver.rolling import Roller
from cos_solver.schedule import Schedule, concatenated
from cos_solver.shortfalls import NOTICEABLE_MW, shortfall_mwh
from cos_solver.state import State
from cos_solver.system import System
from cos_solver.target import Target
from cos_solver.window.day import solve_day
from cos_solver.window.window import Window

# A window that misses so many midnights is solved with no aim.
AIMS = 3


def solve_seam(system: System, options: SolveOptions, state: State, tail: Schedule, own: Schedule) -> Schedule:
    """The hours to replace. `system` and `state` begin with `tail`, the previous month's days that rollback may use."""
    start, end = tail.hours, tail.hours + own.hours
    roller = Roller(system, options, state, lambda: _plan(system, options, state, tail, own))
    roller.schedule.paste(tail)
    hour, aim = start, start + roller.sight.seam_hours
    while hour < end:
        midnights = [each for each in range(start + 24, end, 24) if each >= aim and each > hour]
        aimed = _advance(roller, list(islice(_aimed_windows(roller, own, start, hour, midnights), AIMS)), hour, end)
        if aimed is None:
            hour = aim = min(hour + options.window_hours, end)
            continue
        hour, aim = hour + aimed.periods.kept, hour + aimed.periods.hours - 1
        if hour == aim:
            break
    solved = roller.result(int(np.searchsorted(system.time, np.datetime64(roller.windows[0].start))), hour)
    return _with_levels_carried_on(system.hours_between(start, end), solved, own, hour - start)


def _advance(roller: Roller, windows: list[Window], hour: int, end: int) -> Window | None:
    """Keep the first of the windows that can be solved, or else an ordinary one, for which the result is None."""
    began_s = time.perf_counter()
    for window in windows:
        if solved := solve_day(window, roller.options):
            roller.keep(solved, "seam", began_s)
            return window
    roller.roll(hour, min(hour + roller.options.window_hours, end), "seam")
    for window in windows if roller.windows[-1].status == "shortfall" else ():
        # An aim may share a shortfall that is unavoidable, but must not add to it.
        unavoidable_mwh = shortfall_mwh(roller.schedule.view(hour, hour + window.periods.kept))
        solved = solve_day(replace(window, may_fall_short=True), roller.options)
        if solved and np.all(shortfall_mwh(solved.schedule) <= unavoidable_mwh + NOTICEABLE_MW):
            roller.keep(solved, "seam", began_s)
            return window
    return None


def _aimed_windows(roller: Roller, own: Schedule, start: int, hour: int, midnights: list[int]) -> Iterator[Window]:
    """A window from `hour` for each midnight that minimum times and the levels allow. `own` begins at `start`."""
    system, state = roller.system, roller.state_at(hour)
    for aim in midnights:
        target = Target.at(aim - start, own, system.hours_between(start, start + own.hours), roller.fleet)
        if target.is_within_reach(state, system.hours_between(hour, aim), roller.fleet):
            kept_h = min(roller.options.window_hours, aim - hour)
            # A look-ahead in blocks can promise a meeting that the next window misses, and so on for weeks.
            if aim > midnights[0] and start < hour >= aim - 2 * kept_h and system.forecast is None:
                kept_h = aim - hour
            yield Window(
                system=system.hours_between(hour, aim + 1),
                fleet=roller.fleet,
                periods=roller.sight.periods(kept_h, aim + 1 - hour - kept_h),
                state=state,
                target=target,
                counts_ahead=roller.sight.counts_ahead,
                sees_extremes=roller.sight.sees_extremes,
            )


def _plan(system: System, options: SolveOptions, state: State, tail: Schedule, own: Schedule) -> Guide | None:
    """For windows with no aim. It keeps the levels at which the two months end."""
    if not needs_plan(system):
        return None
    courses = {holder.level: unplanned(holder, system.hours) for holder in system.holders}
    for holder in system.holders:
        for month, last in ((tail, tail.hours - 1), (own, tail.hours + own.hours - 1)):
            at = (holder.is_carried & (last < system.hours - 1 or not system.reaches_end), last)
            courses[holder.level].level_mwh[at] = month.arrays[holder.level][at[0], -1]
            courses[holder.level].is_firm[at] = True
    return make_plan(system, options, state.before, Guide.of(system, courses))


def _with_levels_carried_on(system: System, seam: Schedule, own: Schedule, met_at: int) -> Schedule:
    """The seam, and the rest of its month too if it left some level higher or lower. `system` has the month's hours."""
    rest = own.view(met_at, own.hours)
    changes: dict[str, Floats] = {}
    for holder in system.holders:
        extra_mwh = seam.arrays[holder.level][:, -1] - own.arrays[holder.level][:, met_at - 1]
        extra_mwh[np.abs(extra_mwh) < NOTICEABLE_MW / 10] = 0
        if extra_mwh.any() and rest.hours:
            changes |= holder.carried_on(rest.arrays, extra_mwh, system.ends_month[met_at:], system.reaches_end)
    return concatenated([seam, rest.changed(**changes)]) if changes else seam
