"""One window as the operator meets it: committed on the forecast, if there is one, and dispatched on what happened."""

from dataclasses import replace

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.holder import penalty_of, value_of
from cos_solver.options import SolveOptions
from cos_solver.window.clusters import similar_units
from cos_solver.window.data import pose
from cos_solver.window.dispatch import optimum
from cos_solver.window.solve import COLD, Solved, WarmStarts, solve_window
from cos_solver.window.window import Window


def solve_day(window: Window, options: SolveOptions, warm: WarmStarts = COLD) -> Solved | None:
    """None as for `solve_window`. What a wrong forecast makes unavoidable is a shortfall, with no rollback."""
    if window.system.forecast is None:
        return _with_count_prices(window, solve_window(window, options, warm))
    hour = np.arange(window.system.hours)
    # The hour that a seam must meet was solved on what happened.
    is_met = (hour == hour[-1]) & (window.target is not None)
    expected = replace(window, system=window.system.as_forecast(is_met))
    planned = _with_count_prices(expected, solve_window(expected, options, warm))
    if planned is None:
        return None
    system = window.system.as_forecast(is_met | (hour < window.periods.kept))
    if len(system.markets):
        system = replace(system, markets=system.markets.held_at(planned.schedule.net_import_mw))
    real = replace(
        window,
        system=system,
        held_online=_held_online(window, planned),
        ordered_off_share=_ordered_off_share(expected, planned),
    )
    solved = solve_window(real, options, planned.warm_starts)
    if solved is None and not window.target and not window.may_fall_short:
        solved = solve_window(replace(real, may_fall_short=True), options)
    if solved is None:
        return None
    counted = _limits_on_counts(window)
    for name in _price_names(window):
        solved.schedule.arrays[name][counted] = planned.schedule.arrays[name][counted]
    schedule = solved.schedule.changed(day_ahead_online=planned.schedule.online)
    return replace(solved, schedule=schedule, warm_starts=planned.warm_starts)


def _held_online(window: Window, planned: Solved) -> Floats | None:
    if planned.online is None:
        return None
    is_held = window.fleet.keeps_day_ahead[:, None] & (np.arange(len(window.periods)) < window.periods.kept)
    return np.where(is_held, planned.online, np.nan)


def _ordered_off_share(expected: Window, planned: Solved) -> Floats:
    farms, kept = expected.system.farms, expected.periods.kept
    share = np.zeros((len(farms), len(expected.periods)))
    if len(farms):
        available_mw = farms.available_mw(expected.system.zones)[:, :kept]
        off_mw = (available_mw - planned.schedule.farm_mw).round(6).clip(0)
        share[:, :kept] = farms.each("takes_orders") * off_mw / available_mw.clip(1e-6)
    return share


def _with_count_prices(window: Window, solved: Solved | None) -> Solved | None:
    """With the commitment fixed, a limit on it has no price. It gets its price among units that may be partly on."""
    counted = _limits_on_counts(window)
    if solved and counted and (relaxed := optimum(pose(window, similar_units(window)))):
        for name in _price_names(window):
            solved.schedule.arrays[name][counted] = relaxed.results[name][counted, : window.periods.kept]
    return solved


def _limits_on_counts(window: Window) -> list[int]:
    if not window.fleet.has_commitment or not len(window.system.limits):
        return []
    return sorted({term.limit for terms in window.fleet.terms for term in terms if term.quantity == "on"})


def _price_names(window: Window) -> tuple[str, str]:
    return value_of(window.system.limits.level), penalty_of(window.system.limits.level)
