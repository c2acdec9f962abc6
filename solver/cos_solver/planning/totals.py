"""What a schedule costs and emits."""

from dataclasses import dataclass

import numpy as np

from cos_solver.schedule import Schedule
from cos_solver.system import System


@dataclass(frozen=True)
class Totals:
    co2_t: float
    total_cost: float
    co2_series_cost: float  # the part of the CO2's cost that its constant price leaves out
    import_co2_t: float
    flexible_load_value: float

    @classmethod
    def of(cls, system: System, schedule: Schedule) -> "Totals":
        hours, prices = np.searchsorted(system.time, schedule.time), system.fuel_prices
        co2_t = np.array([unit.co2_t_per_fuel_t for unit in system.units]) @ schedule.fuel_t
        cost = schedule.cost.sum() + (system.storage.each("cost_per_mwh") * schedule.discharge_mw).sum()
        for city, heat_mw in zip(system.cities.items, schedule.boiler_mw, strict=True):
            fuel_t = heat_mw * city.boiler_fuel_t_per_mwh
            co2_t += fuel_t * city.co2_t_per_fuel_t
            cost += heat_mw.sum() * city.boiler_cost_per_mwh + fuel_t @ prices.paid_per_t(city, system.hours)[hours]
        trades = zip(system.markets.price_per_mwh, schedule.net_import_mw, strict=True)
        return cls(
            co2_t=co2_t.sum(),
            total_cost=cost + sum(price[hours] @ power_mw for price, power_mw in trades),
            co2_series_cost=sum(price[hours] @ co2_t for price in prices.co2_per_t),
            import_co2_t=(system.markets.each("co2_t_per_mwh") * schedule.net_import_mw.clip(0)).sum(),
            flexible_load_value=np.nansum(system.flexible_loads.each("value_per_mwh") * schedule.flexible_mw),
        )
