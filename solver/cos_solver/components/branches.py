"""Branches between buses. A DC link's flow is chosen, and an AC branch's follows from what the buses inject."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule
from cos_solver.periods import Periods
from cos_solver.power_flow import PowerFlow, power_flow

# Hourly arrays must be finite. This rating stands for none.
UNLIMITED_MW = 1e9

# The periods that share each arrangement of the branches.
Arrangements = list[tuple[Ints, PowerFlow]]


@dataclass(frozen=True)
class Branch:
    name: str
    from_bus: int
    to_bus: int
    reactance: float | None = None  # None for a DC link
    is_in_limit: bool = False  # whether an operating limit counts its flow


@dataclass(frozen=True)
class Branches(Component[Branch]):
    rating_mw: Floats
    emergency_mw: Floats
    is_in_service: Floats

    stem = key = "branch"
    shortfalls: ClassVar = {"overload_mw": "rating"}
    results = ("branch_flow_mw", "branch_price", "branch_price_penalty", *shortfalls)

    @property
    def is_dc(self) -> Bools:
        return np.isnan(self.each("reactance"))[:, 0]

    def arrangements(self, buses: int, periods: Periods) -> Arrangements:
        if not len(self):
            return [(np.arange(len(periods)), power_flow(buses, ()))]
        susceptance = np.nan_to_num(1 / self.each("reactance")) * periods.throughout(self.is_in_service > 0)
        ends = self.positions("from_bus").tolist(), self.positions("to_bus").tolist()
        alike: dict[bytes, list[int]] = {}
        for period, column in enumerate(susceptance.T):
            alike.setdefault(column.tobytes(), []).append(period)
        return [
            (np.array(at), power_flow(buses, tuple(zip(*ends, susceptance[:, at[0]].tolist(), strict=True))))
            for at in alike.values()
        ]

    def add_to(self, network: Network) -> None:
        is_dc, rating_mw = self.is_dc, network.periods.mean(self.rating_mw * self.is_in_service)
        forward, backward = (network.variables(rating_mw[is_dc], upper=rating_mw[is_dc]) for _ in range(2))
        ends = np.column_stack([self.positions("from_bus"), self.positions("to_bus")])
        network.move(forward - backward, *(len(network.has_buses) + ends[is_dc].T))
        network.dislikes[Rule.LEAST_FLOW].append((forward + backward) * network.hours)
        network.report(link_mw=forward - backward)
        can_overload = ~is_dc[:, None] & (rating_mw < UNLIMITED_MW)
        overload = network.shortfall("overload_mw", self, network.prices.overload, np.where(can_overload, np.inf, 0))
        network.report(overload=overload)

        zones = network.kinds["buses"].positions("zone")[ends]
        crosses = zones[:, 0] != zones[:, 1]
        np.add.at(network.import_room_mw, zones[crosses], rating_mw[crosses, None])
        for end in zones[crosses].T:
            network.intake_room.add(end, rating_mw[crosses])
