"""Buses: each island of them balances, and what they inject decides the flows.

What a zone injects at no bus of its own is spread over its buses.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cos_solver.algebra import Linear, Rows
from cos_solver.arrays import Floats
from cos_solver.components.branches import Arrangements, Branches
from cos_solver.components.component import Component
from cos_solver.components.network import Balance, Network
from cos_solver.components.ratings import Ratings
from cos_solver.cuts import Priced


@dataclass(frozen=True)
class Bus:
    name: str
    zone: int
    spread_share: float


@dataclass(frozen=True)
class Buses(Component[Bus]):
    own_load_mw: Floats  # The parts of its zone's load, and exports, that are not spread.
    own_export_mw: Floats

    stem = key = "bus"
    # `blocking_branch` counts from 1: the branch whose rating lowers the bus's price most.
    results = ("bus_price", "bus_price_penalty", "bus_unserved_mw", "bus_surplus_mw", "angle", "blocking_branch")

    def add_to(self, network: Network) -> None:
        zone, own = self.positions("zone"), len(network.has_buses) + np.arange(len(self))
        network.move(network.periods.mean(self.own_load_mw + self.own_export_mw), own, zone)
        # A shortfall is spread like the load, unless its zone has several islands.
        is_placed = np.zeros((len(network.has_buses), len(network.periods)), dtype=bool)
        for periods, grid in self._arrangements(network):
            islands = np.bincount(np.unique([zone, grid.island], axis=1)[0], minlength=len(is_placed))
            is_placed[:, periods] = islands[:, None] > 1
        for name, ends in (("unserved", (zone, own)), ("surplus", (own, zone))):
            part = network.variables(self, upper=np.where(is_placed[zone], np.inf, 0))
            network.apportion(network.expression(name), part, zone, is_placed)
            network.move(part, *ends)
            network.report(**{f"bus_{name}_mw": part * network.may_fall_short})

    def close(self, network: Network) -> None:
        zone, rows, branches = self.positions("zone"), network.power.rows.positions, network.kinds["branches"]
        own_rows, arrangements = rows[len(network.has_buses) :], self._arrangements(network)
        unplaced = network.lp.sums(rows[np.flatnonzero(network.has_buses)])[network.has_buses.cumsum()[zone] - 1]
        injection = network.lp.sums(own_rows) + self.each("spread_share") * unplaced
        for periods, grid in arrangements:
            islands = network.lp.rows((grid.islands, len(periods)), 0, 0)
            network.lp.add(islands.positions[grid.island], injection[:, periods])
        network.report(bus_price=Rows(own_rows), bus_price_penalty=Rows(own_rows).penalty_part, injection_mw=injection)
        if not len(branches):
            return
        rating_mw, emergency_mw = map(network.periods.mean, (branches.rating_mw, branches.emergency_mw))
        watched = [injection, network.expression("overload")]
        ratings = network.watch = Ratings(watched, arrangements, rating_mw, emergency_mw if network.is_secure else None)
        if branches.each("is_in_limit").any():
            network.report(limited_flow_mw=_limited_flows(network, branches, arrangements, injection))
        network.finishers.append(partial(self._flows_and_prices, branches, ratings))

    def _arrangements(self, network: Network) -> Arrangements:
        return network.kinds["branches"].arrangements(len(self), network.periods)

    def _flows_and_prices(
        self, branches: Branches, ratings: Ratings, results: dict[str, Floats], priced: Priced
    ) -> None:
        injection_mw, is_dc = results["injection_mw"], branches.is_dc
        flow_mw, price, penalty = np.zeros((3, *ratings.rating_mw.shape))
        angle, island = np.zeros(injection_mw.shape), np.zeros(injection_mw.shape, dtype=np.int64)
        for periods, grid in ratings.arrangements:
            angle[:, periods], island[:, periods] = grid.angles(injection_mw[:, periods]), grid.island[:, None]
            flow_mw[:, periods] = grid.flows_mw(injection_mw[:, periods])
        flow_mw[is_dc] = results["link_mw"]
        blocking, fall = np.zeros((2, *injection_mw.shape))

        def blame(branch: int, period: int, lowered: Floats) -> None:
            is_worse = lowered > fall[:, period] + 1e-9
            blocking[is_worse, period], fall[is_worse, period] = branch + 1, lowered[is_worse]

        sending, receiving = branches.positions("from_bus"), branches.positions("to_bus")
        if binding := np.flatnonzero(priced.saving > 0).tolist():
            keys = [priced.keys[at] for at in binding]
            for at, (period, branch, *_), shares in zip(binding, keys, ratings.shares(keys), strict=True):
                price[branch, period] += priced.saving[at]
                penalty[branch, period] += priced.penalty_saving[at]
                # Against a MW that the island's importing buses take.
                is_joined = island[:, period] == island[sending[branch], period]
                taken_mw = is_joined * ((-injection_mw[:, period]).clip(0) + 1e-9)
                blame(branch, period, is_joined * priced.saving[at] * (shares - shares @ taken_mw / taken_mw.sum()))
        rise, penalty_rise = (results[name][receiving] - results[name][sending] for name in self.results[:2])
        is_full = is_dc[:, None] & (rise * flow_mw > 0)
        price, penalty = price + is_full * np.abs(rise), penalty + is_full * np.sign(rise) * penalty_rise
        for branch, period in np.argwhere(is_full & (island[sending] != island[receiving])).tolist():
            source = (sending if flow_mw[branch, period] > 0 else receiving)[branch]
            blame(branch, period, (island[:, period] == island[source, period]) * price[branch, period])
        results |= {"branch_flow_mw": flow_mw, "branch_price": price, "branch_price_penalty": penalty}
        results |= {"angle": angle, "blocking_branch": blocking}


def _limited_flows(network: Network, branches: Branches, arrangements: Arrangements, injection: Linear) -> Linear:
    """By branch, and right for those that an operating limit counts."""
    is_counted = branches.each("is_in_limit")[:, 0] > 0
    counted, place = np.flatnonzero(is_counted), np.where(is_counted, is_counted.cumsum() - 1, -1)
    balance = Balance()
    balance.add(place[branches.is_dc], network.expression("link_mw"))
    flows = network.total(balance, counted)
    for periods, grid in arrangements:
        loading = injection[:, periods][None] * grid.shares(counted)[:, :, None]
        network.lp.add(np.broadcast_to(balance.rows.positions[:, None, periods], loading.shape), loading)
    return flows[place.clip(0)]
