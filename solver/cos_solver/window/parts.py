"""A huge fleet's LP, a part at a time. A step of the simplex method takes time in proportion to the LP's size.

Only the network's rows link the clusters, so at given prices each cluster's best schedule is quickly found. Those
that would gain most by it are freed, the rest are held, and the smaller LP gives new prices. What is still to be
gained bounds the optimum (Lagrangian duality).
"""

from dataclasses import replace

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.prices import TYPICAL_PER_MWH
from cos_solver.window.core import REACH_H, held_counts
from cos_solver.window.dive import fractions, highest_within
from cos_solver.window.highs import Point, SearchResult, Simplex
from cos_solver.window.linear import Basis, Reduced, reduce
from cos_solver.window.program import Program

MOST_ROUNDS = 12
# Clusters are priced in LPs of about this size, which take less memory than one of them all.
BATCH_COLUMNS = 20_000
# Of the counts: how many a round frees, at most.
FREED_SHARE = 0.05
CLOSE_GAP = 0.0003
# Merit order leaves out starts and reserve, so its prices are too low.
MARKUP = 1.05
# A shortfall's true price would make every unit want to run. It starts at this many times the highest price.
FIRST_SHORTFALL_RATIO = 1.5


def relax_in_parts(program: Program) -> SearchResult | None:
    """A nearly optimal point, by column of the whole program. None proves nothing."""
    upper = program.lp.upper.copy()
    upper[program.kept_shortfalls] = np.inf
    elastic = None if program.lp.lazy else reduce(replace(program.lp, upper=upper), program.network.lp.row_count)
    return _Rounds(program, elastic).run() if elastic else None


class _Rounds:
    """Values and costs are by column of `elastic`, in which any shortfall is allowed."""

    def __init__(self, program: Program, elastic: Reduced) -> None:
        self.program, self.elastic, self.lp = program, elastic, elastic.lp
        self.linking_rows = int(np.count_nonzero(elastic.has_row[: program.network.lp.row_count]))
        self.cluster = np.searchsorted(program.column_starts, np.flatnonzero(elastic.has_column), side="right") - 1
        is_link = np.arange(len(self.lp.row_lower)) < self.linking_rows
        self.links = self.lp.only(is_link, np.ones(len(self.cluster), dtype=bool))
        batch = np.where(self.cluster >= 0, program.column_starts[self.cluster] // BATCH_COLUMNS, -1)
        self.batches = [(batch == each, self.lp.only(~is_link, batch == each)) for each in np.unique(batch[batch >= 0])]

    def run(self) -> SearchResult | None:
        prices = self._merit_order_prices()
        if prices is None or (values := self._best_apart(self._net_cost(MARKUP * prices))) is None:
            return None
        shortfalls, shortfall_cost = self._shortfalls(prices)
        is_freed, basis, bound = np.zeros(self.program.columns("is_on").shape, dtype=bool), None, -np.inf
        for _ in range(MOST_ROUNDS):
            cost = self.lp.cost.copy()
            cost[shortfalls] = np.minimum(cost[shortfalls], shortfall_cost)
            if not (solved := self._solve_part(cost, values, is_freed, basis)):
                return None
            point, prices, basis = solved
            values, net_cost = point.values, self._net_cost(prices)
            if (wanted := self._best_apart(net_cost)) is None:
                return None
            gain = np.bincount(self.cluster + 1, net_cost * (values - wanted), len(self.program.blocks) + 1)[1:]
            bound = max(bound, point.objective - gain.sum())
            if np.any((values > 1e-7) & (cost < self.lp.cost)):
                shortfall_cost = 2 * shortfall_cost
            elif self.lp.rise(point.objective, bound) < CLOSE_GAP:
                return SearchResult(replace(point, values=self.elastic.expand(values)), bound)
            is_freed = self._most_gainful(values, wanted, gain.astype(float))
        return None

    def _merit_order_prices(self) -> Floats | None:
        """With none of the clusters' own rows."""
        simplex = Simplex(self.links)
        return simplex.row_duals() if simplex.solve() else None

    def _net_cost(self, prices: Floats) -> Floats:
        """Of the clusters' columns: the cost, less what it earns."""
        links = self.links
        earned = np.bincount(links.column, links.value * prices[links.row], len(links.cost))
        return np.where(self.cluster >= 0, links.cost - earned, 0)

    def _best_apart(self, net_cost: Floats) -> Floats | None:
        values = np.zeros(len(net_cost))
        for columns, lp in self.batches:
            if not (point := Simplex(replace(lp, cost=net_cost[columns])).solve()):
                return None
            values[columns] = point.values
        return values

    def _shortfalls(self, prices: Floats) -> tuple[Ints, Floats]:
        """Their columns, and what each costs at first."""
        network, by_row = self.program.network, np.zeros(len(self.elastic.has_row))
        by_row[np.flatnonzero(self.elastic.has_row)[: self.linking_rows]] = prices
        price = np.max(by_row[network.power.rows.positions] / network.hours, initial=TYPICAL_PER_MWH / 4)
        columns = self.elastic.positions(np.vstack(list(network.shortfalls.values())))
        cost = np.broadcast_to(FIRST_SHORTFALL_RATIO * price * network.hours, columns.shape)
        return columns[columns >= 0], cost[columns >= 0]

    def _solve_part(
        self, cost: Floats, values: Floats, is_freed: Bools, basis: Basis | None
    ) -> tuple[Point, Floats, Basis] | None:
        """With the other counts held at `values`, unless they are near a fraction. Its point, prices and basis."""
        is_open = is_freed | highest_within(fractions(self._counts(values)) > 0, REACH_H)
        is_held = held_counts(self.program, is_open)[self.elastic.has_column]
        part = reduce(replace(self.lp, cost=cost).holding(is_held, values), self.linking_rows)
        if part is None:
            return None
        simplex = Simplex(part.lp, part.narrowed(basis))
        if not (point := simplex.solve()):
            return None
        prices = np.zeros(len(part.has_row))
        prices[part.has_row] = simplex.row_duals()
        whole = replace(point, values=part.expand(point.values))
        return whole, prices[: self.linking_rows], part.widened(simplex.basis(point))

    def _most_gainful(self, values: Floats, wanted: Floats, gain: Floats) -> Bools:
        """By cluster and period: the counts that want to change, of the clusters that gain most per MWh."""
        clusters = self.program.clusters
        changes = highest_within(np.abs(self._counts(wanted) - self._counts(values)) > 1e-6, 1)
        periods = changes.sum(axis=1)
        order = np.argsort(-gain / (clusters.total(self.program.window.fleet.max_mw) * periods).clip(1), kind="stable")
        changes[order[np.cumsum(periods[order]) - periods[order] >= FREED_SHARE * changes.size]] = False
        return changes

    def _counts(self, values: Floats) -> Floats:
        return self.elastic.expand(values)[self.program.columns("is_on")]
