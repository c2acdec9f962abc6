"""Solving one window by any of the methods."""

from dataclasses import dataclass, replace

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.errors import NoSolutionError
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.window.assignment import assign
from cos_solver.window.clusters import similar_units, single_units
from cos_solver.window.commit import Effort, commit
from cos_solver.window.data import pose
from cos_solver.window.dispatch import dispatch
from cos_solver.window.warm_start import WarmStart
from cos_solver.window.window import Window


@dataclass(frozen=True)
class WarmStarts:
    """What one window's two LPs leave for the next one's."""

    commitment: WarmStart | None = None
    dispatch: WarmStart | None = None


COLD = WarmStarts()


@dataclass(frozen=True)
class Solved:
    schedule: Schedule
    objective: float  # in the solver's own money, as is the bound
    bound: float
    online: Floats | None  # by unit and period, look-ahead included
    warm_starts: WarmStarts
    gap: float = 0.0


def price_tolerance(options: SolveOptions) -> float:
    """How far the costs of units in one cluster may differ."""
    return Effort.of(options).widest_gap / 2 if options.method == "fast" else 0.0


def solve_window(window: Window, options: SolveOptions, warm: WarmStarts = COLD) -> Solved | None:
    """None only with a proof that the window is infeasible, or if a seam's target was not reached."""
    solved = _solve_one_way(window, options, warm)
    return solved and replace(solved, gap=window.gap(solved.objective, solved.bound))


def _solve_one_way(window: Window, options: SolveOptions, warm: WarmStarts) -> Solved | None:
    """With no store that charges and discharges in the same hour."""
    solved = _solve(window, options, warm)
    if solved is None or not _goes_both_ways(solved.schedule):
        return solved
    # Mostly each store can keep the direction in which its level moved, at next to no cost.
    stores, effort = window.system.storage, Effort.of(options)
    directions = stores.directions_of(solved.schedule.charge_mw, solved.schedule.discharge_mw)
    kept = dispatch(replace(window, directions=directions), solved.online, solved.warm_starts.dispatch)
    if kept and window.gap(kept.objective, solved.objective) <= effort.closer_gap / 2:
        return replace(solved, schedule=kept.schedule, objective=kept.objective)
    return _solve(replace(window, directions=directions + np.nan), options, COLD)


def _goes_both_ways(schedule: Schedule) -> bool:
    return bool((np.minimum(schedule.charge_mw, schedule.discharge_mw) > 0).any())


def _solve_shares(window: Window, effort: Effort, warm: WarmStarts) -> Solved | None:
    bound = np.inf
    if window.directions is not None:
        found = commit(pose(window, single_units(window)), effort, dives=False)
        if found.counts is None:
            return None
        window, bound = replace(window, directions=found.directions), found.bound
    shares = dispatch(window, None, warm.dispatch)
    if shares is None:
        return None
    warm = WarmStarts(dispatch=shares.warm_start)
    return Solved(shares.schedule, shares.objective, min(bound, shares.objective), None, warm)


def _solve(window: Window, options: SolveOptions, warm: WarmStarts) -> Solved | None:
    if options.method == "relaxed":
        return _solve_shares(window, Effort.of(options), warm)
    if window.directions is None and window.fleet.must_run.all():
        online = window.must_be_on.astype(float)
        result = dispatch(window, online, warm.dispatch)
        warm = WarmStarts(dispatch=result.warm_start if result else None)
        return Solved(result.schedule, result.objective, result.objective, online, warm) if result else None
    effort, is_fast = Effort.of(options), options.method == "fast"
    groupings = [single_units(window)]
    if is_fast and len(similar := similar_units(window)) < len(window.fleet):
        groupings.insert(0, similar)
    best: Solved | None = None
    bound = -np.inf
    for clusters in groupings:
        found = commit(pose(window, clusters, big_m=options.method == "paper"), effort, is_fast, warm.commitment)
        if found.bound == np.inf and best is None:
            return None
        if found.counts is None:
            continue
        bound = max(bound, found.bound)
        online = assign(window, clusters, found.counts)
        result = dispatch(replace(window, directions=found.directions), online, warm.dispatch)
        if result is not None and (best is None or result.objective < best.objective):
            best = Solved(
                result.schedule, result.objective, bound, online, WarmStarts(found.warm_start, result.warm_start)
            )
        # Real units can do worse than their cluster promised, as it pools their ramps and starts.
        if best is not None and window.gap(best.objective, found.objective) <= effort.widest_gap + 1e-9:
            break
    if best is None and window.target:
        return None
    if best is None:
        raise NoSolutionError(
            f"the search for the window from {window.system.time[0].item():%Y-%m-%d %H:%M} stopped after "
            f"{effort.node_limit} nodes with no schedule and no proof that there is none; raise solve.node_limit"
        )
    return replace(best, bound=min(bound, best.objective))
