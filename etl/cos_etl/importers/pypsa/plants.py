"""Sorts all that is attached to a network's buses into the case's tables."""

import numpy as np

from cos_etl.importers.draft import Place
from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.fuels import Fuels
from cos_etl.importers.pypsa.generators import Generators
from cos_etl.importers.pypsa.heat import add_city, add_heater
from cos_etl.importers.pypsa.layout import ONE_PORT, Layout
from cos_etl.importers.pypsa.stores import Where, add_storage_unit, add_store
from cos_etl.importers.pypsa.totals import limit_air
from cos_etl.importers.pypsa.units import add_unit
from cos_etl.importers.pypsa.work import Work


def load_mw(work: Work, layout: Layout, bus: str) -> np.ndarray:
    loads = (-load.get("sign", -1) * load.series("p_set", 0) for load in layout.at(bus, "loads"))
    return sum(loads, np.zeros(len(work.draft.times)))


def add_plants(work: Work, layout: Layout, place_of: dict[str, Place]) -> None:
    fuels = Fuels(work, layout)
    generators = Generators(work, fuels)
    for bus, place in place_of.items():
        for generator in layout.at(bus, "generators"):
            generators.add(generator, place)
    generators.price_curtailment()
    _add_conversions(work, layout, fuels, place_of)
    fuels.limit_supplies()
    wheres: dict[str, Where] = {bus: place._asdict() for bus, place in place_of.items()}
    wheres |= {bus: {"city": bus} for bus in layout.heat}
    for bus, where in wheres.items():
        for unit in layout.at(bus, "storage_units"):
            add_storage_unit(work, unit, where)
        for store in layout.at(bus, "stores"):
            add_store(work, store, where)
    for linked in layout.linked_stores:
        add_store(work, linked.store, wheres[linked.host], linked)
    _drop_other_carriers(work, layout, fuels, limit_air(work, layout))


def _add_conversions(work: Work, layout: Layout, fuels: Fuels, place_of: dict[str, Place]) -> None:
    boilers = {bus: list(map(Conversion.of_generator, layout.at(bus, "generators"))) for bus in layout.heat}
    # A city is in the zone that its heaters draw from.
    zone_of: dict[str, str] = {}
    for link in sorted(layout.conversions, key=lambda link: not link.takes.keys() & place_of.keys()):
        if layout.is_branch(link):
            continue
        powers, cities = ([bus for bus in link.gives if bus in kind] for kind in (place_of, layout.heat))
        source = next(iter(link.takes)) if len(link.takes) == 1 and len(powers) < 2 > len(cities) else None
        if not link.component.capacity() or link.high.max() <= 0:
            work.drop("links with no capacity", link.component)
            continue
        if source in place_of and len(link.gives) == len(cities) == 1:
            place = place_of[source]
            is_there = zone_of.setdefault(cities[0], place.zone) == place.zone
            work.lose("the zone of heaters, which draw from their city's", link.component, not is_there)
            add_heater(work, link, place if is_there else Place(zone_of[cities[0]]))
        elif source and fuels.is_supplied(source) and powers:
            add_unit(work, fuels, link, powers[0], place_of[powers[0]], cities[0] if cities else None)
            zone_of |= {city: place_of[powers[0]].zone for city in cities if city not in zone_of}
        elif source and fuels.is_supplied(source) and cities:
            boilers[cities[0]].append(link)
        else:
            work.drop("links that are no line, plant, boiler, heater or charger of one store", link.component)
            continue
        work.lose("the backward flow of plants and heaters", link.component, link.low.min() < 0)
        work.lose(
            "what plants make besides power, heat and CO2", link.component, link.gives.keys() & layout.others.keys()
        )
    for bus, sources in boilers.items():
        zone = zone_of.get(bus, next(iter(place_of.values())).zone)
        add_city(work, fuels, bus, zone, load_mw(work, layout, bus), sources)


def _drop_other_carriers(work: Work, layout: Layout, fuels: Fuels, air: Component | None) -> None:
    supplies = {air, *(source for bus in fuels.burnt() for source in fuels.sources(bus))}
    for bus in (*layout.others, *layout.air):
        for each in (each for kind in ONE_PORT for each in layout.at(bus, kind) if each not in supplies):
            work.drop(f"{each.kind.replace('_', ' ')} of carriers other than power, heat and the fuel of plants", each)
