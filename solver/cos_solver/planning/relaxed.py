"""The simulation without commitment. It is a linear program, so its optimum is convex in the capacities."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cos_solver.arrays import Floats, Ints
from cos_solver.components.holder import value_of
from cos_solver.fleet import Fleet
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.system import System

_WASTE_PENALTIES = ("wind_curtailment_per_mwh", "solar_curtailment_per_mwh", "hydro_spill_per_mwh")


def relax(system: System, options: SolveOptions) -> tuple[System, SolveOptions]:
    """Penalties on waste are dropped: the plan's objective has none, and they would count against new capacity."""
    penalties = system.penalties.model_copy(update=dict.fromkeys(_WASTE_PENALTIES, 0.0))
    return replace(system, penalties=penalties), options.model_copy(update={"method": "relaxed"})


@dataclass(frozen=True)
class Relaxed:
    """A solved relaxation."""

    system: System
    options: SolveOptions
    schedule: Schedule

    @cached_property
    def hours(self) -> Ints:
        """Where the schedule's hours lie in the system's."""
        return np.searchsorted(self.system.time, self.schedule.time)

    @cached_property
    def fleet(self) -> Fleet:
        return Fleet(self.system, self.options)

    @cached_property
    def heat_beyond_chp_mw(self) -> Floats:
        """By city and hour: the heat that boilers give without a penalty."""
        return self.system.cities.beyond_chp_mw(self.fleet.chp_capacity_mw(self.system))[:, self.hours]

    def price_at(self, zone: int, bus: int | None) -> Floats:
        """By hour."""
        return self.schedule.price[zone] if bus is None else self.schedule.bus_price[bus]

    def worth(self, result: str, item: int) -> Floats:
        """By hour: what one more MW of an item's result is worth to the operating limits."""
        limits, worth = self.system.limits, np.zeros(self.schedule.hours)
        for at, limit in enumerate(limits.items):
            factor = sum(term.factor for term in limit.terms if (term.result, term.item) == (result, item))
            price = self.schedule.arrays[value_of(limits.level)][at] * limits.is_active[at, self.hours] / limit.per_mw
            worth += price * factor * (-1 if limit.sense == "at_most" else 1)
        return worth

    @property
    def penalties(self) -> float:
        """The part of the program's objective that is neither cost nor CO2."""
        prices, schedule = self.fleet.steering, self.schedule
        return prices.worth * float(
            prices.boiler_heat * (schedule.boiler_mw - self.heat_beyond_chp_mw).clip(0).sum()
            + prices.unserved * (schedule.unserved_mw + schedule.surplus_mw).sum()
            + prices.heat_shortfall * (schedule.heat_unserved_mw + schedule.heat_surplus_mw).sum()
            + prices.reserve_shortfall * (schedule.reserve_up_shortfall_mw + schedule.reserve_down_shortfall_mw).sum()
            + prices.limit_shortfall * schedule.limit_missed_mwh.sum()
            + prices.overload * schedule.overload_mw.sum()
        )
