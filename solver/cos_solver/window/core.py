"""The part of a window's LP that rounding is likely to change. At its prices, most clusters are plainly on or off."""

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.prices import TYPICAL_PER_MWH
from cos_solver.window.dive import fractions, highest_within
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import Basis, LinearProgram, Reduced, reduce
from cos_solver.window.program import Program

# Counts this close to a fractional one stay open, whatever they would cost to change.
REACH_H = 2
_BARRED = 1e12
_NOISE = 1e-6


def net_costs(program: Program, reduced: Reduced, solved: Simplex) -> Floats:
    """By column of the whole program: its cost, less what it earns at the prices of all but the clusters' own rows."""
    lp, prices, net = solved.lp, solved.row_duals(), program.lp.cost.copy()
    prices[np.count_nonzero(reduced.has_row[: program.network.lp.row_count]) : len(reduced.lp.row_lower)] = 0
    net[reduced.has_column] -= np.bincount(lp.column, lp.value * prices[lp.row], len(lp.cost))
    return net


def core(program: Program, reduced: Reduced, values: Floats, net_cost: Floats, regret_h: float) -> Reduced | None:
    """`reduced.lp`, with the settled counts held at `values`, which are its optimum.

    A count is settled if changing it would cost more than running a large unit for `regret_h`.
    """
    window, whole, is_on = program.window, reduced.expand(values), program.columns("is_on")
    is_open = highest_within(fractions(whole[is_on]) > 0, REACH_H)
    is_open |= _regret(program, reduced, whole, net_cost) < regret_h * TYPICAL_PER_MWH * window.fleet.typical_mw
    # A switch in the kept hours binds the look-ahead too.
    is_open[:, window.periods.whole :] = is_open.any(axis=1, keepdims=True)
    is_held = held_counts(program, is_open) | _quiet_heat(program, is_open)
    return reduce(reduced.lp.holding(is_held[reduced.has_column], values), 0)


def held_counts(program: Program, is_open: Bools) -> Bools:
    """By column: the counts that are not open, and the switches between two such."""
    is_held = np.zeros(len(program.lp.cost), dtype=bool)
    is_held[program.columns("is_on")] = ~is_open
    is_steady = ~is_open & ~np.pad(is_open, ((0, 0), (1, 0)))[:, :-1]
    is_held[program.columns("switch_on")] = is_held[program.columns("switch_off")] = is_steady
    return is_held


def basis_in(part: Reduced, lp: LinearProgram, basis: Basis, values: Floats) -> Basis:
    """`lp`'s optimal basis, for its core. A column that a row held is now held by the bound which that row became."""
    is_high = values > part.upper - _NOISE
    is_held = (is_high & (part.upper < lp.upper)) | ((values < part.lower + _NOISE) & (part.lower > lp.lower))
    kept = part.has_column
    return Basis((basis.is_basic & ~is_held)[kept], is_high[kept], basis.binds[part.has_row])


def _quiet_heat(program: Program, is_open: Bools) -> Bools:
    """By column: whether it serves a city's heat in a period when none of the city's units may switch."""
    window, lp, rows = program.window, program.lp, program.network.heat.rows.positions
    is_quiet = np.zeros(len(lp.row_lower), dtype=bool)
    if rows.size:
        city = np.where(window.heats, window.fleet.city, -1)[program.clusters.first]
        cluster, period = np.nonzero(is_open & (city >= 0)[:, None])
        is_quiet[rows] = True
        is_quiet[rows[city[cluster], period]] = False
    return np.bincount(lp.column[is_quiet[lp.row]], minlength=len(lp.cost)) > 0


def _regret(program: Program, reduced: Reduced, whole: Floats, net_cost: Floats) -> Floats:
    """By cluster and period: the least that one unit more or fewer would cost. Minimum times are left out."""
    is_on, cost = program.columns("is_on"), program.lp.cost
    running, counts = _net_running_cost(program, net_cost), whole[is_on]
    cycling = cost[program.columns("switch_on")] + cost[program.columns("switch_off")]
    change = np.diff(counts, prepend=whole[program.columns("initially_on")])
    # A run that adjoins a switch only moves it.
    adds_cycle, saves_cycle = cycling * (change > -_NOISE), -cycling * (change > _NOISE)
    more = np.where(counts < reduced.upper[is_on] - _NOISE, running, _BARRED)
    fewer = np.where(counts > reduced.lower[is_on] + _NOISE, -running, _BARRED)
    return np.minimum(_cheapest_run(more, adds_cycle, saves_cycle), _cheapest_run(fewer, saves_cycle, adds_cycle))


def _net_running_cost(program: Program, net: Floats) -> Floats:
    """By cluster and period: what a unit that is on costs, less what it earns, at its best corner."""
    running = net[program.columns("is_on")]
    for k, (shape, block, start) in enumerate(zip(program.shapes, program.blocks, program.column_starts, strict=True)):
        points_mw, columns = np.array(shape.points_mw), block.model.columns
        heat_mw, power_mw = np.array(shape.corners).T if shape.chp else (0 * points_mw, points_mw)
        steam_mw = power_mw + shape.power_loss_ratio * heat_mw
        segment_mw = np.minimum(steam_mw[:, None], points_mw[1:]) - np.minimum(steam_mw[:, None], points_mw[:-1])
        corners = segment_mw @ net[columns["segment"] + start] + heat_mw[:, None] * net[columns["heat"] + start]
        running[k] += corners.min(axis=0)
    return running


def _cheapest_run(cost: Floats, to_begin: Floats, to_end: Floats) -> Floats:
    """For each period, of the runs of periods that include it. `to_end` is by the period after a run."""
    total = np.cumsum(cost, axis=1)
    before = np.minimum.accumulate(to_begin - (total - cost), axis=1)
    after = total + np.pad(to_end[:, 1:], ((0, 0), (0, 1)))
    return before + np.minimum.accumulate(after[:, ::-1], axis=1)[:, ::-1]
