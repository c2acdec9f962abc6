"""The dispatch of real units under a given commitment. Its duals are the prices."""

from dataclasses import dataclass

import numpy as np

from cos_solver.algebra import Rows, coefficients
from cos_solver.arrays import Floats
from cos_solver.cuts import Priced
from cos_solver.schedule import Schedule
from cos_solver.window.clusters import interchangeable_units
from cos_solver.window.data import pin_commitment, pose
from cos_solver.window.equal_costs import EQUAL_WITHIN, settle_ties
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import Reduced, reduce
from cos_solver.window.program import Program
from cos_solver.window.warm_start import WarmStart
from cos_solver.window.window import Window

NOISE_MW = 1e-6
# What rounding the counts may leave unmet. It is below the audit's tolerance, and is no shortfall.
ROUNDING_MW = 5e-5


@dataclass(frozen=True)
class Dispatch:
    schedule: Schedule  # the kept hours, not yet priced
    objective: float
    warm_start: WarmStart  # for the next window


@dataclass(frozen=True)
class Optimum:
    results: dict[str, Floats]  # by name, item and period
    objective: float
    warm_start: WarmStart


def dispatch(window: Window, online: Floats | None, warm_start: WarmStart | None = None) -> Dispatch | None:
    """None if it is infeasible. With no commitment given, `online` is a share that the LP chooses."""
    pattern = np.zeros(len(window.fleet)) if online is None else online
    program = pose(window, interchangeable_units(window, pattern), breaks_ties=True)
    if online is not None and len(online):
        pin_commitment(program, online)
    found = optimum(program, warm_start)
    if found is None and online is not None and not window.may_fall_short:
        program.lp.upper[program.kept_shortfalls] = ROUNDING_MW
        found = optimum(program)
    if found is None:
        return None
    results = found.results | ({} if online is None else {"online": online})
    schedule = Schedule.blank(window.system.hours_between(0, window.periods.kept))
    for name in schedule.arrays.keys() & results.keys():
        schedule.arrays[name][:] = results[name][:, : window.periods.kept]
    return Dispatch(schedule, found.objective, found.warm_start)


def optimum(program: Program, warm_start: WarmStart | None = None) -> Optimum | None:
    """The one that the rules for equal costs choose."""
    network = program.network
    reduced = reduce(program.lp, network.lp.row_count)
    if reduced is None:
        return None
    simplex = Simplex(reduced.lp, reduced.narrowed(warm_start.basis_for(program) if warm_start else None))
    point = simplex.solve()
    if point is None:
        return None
    prices, priced = _prices(program, reduced, simplex)
    optima, columns = simplex.optima(point, EQUAL_WITHIN), np.flatnonzero(reduced.has_column)
    values = reduced.expand(point.values)
    if network.breaks_ties:
        values = settle_ties(network, optima, columns, values)
    values[np.abs(values) < NOISE_MW] = 0
    if program.sums:
        program.sums.fill_in(values)

    ports = program.port_values(values)
    by_cluster = {
        "online": values[program.columns("is_on")],
        "power_mw": ports["power"],
        "heat_mw": ports["heat"],
        "held_reserve_mw": values[program.columns("held_reserve")],
    }
    results = {name: program.clusters.shared(totals) for name, totals in by_cluster.items()}
    for name, result in network.results.items():
        results[name] = (
            prices[int(result.only_penalties), result.positions] if isinstance(result, Rows) else result.at(values)
        )
    for finish in network.finishers:
        finish(results, priced)
    return Optimum(results, point.objective, WarmStart.of(program, reduced.widened(simplex.basis(point))))


def _prices(program: Program, reduced: Reduced, simplex: Simplex) -> tuple[Floats, Priced]:
    """The duals of the network's rows, whole and for the penalties alone; and those of the rows that were added."""
    network, lazy = program.network, program.lp.lazy
    penalties = coefficients(network.penalties, len(reduced.has_column))[reduced.has_column]
    duals = np.zeros((2, len(reduced.has_row)))
    found = np.array([simplex.row_duals(), simplex.row_duals_for(penalties)])
    duals[:, reduced.has_row], added = np.split(found, [len(reduced.lp.row_lower)], axis=1)
    keys = list(simplex.lp.lazy.present) if simplex.lp.lazy else []
    if program.sums:
        by_column = np.zeros((2, len(reduced.has_column)))
        if lazy and keys:
            by_column = added @ lazy.watch.rows(keys)[0] @ lazy.watched
        for part in range(2):
            program.sums.fill_in_duals(duals[part], by_column[part])

    def priced(duals: Floats) -> Floats:
        return network.prices.in_objective_unit(np.where(np.abs(duals) < EQUAL_WITHIN, 0, duals))

    return priced(duals[:, : network.lp.row_count]), Priced(keys, *priced(-added))
