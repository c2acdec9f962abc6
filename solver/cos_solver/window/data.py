"""Putting the units' state into a window's program, as bounds."""

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.window.clusters import Clusters
from cos_solver.window.program import Program, assemble
from cos_solver.window.window import Window


def pose(window: Window, clusters: Clusters, big_m: bool = False, breaks_ties: bool = False) -> Program:
    program = assemble(window, clusters, big_m, breaks_ties)
    if len(clusters) and not window.fleet.has_commitment:
        available = window.available_share
        program.bound("is_on", clusters.total(available * window.fleet.must_run[:, None]), clusters.total(available))
    elif len(clusters):
        _commitment(program)
        _boundary_power(program)
        _limit_falls(program)
        if not big_m:
            _waive_implied_minimum_times(program)
    return program


def pin_commitment(program: Program, online: Floats) -> None:
    """Leave only the dispatch to be decided. `online` is by unit and period."""
    window, total = program.window, program.clusters.total
    before = np.where(window.is_free, online[:, 0], window.was_on)[:, None]
    change = np.diff(online, prepend=before)
    program.pin("is_on", total(online))
    program.pin("initially_on", total(before))
    program.pin("switch_on", total(np.maximum(change, 0)))
    program.pin("switch_off", total(np.maximum(-change, 0)))
    # The commitment already keeps the minimum times, so rounding in its fractions must not fail them.
    for name in ("min_up", "min_down"):
        program.waive(name, np.True_)


def _commitment(program: Program) -> None:
    window, clusters = program.window, program.clusters
    size, total, is_free = clusters.size[:, None], clusters.total, window.is_free[:, None]
    program.bound("initially_on", total(window.was_on[:, None]), total(window.was_on[:, None] | is_free))
    program.pin("locked_on", total(window.locked_on))
    program.pin("not_locked_off", size - total(window.locked_off))
    lowest, highest = total(window.locked_on | window.must_be_on), total(window.may_be_on & ~window.locked_off)
    program.bound("is_on", lowest, highest)
    may_switch = ~(is_free & (np.arange(len(window.periods)) == 0))
    # Tight bounds on the switches let units that cannot move drop out of the program.
    was_surely_on = np.column_stack([window.was_on, (window.locked_on | window.must_be_on)[:, :-1]])
    was_maybe_on = np.column_stack([window.was_on, (window.may_be_on & ~window.locked_off)[:, :-1]])
    program.bound("switch_on", 0, total(may_switch & window.may_be_on & ~window.locked_off & ~was_surely_on))
    program.bound("switch_off", 0, total(may_switch & was_maybe_on & ~window.locked_on & ~window.must_be_on))

    off_h = np.where(window.was_on | window.is_free, np.inf, window.state.hours_in_state)
    for k, shape in enumerate(program.shapes):
        if shape.warm_below_h:
            columns = program.blocks[k].model.columns["earlier_stops"] + program.column_starts[k]
            off_by_then_h = off_h[clusters.members[k], None, None] + window.periods.starts_h
            is_warm = (off_by_then_h < np.array(shape.warm_below_h)[:, None]) & (off_by_then_h >= shape.min_down_h)
            program.lp.lower[columns] = program.lp.upper[columns] = is_warm.sum(axis=0)


def _waive_implied_minimum_times(program: Program) -> None:
    """A period's row follows from the next one's unless that frees some unit. Long minimum times free few."""
    window, first, periods = program.window, program.clusters.first, program.window.periods
    for name, minimum_h, locked, is_cut_short in (
        ("min_up", window.fleet.min_up_h, window.locked_on, window.outage_starts[first, 1:]),
        ("min_down", window.fleet.min_down_h, window.locked_off, False),
    ):
        oldest_period = np.searchsorted(periods.starts_h, periods.starts_h - minimum_h[first, None], side="right")
        frees_some = (np.diff(oldest_period) > 0) | (np.diff(program.clusters.total(locked)) < 0) | is_cut_short
        program.waive(name, np.pad(~frees_some, ((0, 0), (0, 1))))


def _limit_falls(program: Program) -> None:
    system, clusters, starts_h = program.window.system, program.clusters, program.window.periods.starts_h
    for k, shape in enumerate(program.shapes):
        if shape.is_derated:
            columns = program.blocks[k].model.columns["limit_fall"] + program.column_starts[k]
            fall_mw = system.unit_limit_fall_mw[system.units[clusters.first[k]].limit_row][starts_h]
            program.lp.lower[columns] = program.lp.upper[columns] = clusters.size[k] * fall_mw


def _boundary_power(program: Program) -> None:
    window, total = program.window, program.clusters.total
    is_known = ~window.is_free & ~np.isnan(window.state.power_mw)
    power_mw = np.where(is_known, window.state.power_mw, 0)[:, None]
    program.bound("initial_power", total(power_mw), total(power_mw + (~is_known * window.fleet.max_mw)[:, None]))
    if window.target and window.pins_final_power:
        program.pin("final_power", total(window.target.power_mw[:, None]))
