"""The `[solve]` and `[penalties]` settings of a case."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, Field

from cos_solver.arrays import Floats

PENALTY_PER_T_CO2 = 100.0


class Section(BaseModel):
    """A group of settings. Unknown keys are errors, and each field's docstring is its entry in the reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)


class SolveOptions(Section):
    """How the hours are solved."""

    method: Literal["fast", "exact", "paper", "relaxed"] = "fast"
    """`fast`: clustered LP and dive. `exact`: MILP by unit. `paper`: its big-M form. `relaxed`: no commitment."""
    gap: float | None = Field(None, ge=0, le=1)
    """Relative gap at which a window's search stops. Default: 0.0001, and for `fast` 0.005 where that is cheap."""
    node_limit: int | None = Field(None, ge=1)
    """Branch-and-bound nodes for one search. Default: 200 for `fast`, else 100,000. Time never limits a search."""
    partition: Literal["months", "none"] = "months"
    """`months` solves months (or longer spans) in parallel, and joins them. `none` solves all hours in order."""
    window_hours: int = Field(24, ge=1, le=8784)
    """Hours kept from each window."""
    lookahead_hours: int | None = Field(None, ge=0, le=744)
    """Hours seen beyond the kept ones. Default: 48, or up to 168 where minimum times are longer than a day."""
    overlap_days: int | None = Field(None, ge=0, le=28)
    """Days solved before each month, and dropped, to warm up its state. Default: 5, or 2 in a large, nimble fleet."""
    rollback_days: int = Field(5, ge=0, le=14)
    """How far an infeasible window may reach back."""
    strict: bool = False
    """Stop at a shortfall that rollback cannot cure, instead of pricing and reporting it."""
    objective: Literal["cost", "co2"] = "cost"
    """What is minimised. Under `co2`, prices are in tonnes, and 100 of a stated penalty count as one tonne."""


class Penalties(Section):
    """Prices that steer the solver, per MWh in the case's currency. None is part of `total_cost`.

    Defaults follow the dearest MWh: that of the dearest unit or boiler, plus the highest penalty on waste. The view
    `penalties` gives the values in force.
    """

    wind_curtailment_per_mwh: float = Field(0.0, ge=0)
    """Curtailed wind. Where it equals the solar penalty, the two are curtailed pro rata."""
    solar_curtailment_per_mwh: float = Field(0.0, ge=0)
    """Curtailed solar."""
    hydro_spill_per_mwh: float = Field(0.0, ge=0)
    """Water that is spilled. At equal penalties, water is spilled before wind and solar are curtailed."""
    boiler_heat_per_mwh: float | None = Field(None, ge=0)
    """Boiler heat that available CHP could have supplied. 0 lets boilers compete on cost. Default: 3 dearest MWh."""
    unserved_per_mwh: float | None = Field(None, gt=0)
    """Unserved or surplus power. Kept hours use it only after they are proved infeasible. Default: 200 dearest MWh."""
    heat_shortfall_per_mwh: float | None = Field(None, gt=0)
    """Unserved or surplus heat, on the same terms. Default: 100 dearest MWh."""
    reserve_shortfall_per_mwh: float | None = Field(None, gt=0)
    """Missing reserve, on the same terms. Default: 40 dearest MWh."""
    limit_shortfall_per_mwh: float | None = Field(None, gt=0)
    """A missed operating limit, for each MWh that it would take, on the same terms. Default: 40 dearest MWh."""
    overload_per_mwh: float | None = Field(None, gt=0)
    """Flow above a branch's rating, on the same terms. Default: 40 dearest MWh."""


@dataclass(frozen=True)
class Objective:
    """What money and CO2 count for."""

    per_money: float
    per_t_co2: float
    per_penalty: float

    @classmethod
    def of(cls, co2_price_per_t: float, options: SolveOptions) -> "Objective":
        if options.objective == "co2":
            return cls(0.0, 1.0, 1 / PENALTY_PER_T_CO2)
        return cls(1.0, co2_price_per_t, 1.0)

    @property
    def per_t_co2_abroad(self) -> float:
        """A market's price holds any that its own plants pay for CO2, so only the CO2 objective counts theirs."""
        return 0.0 if self.per_money else self.per_t_co2

    def value(self, cost: ArrayLike, fuel_t: ArrayLike, co2_t_per_fuel_t: Floats | float) -> Floats:
        return self.per_money * np.array(cost) + self.per_t_co2 * co2_t_per_fuel_t * np.array(fuel_t)
