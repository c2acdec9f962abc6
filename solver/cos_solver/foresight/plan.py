"""Solving a plan."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.holder import Holder, penalty_of, value_of
from cos_solver.errors import SolverError
from cos_solver.fleet import Fleet
from cos_solver.foresight.blocks import plan_periods
from cos_solver.foresight.stand_ins import with_stand_ins
from cos_solver.guide import Course, Guide, unplanned
from cos_solver.options import SolveOptions
from cos_solver.periods import Periods
from cos_solver.state import initial_state
from cos_solver.system import System
from cos_solver.window.clusters import single_units
from cos_solver.window.data import pose
from cos_solver.window.dispatch import optimum
from cos_solver.window.window import Window


def needs_plan(system: System) -> bool:
    return any(holder.is_planned.any() for holder in system.holders)


def make_plan(system: System, options: SolveOptions, before: Mapping[str, Floats], marks: Guide | None) -> Guide:
    """`before` is as in `State`. `marks` are levels that a longer plan has settled for some of the hours."""
    system, options = system.as_forecast(), options.model_copy(update={"method": "relaxed"})
    real = Fleet(system, options)
    coarse = with_stand_ins(system, real)
    periods = plan_periods(coarse)
    state = replace(initial_state(coarse), before=before)
    window = Window(coarse, Fleet(coarse, options, steering=real.steering), periods, state, marks, may_fall_short=True)
    found = optimum(pose(window, single_units(window), breaks_ties=True))
    if found is None:
        raise SolverError(
            f"the plan from {system.time[0].item():%Y-%m-%d %H:%M} is infeasible even with shortfalls: "
            "some unit or plant cannot keep its own limits"
        )
    return Guide.of(system, {holder.level: _course(window, holder, found.results) for holder in system.holders})


def _course(window: Window, holder: Holder, results: dict[str, Floats]) -> Course:
    periods, marks = window.periods, window.guide
    if not len(holder):
        return unplanned(holder, periods.hours)
    level_mwh = _hourly_levels(periods, window.state.before[holder.level], results[holder.level])
    value, penalty = (
        results[name(holder.level)].repeat(periods.durations_h, axis=1) for name in (value_of, penalty_of)
    )
    is_firm = marks.course(holder).is_firm if marks else np.zeros(level_mwh.shape, dtype=bool)
    is_due = is_firm.copy()
    is_due[:, -1] |= window.system.reaches_end & ~np.isnan(holder.each("final_mwh"))[:, 0]
    floor_mwh = holder.floor_mwh(np.where(is_due, level_mwh, np.nan), window.ends_month)[:, 1:]
    return Course(level_mwh, value, penalty, floor_mwh, is_firm)


def _hourly_levels(periods: Periods, first_mwh: Floats, ends_mwh: Floats) -> Floats:
    """A cyclic store begins where it ends."""
    known_mwh = np.column_stack([np.where(np.isnan(first_mwh), ends_mwh[:, -1], first_mwh), ends_mwh])
    hours, known_h = np.arange(periods.hours), np.append(-1, periods.last_hours)
    return np.array([np.interp(hours, known_h, each) for each in known_mwh]).reshape(-1, periods.hours)
