"""Fuels: a generator's carrier, or a bus that links draw from."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.layout import Layout
from cos_etl.importers.pypsa.work import Term, Work, varies

LOWEST_EFFICIENCY = 0.01
UNCOUNTED_CO2 = "the CO2 of wind, solar, hydro and stores, which no total or limit counts"


@dataclass(frozen=True)
class Fuel:
    name: str
    price_per_mwh: np.ndarray
    co2_t_per_mwh: float


class Burning(NamedTuple):
    """The running cost of a unit or boiler, as its columns."""

    cost_per_mwh: float
    fuel: str | None = None
    efficiency: float | None = None


class Fuels:
    def __init__(self, work: Work, layout: Layout) -> None:
        self._work, self._layout = work, layout
        self._names: dict[tuple[str, float, bytes], str] = {}
        # By bus: what units burn of it, and the most that they could in each row. Boilers have no such quantity.
        self._terms: dict[str, list[Term]] = defaultdict(list)
        self._peak_mw: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(work.draft.times)))
        self._has_boilers: set[str] = set()

    def is_supplied(self, bus: str) -> bool:
        return bus in self._layout.others and bool(self.sources(bus))

    def burning(self, plant: Conversion, output: np.ndarray, is_boiler: bool = False) -> Burning:
        """A cost that changes over time becomes part of a fuel's price. `output` is for each MW of its `p`."""
        ((bus, intake),), component = plant.takes.items(), plant.component
        fuel, output = self._fuel(plant, bus), np.where(output > 0, output, output.mean())
        cost_per_mwh = np.zeros(len(output)) if component.curve("marginal_cost") else plant.cost_per_mwh / output
        use = intake / output
        if varies(cost_per_mwh) or (varies(use) and fuel.price_per_mwh.any()) or (is_boiler and cost_per_mwh[0] < 0):
            fuel = replace(fuel, price_per_mwh=(cost_per_mwh + use * fuel.price_per_mwh) / use.mean())
            cost_per_mwh = np.zeros(1)
        if not fuel.price_per_mwh.any() and not fuel.co2_t_per_mwh and not bus:
            return Burning(float(cost_per_mwh[0]))
        is_changing = varies(use) or (not bus and component.curve("efficiency"))
        self._work.lose("how CO2 follows a changing efficiency", component, fuel.co2_t_per_mwh and is_changing)
        efficiency = float(f"{1 / use.mean():.12g}")
        if (stated := min(max(efficiency, LOWEST_EFFICIENCY), 1)) != efficiency:
            fuel = Fuel(fuel.name, stated / efficiency * fuel.price_per_mwh, stated / efficiency * fuel.co2_t_per_mwh)
        return Burning(float(cost_per_mwh[0]), self._name(fuel, component), stated)

    def mean_cost_per_mwh(self, plant: Conversion, bus: str) -> float:
        """Of what it gives to that bus."""
        ((source, intake),) = plant.takes.items()
        cost_per_h = plant.cost_per_mwh + intake * self._fuel(plant, source).price_per_mwh
        return float(cost_per_h.mean() / plant.gives[bus].mean())

    def count_use(self, plant: Conversion, units: list[str], output: np.ndarray) -> None:
        """With no `units`, it is a boiler."""
        ((bus, intake),) = plant.takes.items()
        self._terms[bus] += [Term("power", unit, float(intake.mean() / output.mean())) for unit in units]
        self._peak_mw[bus] += plant.capacity_mw(self._work) * plant.high * intake
        if not units:
            self._has_boilers.add(bus)

    def limit_supplies(self) -> None:
        """Once all that burns them is known."""
        work = self._work
        for bus in filter(None, self._terms):
            terms, generators = self._terms[bus], self._layout.at(bus, "generators")
            stocks = [store for store in self._layout.at(bus, "stores") if _stock_mwh(store)]
            supply_mw = sum(plant.capacity_mw(work) * plant.high for plant in map(Conversion.of_generator, generators))
            for generator in generators:
                low, _ = generator.shares()
                work.lose("the least supply of a fuel, which need not be taken", generator, low.max() > 0)
                work.lose("the sale of a fuel", generator, low.min() < 0 or generator.get("sign", 1) < 0)
            if len(generators) == 1 and bus not in self._has_boilers:
                work.output[generators[0]] = terms
            if (supply_mw >= self._peak_mw[bus]).all():
                continue
            first, stock_mwh = (generators + stocks)[0], sum(map(_stock_mwh, stocks))
            if stock_mwh >= self._peak_mw[bus].mean() * first.network.weights_h("stores").sum():
                continue
            work.lose("what boilers take of a limited supply of fuel", first, bus in self._has_boilers)
            if terms and not self._layout.at(bus, "stores"):
                work.limit_hours(f"{bus} supply", "at_most", np.asarray(supply_mw), terms)
            elif terms and not generators:
                work.limit_total(first, f"{bus} stock", "at_most", stock_mwh, terms)
            else:
                work.lose("the limit on a supply of fuel that also has a store", first)

    def burnt(self) -> list[str]:
        return [bus for bus in self._terms if bus]

    def sources(self, bus: str) -> list[Component]:
        generators = [
            each for each in self._layout.at(bus, "generators") if each.capacity() and each.get("sign", 1) > 0
        ]
        return generators + [store for store in self._layout.at(bus, "stores") if _stock_mwh(store)]

    def _fuel(self, plant: Conversion, bus: str) -> Fuel:
        component, layout = plant.component, self._layout
        if not bus:
            price_per_mwh, carrier = np.zeros(len(plant.high)), component.get("carrier")
            fuel = Fuel(carrier or component.name, price_per_mwh, carrier_co2_t_per_mwh(component))
        else:
            offers = [_offer(source, layout.carriers[bus]) for source in self.sources(bus)]
            fuel = min(offers, key=lambda offer: offer.price_per_mwh.mean())
            for source, offer in zip(self.sources(bus), offers, strict=True):
                is_other = (
                    offer.price_per_mwh != fuel.price_per_mwh
                ).any() or offer.co2_t_per_mwh != fuel.co2_t_per_mwh
                self._work.lose("dearer supplies of a fuel, which cost what its cheapest does", source, is_other)
            if emitted := [rate for other, rate in plant.gives.items() if other in layout.air]:
                co2_t_per_mwh = float(np.mean(sum(emitted) / plant.takes[bus]))
                is_other = bool(fuel.co2_t_per_mwh) and not math.isclose(fuel.co2_t_per_mwh, co2_t_per_mwh)
                self._work.lose("the CO2 of a fuel's carrier, where a link emits another amount", component, is_other)
                fuel = replace(fuel, co2_t_per_mwh=co2_t_per_mwh)
        self._work.lose("negative emissions", component, fuel.co2_t_per_mwh < 0)
        return replace(fuel, co2_t_per_mwh=max(fuel.co2_t_per_mwh, 0))

    def _name(self, fuel: Fuel, user: Component) -> str:
        work, key = self._work, (fuel.name, fuel.co2_t_per_mwh, fuel.price_per_mwh.tobytes())
        if key not in self._names:
            is_taken = fuel.name in self._names.values()
            name = self._names[key] = work.name_in("fuels", f"{fuel.name} for {user.name}" if is_taken else fuel.name)
            series = work.series_if_varying(f"price {name}", fuel.price_per_mwh)
            price = {"price_per_mwh": 0.0 if series else fuel.price_per_mwh[0], "price_series": series}
            work.draft.add("fuels", fuel=name, co2_t_per_mwh=fuel.co2_t_per_mwh, **price)
        return self._names[key]


def _offer(source: Component, bus_carrier: str) -> Fuel:
    price_per_mwh = source.series("marginal_cost", 0)
    if source.kind == "stores":
        return Fuel(bus_carrier, price_per_mwh, carrier_co2_t_per_mwh(source, bus_carrier))
    co2_t_per_mwh = carrier_co2_t_per_mwh(source) / (source.series("efficiency", 1).mean() or 1)
    return Fuel(bus_carrier, price_per_mwh / source.get("sign", 1), co2_t_per_mwh)


def carrier_co2_t_per_mwh(component: Component, usual_carrier: str = "") -> float:
    return Component(component.network, "carriers", component.get("carrier", usual_carrier)).get("co2_emissions", 0.0)


def _stock_mwh(store: Component) -> float:
    """What it can give without being filled."""
    lowest = store.series("e_min_pu", 0)[-1]
    if store.get("e_cyclic", False):
        return 0.0
    if lowest < 0 and store.get("e_nom_extendable", False):
        return math.inf
    return max(store.get("e_initial", 0) - (lowest and lowest * store.capacity("e_nom")), 0)
