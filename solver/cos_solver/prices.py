"""What steers a solve besides the units' own costs. All of it follows those costs, so the currency cannot matter."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.options import Objective

# What the solver calls the typical unit's cost for a MWh, whatever the currency. HiGHS's tolerances suit this size.
TYPICAL_PER_MWH = 32.0
_SIGNIFICANT_BITS = 40


@dataclass(frozen=True)
class Prices:
    """Per MWh, in the solver's own money. One of that is worth `worth` in the objective's unit."""

    worth: float
    objective: Objective
    dearest: float
    wind_curtailment: float
    solar_curtailment: float
    hydro_spill: float
    boiler_heat: float
    unserved: float
    heat_shortfall: float
    reserve_shortfall: float
    limit_shortfall: float
    overload: float

    @property
    def waste(self) -> float:
        return max(self.wind_curtailment, self.solar_curtailment, self.hydro_spill)

    @property
    def missed_level(self) -> float:
        """For a level that a store has to reach: dearer than any unit, and cheaper than load."""
        return min(10 * self.dearest, self.unserved / 2)

    @property
    def broken_limit(self) -> float:
        """For a plant's own limit, which gives way only where nothing else can."""
        return 10 * self.unserved

    def in_objective_unit(self, amount: Any) -> Any:
        """Without the digits that rounding to the solver's money has blurred."""
        exact = np.asarray(amount * self.worth, dtype=float)
        power = 10.0 ** np.floor(10 - np.log10(np.where(exact == 0, 1, np.abs(exact))).clip(-12))
        return np.round(exact * power) / power + 0.0


def rounded(price: Any) -> Floats:
    """Prices that differ only by the rounding errors of a change of currency become equal."""
    mantissa, exponent = np.frexp(price)
    return np.ldexp(np.round(np.ldexp(mantissa, _SIGNIFICANT_BITS)), exponent - _SIGNIFICANT_BITS)
