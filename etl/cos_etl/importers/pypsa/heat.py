"""Heat buses, as cities with their boilers and heaters."""

from typing import Any

import numpy as np

from cos_etl.importers.draft import Place
from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.fuels import Fuels
from cos_etl.importers.pypsa.work import Term, Work, varies


def add_city(work: Work, fuels: Fuels, bus: str, zone: str, load_mw: np.ndarray, sources: list[Conversion]) -> None:
    """`sources` are its generators, and the links that make only heat from a fuel."""
    boilers: list[tuple[Conversion, np.ndarray]] = []
    for source in sources:
        high_mw = source.capacity_mw(work) * source.gives[bus] * source.high
        if source.low.min() < 0:
            work.lose("ways to dump or sell heat", source.component)
        if high_mw.max() <= 0:
            work.dropped.add(source.component)
        elif source.component.kind == "generators" and varies(high_mw) and not source.cost_per_mwh.any():
            load_mw = load_mw - high_mw.clip(0, load_mw.clip(0))
            work.lose("free variable heat beyond the load, which cannot be stored", source.component)
        else:
            work.lose("the least output of boilers", source.component, source.low.max() > 0)
            boilers.append((source, high_mw))
    heat_series = work.series(f"heat {bus}", load_mw)
    work.draft.add("cities", city=bus, zone=zone, heat_series=heat_series, **_boilers(work, fuels, bus, boilers))
    # PyPSA lets boilers compete with CHP on cost.
    work.draft.settings.setdefault("penalties", {})["boiler_heat_per_mwh"] = 0.0


def _boilers(work: Work, fuels: Fuels, bus: str, boilers: list[tuple[Conversion, np.ndarray]]) -> dict[str, Any]:
    """A city has one cost for all its boilers."""
    if not boilers:
        return {"boiler_mw": 0.0}
    cheapest = min((boiler for boiler, _ in boilers), key=lambda boiler: fuels.mean_cost_per_mwh(boiler, bus))
    capacity_mw = 0.0
    for boiler, high_mw in boilers:
        is_dearer = fuels.mean_cost_per_mwh(boiler, bus) > fuels.mean_cost_per_mwh(cheapest, bus)
        work.lose("the cost of a city's dearer boilers, which cost what its cheapest does", boiler.component, is_dearer)
        capacity_mw += work.mean("the capacity of boilers", boiler.component, high_mw)
        fuels.count_use(boiler, [], boiler.gives[bus])
    burning = fuels.burning(cheapest, cheapest.gives[bus], is_boiler=True)
    return {"boiler_mw": capacity_mw} | {f"boiler_{column}": value for column, value in burning._asdict().items()}


def add_heater(work: Work, link: Conversion, place: Place) -> None:
    (power,), ((city, heat),) = link.takes.values(), link.gives.items()
    name, cop = work.name_in("heaters", link.component.name), heat / power.clip(1e-9)
    low_mw, high_mw = (link.capacity_mw(work) * power * share.clip(0) for share in (link.low, link.high))
    if varies(cop) or cop[0] > 1:
        kind = {"kind": "heat_pump", "cop_series": work.series(f"COP {name}", cop)}
    else:
        kind = {"kind": "electric_boiler", "efficiency": cop[0]}
    work.draft.add("heaters", heater=name, city=city, bus=place.bus, power_mw=high_mw.max(), **kind)
    if varies(high_mw):
        work.limit_hours(f"{name} maximum", "at_most", high_mw, [Term("load", name)])
    if low_mw.any():
        work.limit_hours(f"{name} minimum", "at_least", low_mw, [Term("load", name)])
