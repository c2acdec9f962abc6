"""What changes by the hour in a cluster: its prices and its limit. Neither is part of its compiled model."""

from functools import reduce

import numpy as np

from cos_solver.arrays import Floats, Ints
from cos_solver.model.compiled import CompiledCluster
from cos_solver.window.clusters import Clusters
from cos_solver.window.window import Window


def column_costs(window: Window, members: Ints, block: CompiledCluster) -> Floats:
    """The lowest of the members' prices keeps the program a relaxation of the units."""
    fleet, system = window.fleet, window.system
    if members[0] not in fleet.fuel_t:
        return reduce(np.minimum, (fleet.prices[unit] for unit in members.tolist())) @ block.priced
    hourly = system.fuel_prices.weight_per_t(system.units[members[0]], fleet.steering.objective, system.hours)
    per_t = window.periods.mean(hourly)
    prices = np.min([fleet.constant_prices[unit][:, None] + fleet.fuel_t[unit][:, None] * per_t for unit in members], 0)
    return (prices[:, block.period_of_column] * block.priced).sum(axis=0)


def limit_entries(
    window: Window, clusters: Clusters, blocks: list[CompiledCluster], row_starts: Ints, column_starts: Ints
) -> tuple[Ints, Ints, Floats]:
    """The entries of the matrix that make a cluster's `limit` the hour's MW times its units on."""
    limited = np.flatnonzero(window.fleet.follows_series[clusters.first])
    rows, columns = np.zeros((2, len(limited), len(window.periods)), dtype=np.int64)
    limit_mw = np.zeros(rows.shape)
    for at, k in enumerate(limited):
        rows[at] = blocks[k].model.rows["limit_of_units_on"] + row_starts[k]
        columns[at] = blocks[k].model.columns["is_on"] + column_starts[k]
        limit_mw[at] = _limit_mw(window, clusters.members[k])
    return rows[limit_mw > 0], columns[limit_mw > 0], -limit_mw[limit_mw > 0]


def _limit_mw(window: Window, members: Ints) -> Floats:
    """By period: the mean over the hours in which the units can run."""
    system, mean = window.system, window.periods.mean
    available = system.unit_available[members].sum(axis=0, dtype=float)
    return mean(system.unit_limit_mw[system.units[members[0]].limit_row] * available) / mean(available).clip(1e-12)
