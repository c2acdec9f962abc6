"""Generators on electric buses, as sites, run-of-river plants, markets or units."""

import re

import numpy as np

from cos_etl.importers.draft import Place
from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.fuels import UNCOUNTED_CO2, Fuels, carrier_co2_t_per_mwh
from cos_etl.importers.pypsa.units import add_unit
from cos_etl.importers.pypsa.work import Term, Work, varies

# Whole words, so that Swindon has no wind and a turbine burning hydrogen no water.
TECHNOLOGIES = {
    "solar": re.compile(r"\b(solar(farm|park|pv|power)?|(rooftop|roof|utility)?pv|csp|photovoltai[ck]s?)\b"),
    "wind": re.compile(r"\b(on|off)?(shore)?wind(on|off)?(shore|farm|park|power|turbine|energy|kraft)?s?\b"),
    "hydro": re.compile(r"\b(hydro(power|electric)?|ror|river|runofriver|phs|pump(ed|s)?)\b"),
}


def named_technology(component: Component) -> str | None:
    """By its carrier, or with none by its name."""
    label = component.get("carrier", component.name)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", label).lower()
    return next((name for name, pattern in TECHNOLOGIES.items() if pattern.search(words)), None)


class Generators:
    def __init__(self, work: Work, fuels: Fuels) -> None:
        self._work, self._fuels = work, fuels
        self._offers: dict[str, dict[Component, np.ndarray]] = {"wind": {}, "solar": {}}

    def add(self, generator: Component, place: Place) -> None:
        work, plant, bus = self._work, Conversion.of_generator(generator), generator.get("bus")
        capacity_mw = plant.capacity_mw(work) * plant.gives[bus][0]
        low_mw, high_mw = capacity_mw * plant.low, capacity_mw * plant.high
        if not capacity_mw > 0 or not (low_mw.any() or high_mw.any()):
            work.drop("generators with no capacity", generator)
        elif low_mw.min() < 0:
            _add_market(work, plant, place, low_mw, high_mw)
        elif (technology := _technology(work, plant)) is None:
            add_unit(work, self._fuels, plant, bus, place)
        elif technology == "hydro":
            _add_run_of_river(work, plant, place, low_mw, high_mw)
            work.lose(UNCOUNTED_CO2, generator, carrier_co2_t_per_mwh(generator))
        else:
            work.lose(UNCOUNTED_CO2, generator, carrier_co2_t_per_mwh(generator))
            work.draft.add_site(
                generator.name, place, technology, capacity_mw, high_mw, low_mw, generator.get("carrier")
            )
            work.output[generator] = [Term(technology, generator.name, 1 / plant.gives[bus][0])]
            self._offers[technology][generator] = plant.cost_per_mwh

    def price_curtailment(self) -> None:
        """Once all are added. A site has no cost, but a technology's one negative offer is a penalty on curtailment."""
        for technology, offers in self._offers.items():
            prices = np.unique(np.concatenate([np.zeros(0), *offers.values()]))
            what = "the marginal cost of wind and solar"
            if len(prices) == 1 and prices[0] < 0:
                penalties = self._work.draft.settings.setdefault("penalties", {})
                penalties[f"{technology}_curtailment_per_mwh"] = -float(prices[0])
                what = "the earnings from negative offers of wind and solar, which steer but are no part of the cost"
            for generator, own in offers.items():
                self._work.lose(what, generator, own.any())


def _technology(work: Work, plant: Conversion) -> str | None:
    """None for a unit. A name alone is not believed of a plant with a steady limit and a cost."""
    generator, named = plant.component, named_technology(plant.component)
    if generator.get("committable", False) or generator.curve("marginal_cost"):
        return None
    is_free, is_variable = not plant.cost_per_mwh.any(), varies(generator.series("p_max_pu", 1))
    if named == "hydro":
        return named if is_variable and is_free else None
    if named:
        return named if generator.get("carrier") or is_variable or is_free else None
    if is_variable and is_free and not carrier_co2_t_per_mwh(generator):
        work.lose("the technology of free variable generators, which count as wind", generator)
        return "wind"
    return None


def _add_run_of_river(work: Work, plant: Conversion, place: Place, low_mw: np.ndarray, high_mw: np.ndarray) -> None:
    name, must_take = work.name_in("hydro", plant.component.name), np.array_equal(low_mw, high_mw)
    work.draft.add_run_of_river(name, place, 0, high_mw, may_spill=not must_take)
    work.output[plant.component] = [Term("hydro", name)]
    if low_mw.any() and not must_take:
        work.limit_hours(f"{name} minimum", "at_least", low_mw, [Term("hydro", name)])


def _add_market(work: Work, plant: Conversion, place: Place, low_mw: np.ndarray, high_mw: np.ndarray) -> None:
    """A generator that can take power buys it at its marginal cost."""
    generator, name = plant.component, plant.component.name
    (rate,) = plant.gives.values()
    price_per_mwh, limits_mw = plant.cost_per_mwh / rate, {"import": high_mw.clip(0), "export": (-low_mw).clip(0)}
    prices = work.series_if_varying(f"price market {name}", price_per_mwh)
    row = {"price_per_mwh": None if prices else price_per_mwh[0], "price_series": prices}
    for way, limit_mw in limits_mw.items():
        row |= {f"{way}_mw": limit_mw.max(), f"{way}_series": work.series_if_varying(f"{way} {name}", limit_mw)}
    work.draft.add("markets", market=name, **place._asdict(), **row)
    work.output[generator] = [Term("import", name, plant.direction / rate[0])]
    if low_mw.max() > 0:
        work.limit_hours(f"{name} minimum", "at_least", low_mw, [Term("import", name)])
    if high_mw.min() < 0:
        work.limit_hours(f"{name} maximum", "at_most", high_mw, [Term("import", name)])
    emits = carrier_co2_t_per_mwh(generator)
    work.lose("the CO2 of generators that can also take power, which became markets", generator, emits)
