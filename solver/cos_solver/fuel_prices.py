"""The prices of fuel and CO2 that change over a case. Constant ones are in each unit's and boiler's own costs."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from cos_solver.arrays import Floats, no_rows
from cos_solver.options import Objective


class Burner(Protocol):
    @property
    def fuel_price_row(self) -> int | None: ...

    @property
    def co2_t_per_fuel_t(self) -> float: ...


@dataclass(frozen=True)
class FuelPrices:
    """By row and hour."""

    fuel_per_t: Floats = field(default_factory=no_rows)  # a row for each fuel whose price changes
    co2_per_t: Floats = field(default_factory=no_rows)  # one row, or none

    def vary_for(self, burner: Burner) -> bool:
        return burner.fuel_price_row is not None or bool(len(self.co2_per_t) and burner.co2_t_per_fuel_t)

    def paid_per_t(self, burner: Burner, hours: int) -> Floats:
        """By hour, for the fuel alone."""
        return np.zeros(hours) if burner.fuel_price_row is None else self.fuel_per_t[burner.fuel_price_row]

    def weight_per_t(self, burner: Burner, objective: Objective, hours: int) -> Floats:
        """By hour: what a tonne of its fuel counts for, beyond the constant prices."""
        co2 = burner.co2_t_per_fuel_t * self.co2_per_t[0] if len(self.co2_per_t) else 0.0
        return objective.per_money * (self.paid_per_t(burner, hours) + co2)
