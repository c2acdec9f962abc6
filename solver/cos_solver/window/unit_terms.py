"""The clusters' part in the operating limits."""

from collections import defaultdict
from math import inf

import numpy as np

from cos_solver.algebra import Linear
from cos_solver.arrays import Floats, Ints
from cos_solver.components.network import Network
from cos_solver.fleet import Fleet
from cos_solver.model.compiled import PORTS, CompiledCluster

Entries = tuple[Ints, Ints, Floats]


class UnitTerms:
    """Each quantity that a limit counts is a sum, by cluster and period. `first` has one unit of each cluster."""

    def __init__(self, network: Network, fleet: Fleet, first: Ints) -> None:
        self._network, self._fleet, self._first = network, fleet, first
        self._sums: dict[str, tuple[Ints, Linear]] = {}
        by_quantity = defaultdict(list)
        for cluster, unit in enumerate(first.tolist()):
            for term in fleet.terms[unit]:
                is_capped = term.most_mw < fleet.max_mw[unit] - fleet.shapes[unit].lowest_mw
                by_quantity[term.quantity, is_capped].append((term.limit, cluster, term.factor, term.most_mw))
        for (quantity, is_capped), terms in by_quantity.items():
            limits, clusters, factors, most_mw = map(np.array, zip(*terms, strict=True))
            counted = self._within_reach(quantity, clusters, most_mw) if is_capped else self._sum(quantity)[clusters]
            network.limited.add(limits, counted * factors[:, None])

    def entries(self, blocks: list[CompiledCluster], column_starts: Ints, ports: Entries) -> list[Entries]:
        """Of the sums' rows. `ports` is as in `Program`."""
        found = []
        for quantity, (rows, _) in self._sums.items():
            if quantity in PORTS:
                cluster, port, period = np.unravel_index(ports[0], (len(blocks), len(PORTS), rows.shape[1]))
                own = port == list(PORTS).index(quantity)
                found.append((rows[cluster[own], period[own]], ports[1][own], ports[2][own]))
                continue
            for own_rows, block, start, unit in zip(rows, blocks, column_starts, self._first, strict=True):
                if quantity == "on":
                    found.append((own_rows, start + block.model.columns["is_on"], np.ones(len(own_rows))))
                elif len(self._fleet.co2_t[unit]):
                    co2_t = self._fleet.co2_t[unit] @ block.priced
                    period = block.period_of_column[columns := np.flatnonzero(co2_t)]
                    found.append((own_rows[period], start + columns, co2_t[columns] / self._network.hours[period]))
        return found

    def _sum(self, quantity: str) -> Linear:
        if quantity not in self._sums:
            rows = self._network.lp.rows((len(self._first), len(self._network.periods)), -inf, inf).positions
            self._sums[quantity] = rows, self._network.lp.sums(rows)
        return self._sums[quantity][1]

    def _within_reach(self, quantity: str, clusters: Ints, most_mw: Floats) -> Linear:
        """Terms with the same cluster and reach share a variable."""
        (own, reach_mw), term = np.unique([clusters, most_mw], axis=1, return_inverse=True)
        own, reached = own.astype(np.int64), self._network.variables(own)
        self._network.lp.require(reached - self._sum(quantity)[own], upper=0)
        self._network.lp.require(reached - reach_mw[:, None] * self._sum("on")[own], upper=0)
        return reached[term.ravel()]
