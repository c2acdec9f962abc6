"""The capacities that a plan can vary: how each changes a system, and what one more MW of it saves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.planning.relaxed import Relaxed
from cos_solver.system import System

STORE_SIZES = ("charge_mw", "energy_mwh", "initial_mwh", "final_mwh")


@dataclass(frozen=True)
class Capacity(ABC):
    name: str
    technology: str
    existing_mw: float
    positions: tuple[int, ...]  # of its zones, or of its one store, heater or city

    @property
    def position(self) -> int:
        return self.positions[0]

    @abstractmethod
    def built(self, system: System, size_mw: float) -> System:
        """The system with this capacity at another size."""

    @abstractmethod
    def saving_per_mw(self, solved: Relaxed) -> float:
        """What one more MW takes off the relaxed objective, by its duals."""


@dataclass(frozen=True)
class Renewable(Capacity):
    """Eq. 14–15: the wind or solar sites of some zones, which keep their proportions. Arrays are by those zones."""

    scale: float  # the case's own factor on `sites_mw`
    sites_mw: Floats
    capacity_factor: Floats
    must_take_share: Floats
    reserve_share: Floats  # upward reserve needed for each MW available

    def scale_at(self, size_mw: float) -> float:
        return self.scale * (size_mw / self.existing_mw)

    def built(self, system: System, size_mw: float) -> System:
        rows, available_mw = list(self.positions), self.sites_mw * self.scale_at(size_mw) * self.capacity_factor
        names = (f"{self.technology}_available_mw", f"{self.technology}_must_take_mw", "reserve_up_mw")
        available, must_take, reserve = arrays = [getattr(system.zones, name).copy() for name in names]
        reserve[rows] += self.reserve_share * (_as_prepared(available_mw) - available[rows])
        available[rows] = _as_prepared(available_mw)
        must_take[rows] = _as_prepared(available_mw * self.must_take_share)
        zones = replace(system.zones, **dict(zip(names, arrays, strict=True)))
        if system.forecast is None:
            return replace(system, zones=zones)
        expected, factor = system.forecast.zones, size_mw / self.existing_mw
        available, must_take, reserve = arrays = [getattr(expected, name).copy() for name in names]
        reserve[rows] += self.reserve_share * available[rows] * (factor - 1)
        available[rows], must_take[rows] = available[rows] * factor, must_take[rows] * factor
        expected = replace(expected, **dict(zip(names, arrays, strict=True)))
        return replace(system, zones=zones, forecast=replace(system.forecast, zones=expected))

    def saving_per_mw(self, solved: Relaxed) -> float:
        per_mwh = np.array([self._saving_per_mwh(solved, row) for row in range(len(self.positions))])
        per_mwh -= self.reserve_share * solved.schedule.reserve_up_price[list(self.positions)]
        profile = (self.sites_mw * self.capacity_factor)[:, solved.hours] * self.scale_at(1)
        return float((profile * per_mwh).sum())

    def _saving_per_mwh(self, solved: Relaxed, row: int) -> Floats:
        """By hour, in one of its zones: over its farms, if it has any."""
        zone, schedule, farms = self.positions[row], solved.schedule, solved.system.farms
        not_credible = 1 - solved.system.zones.items[zone].credible_share
        used = not_credible * (schedule.reserve_down_price - schedule.reserve_up_price)[zone]
        used += solved.worth(f"{self.technology}_mw", zone)
        unused = solved.worth(f"curtailed_{self.technology}_mw", zone)

        def saving(must_take_share: Floats, if_used: Floats, if_unused: Floats) -> Floats:
            must_take = must_take_share[solved.hours]
            return must_take * if_used + (1 - must_take) * np.maximum(if_used, if_unused)

        parts = [
            farms.zone_share[at, solved.hours]
            * saving(
                farms.must_take_share[at],
                used + solved.price_at(zone, farm.bus) + solved.worth("farm_mw", at),
                unused + solved.worth("farm_curtailed_mw", at),
            )
            for at, farm in enumerate(farms.items)
            if (farm.zone, farm.technology) == (zone, self.technology)
        ]
        return np.sum(parts or [saving(self.must_take_share[row], used + schedule.price[zone], unused)], axis=0)


@dataclass(frozen=True)
class Store(Capacity):
    """A store of power or heat. Its charging power, energy and levels keep their proportion to its discharge."""

    def built(self, system: System, size_mw: float) -> System:
        store, factor = system.storage.items[self.position], size_mw / self.existing_mw
        scaled = {name: size * factor for name in STORE_SIZES if (size := getattr(store, name)) is not None}
        items = _changed(system.storage.items, self.position, discharge_mw=size_mw, **scaled)
        return replace(system, storage=replace(system.storage, items=items))

    def saving_per_mw(self, solved: Relaxed) -> float:
        """All of its limits grow together, so the duals of those limits add up to what it earns at the prices."""
        store, schedule = solved.system.storage.items[self.position], solved.schedule
        output_mw = schedule.discharge_mw[self.position] - schedule.charge_mw[self.position]
        is_paid = solved.options.objective == "cost"
        cost = is_paid * store.cost_per_mwh * schedule.discharge_mw[self.position].sum()
        if store.zone is None:
            return float(output_mw @ schedule.heat_price[store.city] - cost) / store.discharge_mw
        deliverable_mwh = store.discharge_efficiency * schedule.level_mwh[self.position]
        reserve_mw = np.minimum(store.discharge_mw - output_mw, deliverable_mwh)
        reserve_price = schedule.reserve_up_price[store.zone] + solved.worth("store_headroom_mw", self.position)
        earned = output_mw @ solved.price_at(store.zone, store.bus) + reserve_mw @ reserve_price
        for name in ("charge_mw", "discharge_mw"):
            earned += schedule.arrays[name][self.position] @ solved.worth(name, self.position)
        return float(earned - cost) / store.discharge_mw


@dataclass(frozen=True)
class ElectricHeater(Capacity):
    """An electric boiler or heat pump, by its electric input."""

    def built(self, system: System, size_mw: float) -> System:
        items = _changed(system.heaters.items, self.position, power_mw=size_mw)
        return replace(system, heaters=replace(system.heaters, items=items))

    def saving_per_mw(self, solved: Relaxed) -> float:
        system, schedule = solved.system, solved.schedule
        heater = system.heaters.items[self.position]
        value = system.heaters.cop[self.position, solved.hours] * schedule.heat_price[heater.city]
        value += solved.worth("heater_power_mw", self.position)
        return float((value - solved.price_at(system.cities.items[heater.city].zone, heater.bus)).clip(0).sum())


@dataclass(frozen=True)
class Boiler(Capacity):
    """A city's heat-only boilers."""

    def built(self, system: System, size_mw: float) -> System:
        items = _changed(system.cities.items, self.position, boiler_mw=size_mw)
        return replace(system, cities=replace(system.cities, items=items))

    def saving_per_mw(self, solved: Relaxed) -> float:
        cities, prices = solved.system.cities, solved.fleet.steering
        displaces_chp = cities.items[self.position].boiler_mw >= solved.heat_beyond_chp_mw[self.position]
        hourly = cities.boiler_price_per_mwh(prices.objective, solved.system.fuel_prices)[self.position]
        price = np.broadcast_to(hourly, solved.system.hours)[solved.hours] + displaces_chp * prices.boiler_heat
        return float((solved.schedule.heat_price[self.position] - prices.worth * price).clip(0).sum())


def _as_prepared(power_mw: Floats) -> Floats:
    """Rounded as a case's preparation rounds, so that a run at the same capacity finds these very months solved."""
    return np.floor(power_mw * 1e6 + 0.5) / 1e6


def _changed(items: tuple[Any, ...], position: int, **changes: float) -> tuple[Any, ...]:
    return (*items[:position], replace(items[position], **changes), *items[position + 1 :])
