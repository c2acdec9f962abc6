"""Joining a month to the one before it.

A seam solves the month's first days again, from the previous month's last state until it meets the month's own
schedule. Each window aims at the nearest midnight that it can reach, so no solved day is thrown away.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from cos_solver.options import SolveOptions
from cos_solver.periods import Periods
from cos_solver.rolling import Roller
from cos_solver.schedule import Schedule, concatenated
from cos_solver.shortfalls import NOTICEABLE_MW, shortfall_mwh
from cos_solver.state import State
from cos_solver.system import System
from cos_solver.target import Target
from cos_solver.water import plan_hydro
from cos_solver.window.solve import solve_window
from cos_solver.window.window import Window

# A window that misses so many midnights is solved with no aim.
AIMS = 3


def solve_seam(system: System, options: SolveOptions, state: State, tail: Schedule, own: Schedule) -> Schedule:
    """The hours to replace. `system` and `state` begin with `tail`, the previous month's days that rollback may use."""
    start, end = tail.hours, tail.hours + own.hours
    # Hours that are solved again may use the water that they used before, so each month keeps its budget.
    inflow_mw = np.hstack([tail.hydro_mw, own.hydro_mw, system.hydro.inflow_mw[:, end:]])
    roller = Roller(replace(system, hydro=replace(system.hydro, inflow_mw=inflow_mw)), options, state)
    roller.schedule.paste(tail)
    hour, aim = start, start + 24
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
    return _with_levels_carried_on(system, solved, own, hour - start)


def _advance(roller: Roller, windows: list[Window], hour: int, end: int) -> Window | None:
    """Keep the first of the windows that can be solved, or else an ordinary one, for which the result is None."""
    began_s = time.perf_counter()
    for window in windows:
        if solved := solve_window(window, roller.options):
            roller.keep(solved, "seam", began_s)
            return window
    roller.roll(hour, min(hour + roller.options.window_hours, end), "seam")
    for window in windows if roller.windows[-1].status == "shortfall" else ():
        # An aim may share a shortfall that is unavoidable, but must not add to it.
        unavoidable_mwh = shortfall_mwh(roller.schedule.view(hour, hour + window.periods.kept))
        solved = solve_window(replace(window, may_fall_short=True), roller.options)
        if solved and np.all(shortfall_mwh(solved.schedule) <= unavoidable_mwh + NOTICEABLE_MW):
            roller.keep(solved, "seam", began_s)
            return window
    return None


def _aimed_windows(roller: Roller, own: Schedule, start: int, hour: int, midnights: list[int]) -> Iterator[Window]:
    """A window from `hour` for each midnight that minimum times and the water left allow. `own` begins at `start`."""
    hydro, available, state = roller.system.hydro, roller.system.unit_available, roller.state_at(hour)
    used_mwh = roller.schedule.hydro_mw[:, start:hour].sum(axis=1)
    for aim in midnights:
        target = Target.at(aim - start, own, available[:, start:], roller.fleet, roller.system.storage)
        spare_mwh = hydro.inflow_mw[:, start:aim].sum(axis=1) - used_mwh - hydro.min_mw[:, hour:aim].sum(axis=1)
        if np.all(spare_mwh > -NOTICEABLE_MW) and target.is_within_reach(state, available[:, hour:aim], roller.fleet):
            system = _with_last_hydro_fixed(roller.system.hours_between(0, aim + 1))
            kept_h = min(roller.options.window_hours, aim - hour)
            yield Window(
                system=system.hours_between(hour, aim + 1),
                fleet=roller.fleet,
                periods=Periods.of(kept_h, aim + 1 - hour - kept_h),
                state=state,
                hydro=plan_hydro(system, roller.schedule.hydro_mw, hour, aim + 1),
                target=target,
            )


def _with_levels_carried_on(system: System, seam: Schedule, own: Schedule, met_at: int) -> Schedule:
    """The seam, and the rest of its month too if it left an idle store at another level."""
    extra_mwh = seam.level_mwh[:, -1:] - own.level_mwh[:, met_at - 1 : met_at]
    extra_mwh[np.abs(extra_mwh) < NOTICEABLE_MW / 10] = 0
    if not extra_mwh.any():
        return seam
    rest = own.view(met_at, own.hours)
    kept_share = (1 - system.storage.each("loss_share_per_h")) ** np.arange(1, rest.hours + 1)
    return concatenated([seam, rest.changed(level_mwh=rest.level_mwh + extra_mwh * kept_share)])


def _with_last_hydro_fixed(system: System) -> System:
    """The target's hour is not replaced, so it keeps its water, and the reserve that its hydro held."""
    hydro, zones = system.hydro, system.zones
    used_mw, min_mw, max_mw = hydro.inflow_mw[:, -1], hydro.min_mw.copy(), hydro.max_mw.copy()
    up_mw, down_mw = zones.reserve_up_mw.copy(), zones.reserve_down_mw.copy()
    for i, plant in enumerate(hydro.items):
        up_mw[plant.zone, -1] -= plant.holds_reserve * (max_mw[i, -1] - used_mw[i])
        down_mw[plant.zone, -1] -= plant.holds_reserve * (used_mw[i] - min_mw[i, -1])
    min_mw[:, -1] = max_mw[:, -1] = used_mw
    return replace(
        system,
        hydro=replace(hydro, min_mw=min_mw, max_mw=max_mw),
        zones=replace(zones, reserve_up_mw=up_mw, reserve_down_mw=down_mw),
    )
