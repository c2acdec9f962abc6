"""Choosing among a linear program's optima, one rule after another. No rule can raise the cost or change a price."""

from dataclasses import replace

import numpy as np

from cos_solver.algebra import coefficients
from cos_solver.arrays import Floats, Ints
from cos_solver.components.network import Network, Rule
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import LinearProgram, Reduced, reduce

# Costs per MWh that differ by less are equal. It is in the solver's own money, in which a typical MWh costs 32.
EQUAL_WITHIN = 1e-7


def settle_ties(network: Network, optima: LinearProgram, columns: Ints, values: Floats) -> Floats:
    """`values` are one optimum of the whole program. `optima` describes them all, and has its `columns`."""
    choice = _Choice(optima, columns, values.copy())
    for rule in Rule:
        choice.minimise(coefficients(network.dislikes[rule], len(values)))
        if parts := network.shares[rule]:
            choice.share_out(np.vstack([each for each, _ in parts]), np.vstack([sizes for _, sizes in parts]))
    return choice.values


class _Choice:
    """Each step narrows what is left. One that fails on rounding errors leaves the last choice standing."""

    def __init__(self, lp: LinearProgram, columns: Ints, values: Floats) -> None:
        self.lp, self.columns, self.values = lp, columns, values

    def minimise(self, cost: Floats) -> None:
        if not cost[self.columns][self.lp.lower < self.lp.upper].any() or not self._shrink(cost):
            return
        simplex = Simplex(self.lp)
        if point := simplex.solve():
            self.values[self.columns], self.lp = point.values, simplex.optima(point, EQUAL_WITHIN)

    def share_out(self, columns: Ints, sizes: Floats) -> None:
        """Lowers each period's highest share of its size, holds those that cannot go lower, and repeats."""
        is_open = (sizes > 1e-6) & (self.values[columns] > 1e-9).any(axis=0)
        position = np.full(len(self.values), -1)
        position[self.columns] = np.where(self.lp.lower < self.lp.upper, np.arange(len(self.columns)), -1)
        is_open &= position[columns] >= 0
        is_open &= is_open.sum(axis=0) > 1
        if not is_open.any():
            return
        own, period = position[columns[is_open]], np.unique(np.nonzero(is_open)[1], return_inverse=True)[1]
        # The new rows come first, and stay, so that their duals can be read.
        reduced = reduce(_with_highest_shares(self.lp, own, sizes[is_open], period), len(own))
        if reduced:
            self._lower_shares(reduced, own, period)

    def _lower_shares(self, reduced: Reduced, own: Ints, period: Ints) -> None:
        """`reduced` begins with a row for each of `own`, the columns that share."""
        simplex, is_open = Simplex(reduced.lp), np.ones(len(own), dtype=bool)
        while point := simplex.solve():
            found = self.values[self.columns] = reduced.expand(point.values)[: len(self.columns)]
            is_zero = np.bincount(period, found[own] * is_open)[period] < 1e-9
            is_held = is_open & ((np.abs(simplex.row_duals()[: len(own)]) > EQUAL_WITHIN) | is_zero)
            held = own[is_held if is_held.any() else is_open]
            self.lp.lower[held] = self.lp.upper[held] = found[held].clip(self.lp.lower[held], self.lp.upper[held])
            is_open &= self.lp.lower[own] < self.lp.upper[own]
            is_open &= np.bincount(period, is_open)[period] > 1
            if not is_open.any():
                return
            held = held[reduced.has_column[held]]
            simplex.bound(reduced.positions(held), self.lp.lower[held], self.lp.upper[held])
            simplex.waive(np.flatnonzero(~is_open))

    def _shrink(self, cost: Floats) -> bool:
        reduced = reduce(replace(self.lp, cost=cost[self.columns]), 0)
        if reduced is not None:
            # What no row mentions any more is set to its best bound, and the rest stays as it is until it is solved.
            self.values[self.columns] = reduced.expand(self.values[self.columns][reduced.has_column])
            self.lp, self.columns = reduced.lp, self.columns[reduced.has_column]
        return reduced is not None


def _with_highest_shares(lp: LinearProgram, columns: Ints, sizes: Floats, group: Ints) -> LinearProgram:
    """With a variable for each group's highest share, times the group's size. Their sum is all that is minimised."""
    totals, rows = np.bincount(group, sizes), np.arange(len(columns))
    groups = len(totals)
    return LinearProgram(
        row=np.concatenate([rows, rows, lp.row + len(rows)]),
        column=np.concatenate([columns, len(lp.cost) + group, lp.column]),
        value=np.concatenate([np.ones(len(rows)), -sizes / totals[group], lp.value]),
        row_lower=np.append(np.full(len(rows), -np.inf), lp.row_lower),
        row_upper=np.append(np.zeros(len(rows)), lp.row_upper),
        lower=np.append(lp.lower, np.zeros(groups)),
        upper=np.append(lp.upper, np.full(groups, np.inf)),
        cost=np.append(np.zeros(len(lp.cost)), np.ones(groups)),
        scale=np.append(lp.scale, np.full(groups, lp.scale.max())),
        lazy=lp.lazy,
    )
