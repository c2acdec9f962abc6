"""Imports the RTS-GMLC test system with its day-ahead series."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft, Place
from cos_etl.importers.network import Branch, add_branches, add_ties, check_layout, cut_into_zones, places
from cos_etl.importers.rts_files import Record, RtsFiles, read_records
from cos_etl.importers.rts_reserves import add_reserves
from cos_etl.importers.rts_units import add_thermal_unit

THERMAL_TYPES = ("CT", "CC", "STEAM", "NUCLEAR")
SITE_TECHNOLOGIES = {"WIND": "wind", "PV": "solar", "RTPV": "solar"}
HYDRO_TYPES = ("HYDRO", "ROR")
PLEXOS_SETTINGS = {
    "time": {"start": datetime(2020, 7, 5), "end": datetime(2020, 7, 19)},
    "solve": {"window_hours": 24, "lookahead_hours": 0, "gap": 0.001},
}


def read_rts_gmlc(
    source: Path,
    cut: Sequence[str] = (),
    copper_plate: bool = False,
    generators: Path | None = None,
    as_plexos: bool = False,
    nodal: bool = False,
) -> Draft:
    """Zones are the three areas, unless `cut` names lines to cut at or `copper_plate` joins them all.

    `as_plexos` poses the problem of PLEXOS's published fortnight: no reserves or storage, no look-ahead, the fuel of
    a cold start for every start and every stop, and no line limits unless `nodal` keeps the buses and branches.
    """
    check_layout(cut, copper_plate, nodal)
    if cut and as_plexos and not nodal:
        raise InputError("--cut makes zones, so it cannot go with --plexos, which has one unless it is --nodal")
    files = RtsFiles(source)
    draft = Draft("RTS-GMLC", files.times, {"description": "The RTS-GMLC test system (DOE/NREL/Alliance)."})
    buses = files.table("bus")
    area_of = {bus.text("Bus ID"): bus.text("Area") for bus in buses}
    zone_of = {bus: f"area-{area}" for bus, area in area_of.items()}
    branches = _branches(files, zone_of)
    if cut:
        zone_of = cut_into_zones(list(zone_of), branches, cut)
    elif copper_plate or (as_plexos and not nodal):
        zone_of = dict.fromkeys(zone_of, "system")
    _add_loads(draft, files, buses, zone_of, nodal)
    if nodal:
        add_branches(draft, branches)
        draft.left_out.append("losses, transformers' ratios, and outages of branches")
    else:
        add_ties(draft, branches, zone_of)
    plants = read_records(generators) if generators else files.table("gen")
    _add_generators(draft, files, plants, places(zone_of, nodal), as_plexos)
    if as_plexos:
        draft.settings |= PLEXOS_SETTINGS
        draft.leave_out("reserve products", (row.text("Reserve Product") for row in files.table("reserves", False)))
    else:
        add_reserves(draft, files, plants, area_of)
    has_real_time = not as_plexos and _add_real_time_wind(draft, files)
    draft.left_out.append("real-time series" + ", except wind in the scenarios real-time and day-ahead" * has_real_time)
    draft.left_out.append("maintenance weeks, and emissions other than CO2")
    return draft


def _branches(files: RtsFiles, buses: dict[str, str]) -> list[Branch]:
    def branch(line: Record, rating: str, *ac: float | None) -> Branch:
        ends = line.among("From Bus", buses), line.among("To Bus", buses)
        return Branch(line.text("UID"), *ends, line.number(rating), line.number(rating), *ac)

    lines = files.table("branch")
    return [
        *(branch(line, "Cont Rating", line.optional("X") or 0.0, line.optional("LTE Rating")) for line in lines),
        *(branch(link, "MW Load") for link in files.table("dc_branch", required=False)),
    ]


def _add_loads(draft: Draft, files: RtsFiles, buses: list[Record], zone_of: dict[str, str], nodal: bool) -> None:
    """An area's load is shared among its buses by their `MW Load`."""
    peak_mw: dict[str, float] = defaultdict(float)
    by_zone = defaultdict(list)
    for bus in buses:
        peak_mw[bus.text("Area")] += bus.number("MW Load")
        by_zone[zone_of[bus.text("Bus ID")]].append(bus)
    shapes = {}
    for area, area_peak_mw in peak_mw.items():
        if (area_mw := files.series("Area", area, "MW Load")) is None:
            raise InputError(Problem(f"points to no load for area {area}", files.folder / "timeseries_pointers.csv"))
        shapes[area] = area_mw / (area_peak_mw or 1)
    for zone, own in by_zone.items():
        load_mw = np.array([bus.number("MW Load") * shapes[bus.text("Area")] for bus in own])
        names = [bus.text("Bus ID") for bus in own]
        # Shares of a zone's load serve only where all of its buses follow one area's.
        is_by_bus = nodal and len({bus.text("Area") for bus in own}) > 1
        series = None if is_by_bus else draft.add_series(f"load {zone}", load_mw.sum(axis=0))
        draft.add("zones", zone=zone, load_series=series, note=None if nodal else "buses " + " ".join(names))
        for name, bus, bus_mw in zip(names, own, load_mw, strict=True) if nodal else ():
            draft.add(
                "buses",
                bus=name,
                zone=zone,
                load_share=None if is_by_bus else float(bus_mw.sum() / (load_mw.sum() or 1)),
                load_series=draft.add_series(f"load {name}", bus_mw) if is_by_bus and bus_mw.any() else None,
                lat=bus.optional("lat"),
                lon=bus.optional("lng"),
            )


def _add_real_time_wind(draft: Draft, files: RtsFiles) -> bool:
    """The case itself has the day-ahead wind. Two scenarios have what happened, with and without foresight."""
    foreseen, forecast = [], []
    for site in draft.tables["sites"]:
        name = site["site"]
        if site["technology"] == "wind" and (actual_mw := files.real_time_wind_mw(name)) is not None:
            profile = np.minimum(actual_mw / (site["capacity_mw"] or 1), 1)
            if (actual_mw > site["capacity_mw"] + 0.01).any():
                draft.left_out.append(f"real-time wind above the capacity of {name}")
            edit = {"table": "sites", "where": {"site": name}}
            actual = {"profile_series": draft.add_series(f"real-time {name}", profile)}
            foreseen.append(edit | {"set": actual})
            forecast.append(edit | {"set": actual | {"forecast_series": site["profile_series"]}})
    if foreseen:
        scenarios = draft.settings.setdefault("scenarios", {})
        scenarios["real-time"] = {"edits": foreseen}
        scenarios["day-ahead"] = {"forecast": {"mode": "day_ahead"}, "edits": forecast}
    return bool(foreseen)


def _add_generators(
    draft: Draft, files: RtsFiles, generators: list[Record], place_of: dict[str, Place], as_plexos: bool
) -> None:
    reservoirs = files.table("storage", required=False)
    heads = {row.text("GEN UID"): row for row in reservoirs if row.text("position") == "head"}
    omitted, outages = defaultdict(list), defaultdict(list)
    for generator in generators:
        name, kind, max_mw = generator.text("GEN UID"), generator.text("Unit Type"), generator.number("PMax MW")
        place = place_of[generator.among("Bus ID", place_of)]
        high_mw = files.series("Generator", name, "PMax MW")
        if kind in THERMAL_TYPES:
            add_thermal_unit(draft, generator, place, as_plexos)
            if generator.optional("FOR"):
                outages[generator.number("FOR"), generator.number("MTTR Hr")].append(name)
        elif kind in HYDRO_TYPES and high_mw is not None:
            draft.add_run_of_river(name, place, max_mw, high_mw)
        elif kind in SITE_TECHNOLOGIES and high_mw is not None:
            low_mw = files.series("Generator", name, "PMin MW")
            low_mw = 0 * high_mw if low_mw is None else low_mw
            draft.add_site(name, place, SITE_TECHNOLOGIES[kind], max_mw, high_mw, low_mw, generator.text("Category"))
        elif kind == "STORAGE" and name in heads and not as_plexos:
            _add_battery(draft, generator, heads[name], place)
        else:
            omitted[kind].append(name)
    for kind, names in omitted.items():
        draft.leave_out(f"generators of type {kind}", names)
    if outages and not as_plexos:
        edits = [
            {"table": "units", "where": {"unit": names}, "set": {"forced_outage_share": share, "repair_h": repair_h}}
            for (share, repair_h), names in outages.items()
        ]
        draft.settings["scenarios"] = {"forced-outages": {"edits": edits}}
        draft.left_out.append("forced outages, except in the scenario forced-outages")


def _add_battery(draft: Draft, generator: Record, reservoir: Record, place: Place) -> None:
    efficiency = math.sqrt(generator.number("Storage Roundtrip Efficiency") / 100)
    draft.add(
        "storage",
        storage=generator.text("GEN UID"),
        kind="battery",
        **place._asdict(),
        power_mw=generator.number("PMax MW"),
        charge_mw=generator.number("Pump Load MW"),
        energy_mwh=1000 * reservoir.number("Max Volume GWh"),
        initial_mwh=1000 * reservoir.number("Initial Volume GWh"),
        charge_efficiency=efficiency,
        discharge_efficiency=efficiency,
    )
