"""Zones: load, wind and solar, the power balance and reserve."""

from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from cos_solver.algebra import Linear, Rows
from cos_solver.arrays import Bools, Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule


@dataclass(frozen=True)
class Zone:
    name: str
    credible_share: float = 1.0


@dataclass(frozen=True)
class Zones(Component[Zone]):
    load_mw: Floats
    export_mw: Floats
    wind_available_mw: Floats
    solar_available_mw: Floats
    wind_must_take_mw: Floats
    solar_must_take_mw: Floats
    reserve_up_mw: Floats
    reserve_down_mw: Floats

    stem = key = "zone"
    shortfalls: ClassVar = {
        "unserved_mw": "power balance (unserved load)",
        "surplus_mw": "power balance (surplus)",
        "reserve_up_shortfall_mw": "upward reserve",
        "reserve_down_shortfall_mw": "downward reserve",
    }
    results = ("wind_mw", "solar_mw", *shortfalls, "price", "price_penalty", "reserve_up_price", "reserve_down_price")

    def add_to(self, network: Network) -> None:
        mean, here, prices = network.periods.mean, np.arange(len(self)), network.prices
        curtailed_wind = self._curtailed(network, "wind", prices.wind_curtailment)
        curtailed_solar = self._curtailed(network, "solar", prices.solar_curtailment)
        available_mw = self.wind_available_mw + self.solar_available_mw
        used = mean(available_mw) - curtailed_wind - curtailed_solar
        unserved = network.shortfall("unserved_mw", self, prices.unserved)
        surplus = network.shortfall("surplus_mw", self, prices.unserved)
        network.power.add(here, used + unserved - surplus)
        network.report(load_mw=Linear.of(mean(self.load_mw)), unserved=unserved, surplus=surplus)

        # Eq. 10; and the planning paper's eq. 12–13, less the power balance.
        not_credible = (1 - self.each("credible_share")) * used
        price = prices.reserve_shortfall
        network.reserve_up.add(here, network.shortfall("reserve_up_shortfall_mw", self, price) - not_credible)
        network.reserve_down.add(here, network.shortfall("reserve_down_shortfall_mw", self, price) + not_credible)
        network.firm_load_mw = self.load_mw + self.export_mw - self.each("credible_share") * available_mw
        network.import_room_mw, network.scheduled_import_mw = np.zeros(used.shape), np.zeros(self.load_mw.shape)
        if network.sees_extremes:
            network.intake_room.add(here, used - not_credible)

    def close(self, network: Network) -> None:
        periods, here = network.periods, np.arange(len(self))
        # A block's mean hides its peak hour, so it also holds the difference, less what its ties could bring.
        firm_load_mw = network.firm_load_mw - network.scheduled_import_mw
        peak_mw = periods.peak(firm_load_mw) - periods.mean(firm_load_mw)
        is_extreme = (network.hours > 1) & network.sees_extremes
        if is_extreme.any():
            self._hold_for_extremes(network, is_extreme, peak_mw - network.import_room_mw)
        up_mw = periods.mean(self.reserve_up_mw) + (peak_mw - network.import_room_mw).clip(0) * ~is_extreme
        down_mw = periods.mean(self.reserve_down_mw)
        network.power.add(here, -periods.mean(self.load_mw + self.export_mw))
        network.reserve_up.add(here, -up_mw)
        network.reserve_down.add(here, -down_mw)
        holds_up = (up_mw > 0) | (self.each("credible_share") < 1) | is_extreme
        holds_down = (down_mw > 0) | is_extreme
        # Eq. 9. Where there are buses, `Buses` balances each island instead.
        is_open = np.append(network.has_buses, np.ones(len(network.kinds["buses"]), dtype=bool))[:, None]
        nodes = network.settle(network.power, is_open, np.where(is_open, -inf, 0), np.where(is_open, inf, 0))
        balance = Rows(nodes.positions[here])
        network.report(
            price=balance,
            price_penalty=balance.penalty_part,
            reserve_up_price=network.settle(network.reserve_up, self, np.where(holds_up, 0, -inf), inf),
            reserve_down_price=network.settle(network.reserve_down, self, np.where(holds_down, 0, -inf), inf),
        )

    def _hold_for_extremes(self, network: Network, where: Bools, peak_mw: Floats) -> None:
        """Adds to those blocks' reserves what nothing else can give in their highest hour, or take in their lowest."""
        periods, here = network.periods, np.arange(len(self))
        up, down = (network.variables(self, upper=np.where(where, inf, 0)) for _ in range(2))
        network.reserve_up.add(here, -up)
        network.reserve_down.add(here, -down)
        network.supply_room.add(here, up)
        network.settle(network.supply_room, self, np.where(where, peak_mw, -inf), inf)
        demand_mw = self.load_mw + self.export_mw - network.scheduled_import_mw
        lowest_mw = -periods.peak(self.wind_must_take_mw + self.solar_must_take_mw - demand_mw)
        network.intake_room.add(here, down)
        network.settle(network.intake_room, self, np.where(where, periods.mean(demand_mw) - lowest_mw, -inf), inf)

    def _curtailed(self, network: Network, source: str, penalty_per_mwh: float) -> Linear:
        """Eq. 21–22."""
        available_mw = network.periods.mean(getattr(self, f"{source}_available_mw"))
        room_mw = (available_mw - network.periods.mean(getattr(self, f"{source}_must_take_mw"))).clip(0)
        has_farms = np.isin(np.arange(len(self)), network.kinds["farms"].zones_with(source))[:, None]
        room_mw *= ~has_farms
        curtailed = network.variables(self, upper=np.where(has_farms, available_mw, room_mw))
        network.penalise(penalty_per_mwh, curtailed)
        network.dislikes[Rule.LEAST_CURTAILMENT].append(curtailed * network.hours)
        network.shares[Rule.CURTAILMENT_PRO_RATA].append((curtailed.columns, room_mw * (network.hours == 1)))
        network.report(**{f"{source}_mw": available_mw - curtailed, f"curtailed_{source}_mw": curtailed})
        return curtailed
