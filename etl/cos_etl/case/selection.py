"""What the filters of a limit's term select."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cos_etl.tables.rows import Row, Tables


class Candidate(NamedTuple):
    """Something that has a quantity."""

    table: str
    item: str
    zone: str | None
    label: str | None  # what `class` selects it by
    size_mw: float  # 0 if the solver cannot change it
    per_factor: float = 1.0
    far_zone: str | None = None  # where its flow goes


def candidates(tables: Tables, quantity: str) -> list[Candidate]:
    return list(_candidates(tables, quantity))


def selected(term: Row, among: list[Candidate]) -> list[Candidate]:
    """A flow into the term's zone counts negatively."""
    found = [each for each in among if term["item"] in (None, *names_of(each)) and term["class"] in (None, each.label)]
    zone = term["zone"]
    if zone is None:
        return found
    return [
        each if each.zone == zone else each._replace(per_factor=-each.per_factor)
        for each in found
        if (each.zone == zone) != (each.far_zone == zone)
    ]


def names_of(candidate: Candidate) -> tuple[str, ...]:
    """A unit also answers to the name of the row whose count made it."""
    if candidate.table != "units" or not candidate.item:
        return (candidate.item,)
    return candidate.item, re.sub(r"#\d+$", "", candidate.item)


def _candidates(tables: Tables, quantity: str) -> Iterator[Candidate]:
    city_zone, bus_zone = ({row[key]: row["zone"] for row in tables[name]} for name, key in _PLACES)
    stores = [row for row in tables["storage"] if row["kind"] != "heat"]
    if quantity in ("power", "on", "committed", "headroom", "footroom", "co2"):
        for unit in tables["units"]:
            per_factor = (unit["max_mw"] or 0.0) if quantity == "committed" else 1.0
            yield Candidate("units", unit["unit"], unit["zone"], unit["class"], unit["max_mw"], per_factor)
    if quantity == "co2":
        yield from (Candidate("cities", row["city"], row["zone"], "boiler", 0) for row in tables["cities"])
    if quantity in ("hydro", "headroom", "footroom"):
        plants = (row for row in tables["hydro"] if quantity == "hydro" or row["holds_reserve"])
        yield from (Candidate("hydro", row["plant"], row["zone"], "hydro", row["capacity_mw"]) for row in plants)
    if quantity in ("charge", "discharge", "headroom"):
        yield from (Candidate("storage", row["storage"], row["zone"], row["kind"], row["power_mw"]) for row in stores)
    if quantity.removeprefix("curtailed_") in ("wind", "solar"):
        sites = (row for row in tables["sites"] if quantity.endswith(row["technology"] or "?"))
        yield from (Candidate("sites", row["site"], row["zone"], row["class"], row["capacity_mw"]) for row in sites)
    if quantity == "load":
        yield from (Candidate("zones", row["zone"], row["zone"], "fixed", 0) for row in tables["zones"])
        for row in tables["heaters"]:
            yield Candidate("heaters", row["heater"], city_zone.get(row["city"]), row["kind"], row["power_mw"])
        for row in tables["flexible_loads"]:
            yield Candidate("flexible_loads", row["load"], row["zone"], "flexible", row["max_mw"])
    if quantity == "flow":
        for row in tables["ties"]:
            yield Candidate("ties", row["tie"], row["from_zone"], "tie", row["forward_mw"], far_zone=row["to_zone"])
        for row in tables["branches"]:
            near, far = bus_zone.get(row["from_bus"]), bus_zone.get(row["to_bus"])
            yield Candidate("branches", row["branch"], near, row["kind"], row["rating_mw"] or 0, far_zone=far)
    if quantity in ("import", "export"):
        for row in tables["markets"]:
            size_mw = max(row["import_mw"] or 0, row["export_mw"] or 0, 1)
            yield Candidate("markets", row["market"], row["zone"], "market", size_mw)
        yield from (Candidate("exports", row["export"], row["zone"], "scheduled", 0) for row in tables["exports"])


_PLACES = (("cities", "city"), ("buses", "bus"))
