"""Buses lie in their items' zones, branches can carry a flow, and supply and load are connected."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cos_etl.errors import Problem
from cos_etl.schema.tables import TABLES
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import Row, Tables, grouped, whole

# By table: whether its rows can give power, and whether they can take it. A store does neither for long.
_GIVES_AND_TAKES = {
    **dict.fromkeys(("units", "sites", "hydro"), (True, False)),
    **dict.fromkeys(("heaters", "flexible_loads"), (False, True)),
    **dict.fromkeys(("ties", "exports", "markets"), (True, True)),
    "storage": (False, False),
}


class _Connection(NamedTuple):
    table: str
    row: Row
    column: str
    zone: str | None


def network_problems(tables: Tables, unread: set[str]) -> Iterator[Problem]:
    zone_of = {bus["bus"]: bus["zone"] for bus in tables["buses"]}
    problems = list(_branches(tables))
    for table, row, column, zone in _connections(tables):
        if table == "storage" and row["kind"] == "heat" and row[column]:
            problems.append(row.problem(column, "a heat store is in a city, and has no bus"))
        elif zone and zone_of.get(row[column]) not in (None, zone):
            cause = f"{quoted(row[column])} lies in the zone {quoted(zone_of[row[column]])}, not in {quoted(zone)}"
            problems.append(row.problem(column, cause))
    yield from problems
    ends = {row[end] for row in tables["branches"] for end in ("from_bus", "to_bus")}
    placed = {each.row[each.column] for each in _connections(tables)} - {None}
    is_sound = all(row.is_whole for name in ("zones", "buses") for row in tables[name])
    if zone_of and is_sound and not problems and not unread and ends | placed <= zone_of.keys():
        yield from _loads_with_no_bus(tables)
        yield from _cut_off(tables)


def network_notes(tables: Tables, security: str) -> Iterator[str]:
    buses = grouped(tables["buses"], "zone")
    for zone, rows in buses.items():
        if (total := sum(bus["load_share"] for bus in rows)) and abs(total - 1) > 1e-3:
            yield f"The load shares of the buses of {zone} add up to {total:,.6g}, and are scaled to 1."
    spread = Counter(
        each.table
        for each in _connections(tables)
        if each.row[each.column] is None and len(buses.get(each.zone, ())) > 1
    )
    if spread:
        counts = ", ".join(f"{count:,} in {table}" for table, count in spread.items())
        yield f"Some items in zones with buses name no bus, and are spread over them as the load is: {counts}."
    if security != "none" and not tables["branches"]:
        yield "network.security changes nothing, as the case has no branches."


def _connections(tables: Tables) -> Iterator[_Connection]:
    city_zone = {city["city"]: city["zone"] for city in tables["cities"]}
    for table in TABLES.values():
        for column in (each.name for each in table.columns if each.refers_to == "buses" and table.name != "branches"):
            for row in whole(tables[table.name]):
                zone = city_zone.get(row["city"]) if table.name == "heaters" else row[column.replace("bus", "zone")]
                yield _Connection(table.name, row, column, None if row.values.get("kind") == "heat" else zone)


def _branches(tables: Tables) -> Iterator[Problem]:
    for branch in whole(tables["branches"]):
        rating_mw, is_ac = branch["rating_mw"], branch["kind"] == "ac"
        if branch["from_bus"] == branch["to_bus"]:
            yield branch.problem("to_bus", "is the same bus as from_bus")
        if is_ac and not branch["reactance"]:
            cause = "an AC branch needs a reactance other than 0; join its two buses into one, or give it a small one"
            yield branch.problem("reactance", cause)
        if not is_ac and rating_mw is None and branch["rating_series"] is None:
            yield branch.problem("rating_mw", "a DC link needs a rating")
        if None not in (rating_mw, branch["emergency_mw"]) and branch["emergency_mw"] < rating_mw:
            yield branch.problem("emergency_mw", f"{branch['emergency_mw']:g} is below rating_mw, {rating_mw:g}")
    for outage in whole(tables["branch_outages"]):
        if outage["end"] <= outage["start"]:
            yield outage.problem("end", "must be after start")


def _has_load(zone: Row) -> bool:
    return bool(zone["load_series"] or zone["flat_load_mw"])


def _loads_with_no_bus(tables: Tables) -> Iterator[Problem]:
    buses = grouped(tables["buses"], "zone")
    for zone in filter(_has_load, tables["zones"]):
        own = buses.get(zone["zone"], [])
        if len(own) > 1 and not any(bus["load_share"] for bus in own):
            yield own[0].problem("load_share", f"{quoted(zone['zone'])} has load, so some bus of it needs a share")


def _cut_off(tables: Tables) -> Iterator[Problem]:
    from scipy.cluster.hierarchy import DisjointSet  # slow to load, and few cases have buses

    buses, by_zone = {bus["bus"]: bus for bus in tables["buses"]}, grouped(tables["buses"], "zone")
    joined = DisjointSet(buses)
    for branch in tables["branches"]:
        joined.merge(branch["from_bus"], branch["to_bus"])

    def spread(zone: str | None) -> list[str]:
        own = by_zone.get(zone, [])
        chosen = [bus for bus in own if bus["load_share"]] or [bus for bus in own if bus["load_series"]] or own
        return [bus["bus"] for bus in chosen]

    loaded = [name for name, bus in buses.items() if bus["load_series"]]
    loaded += [bus for zone in filter(_has_load, tables["zones"]) for bus in spread(zone["zone"])]
    giving: dict[str, list[str]] = defaultdict(list)
    taking = {joined[bus] for bus in loaded}
    for table, row, column, zone in _connections(tables):
        gives, takes = _GIVES_AND_TAKES[table]
        for bus in [row[column]] if row[column] else spread(zone):
            giving[joined[bus]] += [bus] * gives
            taking |= {joined[bus]} if takes else set()
    for bus in {joined[bus]: bus for bus in reversed(loaded)}.values():
        if not giving[joined[bus]]:
            yield buses[bus].problem("bus", f"{quoted(bus)} has load, but no path over branches to any supply")
    for island, (bus, *_) in ((island, own) for island, own in giving.items() if own):
        if island not in taking:
            yield buses[bus].problem("bus", f"{quoted(bus)} has supply, but no path over branches to any load")
