"""Cities: heat load, boilers and the heat balance."""

from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network
from cos_solver.fuel_prices import FuelPrices
from cos_solver.options import Objective


@dataclass(frozen=True)
class City:
    name: str
    zone: int
    boiler_mw: float = inf
    boiler_cost_per_mwh: float = 0.0
    boiler_fuel_t_per_mwh: float = 0.0
    co2_t_per_fuel_t: float = 0.0
    # The share of the heat load that CHP serves before the boilers do.
    chp_share: float = 1.0
    fuel_price_row: int | None = None  # as a unit's


@dataclass(frozen=True)
class Cities(Component[City]):
    heat_load_mw: Floats

    stem = key = "city"
    shortfalls: ClassVar = {
        "heat_unserved_mw": "heat balance (unserved heat)",
        "heat_surplus_mw": "heat balance (surplus)",
    }
    results = ("boiler_mw", *shortfalls, "heat_price", "heat_price_penalty")

    def boiler_price_per_mwh(self, objective: Objective, fuel_prices: FuelPrices) -> Floats:
        """By city and hour, or in one column if no price changes."""
        costs = ("boiler_cost_per_mwh", "boiler_fuel_t_per_mwh", "co2_t_per_fuel_t")
        constant = objective.value(*map(self.each, costs))
        if not any(map(fuel_prices.vary_for, self.items)):
            return constant
        per_t = np.array([fuel_prices.weight_per_t(city, objective, self.heat_load_mw.shape[1]) for city in self.items])
        return constant + self.each("boiler_fuel_t_per_mwh") * per_t

    def beyond_chp_mw(self, chp_capacity_mw: Floats) -> Floats:
        """The heat that boilers give without a penalty."""
        return self.heat_load_mw - np.minimum(self.each("chp_share") * self.heat_load_mw, chp_capacity_mw)

    def add_to(self, network: Network) -> None:
        mean, prices, boiler_mw = network.periods.mean, network.prices, self.each("boiler_mw")
        base_mw = mean(np.minimum(self.beyond_chp_mw(network.chp_capacity_mw), boiler_mw))
        base, extra = network.variables(self, upper=base_mw), network.variables(self, upper=boiler_mw - base_mw)
        price = self.boiler_price_per_mwh(prices.objective, network.fuel_prices)
        network.pay(mean(price) if price.shape[1] > 1 else price, base + extra)
        network.penalise(prices.boiler_heat, extra)
        co2_t_per_mwh = self.each("boiler_fuel_t_per_mwh") * self.each("co2_t_per_fuel_t")
        network.report(boiler_mw=base + extra, boiler_co2_t=co2_t_per_mwh * (base + extra))
        unserved = network.shortfall("heat_unserved_mw", self, prices.heat_shortfall)
        surplus = network.shortfall("heat_surplus_mw", self, prices.heat_shortfall)
        network.heat.add(np.arange(len(self)), base + extra + unserved - surplus - mean(self.heat_load_mw))

    def close(self, network: Network) -> None:
        balance = network.settle(network.heat, self, 0, 0)  # eq. 24
        network.report(heat_price=balance, heat_price_penalty=balance.penalty_part)
