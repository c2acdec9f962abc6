"""Drafts a case from a network: its zones or buses first, then all that is attached to them."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft
from cos_etl.importers.network import ACCEPTED, add_branches, add_ties, check_layout, cut_into_zones, places
from cos_etl.importers.pypsa.branches import read_branches
from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.layout import Layout
from cos_etl.importers.pypsa.left_out import list_left_out
from cos_etl.importers.pypsa.plants import add_plants, load_mw
from cos_etl.importers.pypsa.totals import add_totals
from cos_etl.importers.pypsa.work import Work

# An unlimited capacity becomes so many times the sum of all loads' peaks.
AMPLE_PEAKS = 10
ALSO_ACCEPTED = ["units.max_heat_mw", "hydro.capacity_mw", "storage.power_mw", "heaters.power_mw", "cities.heat_series"]


def read_pypsa(file: Path, cut: Sequence[str] = (), copper_plate: bool = False, nodal: bool = False) -> Draft:
    """Each electric bus is a zone, unless `cut` names lines to cut at or `copper_plate` joins them all.

    `nodal` keeps the buses and branches. Zones are then the cut's, or the buses' countries, or else one.
    """
    check_layout(cut, copper_plate, nodal)
    plain, layout = _read(file, cut, copper_plate, nodal, {})
    guesses = layout.likely_carriers()
    if not guesses:
        return plain.draft
    named = [f"{bus} ({carrier})" for bus, carrier in guesses.items()]
    # Without those buses the network may have no power, or lack a link to cut.
    with suppress(InputError):
        guessed, _ = _read(file, cut, copper_plate, nodal, guesses)
        # A guess must carry more over and give up nothing, so that it cannot spoil a faithful import.
        if guessed.losses() < plain.losses():
            guessed.draft.leave_out("the carrier AC of buses that are taken for fuel or heat", named)
            return guessed.draft
        if plain.losses() - guessed.losses():
            plain.draft.leave_out("buses that may be fuel or heat, but count as power until given that carrier", named)
    return plain.draft


def _read(
    file: Path, cut: Sequence[str], copper_plate: bool, nodal: bool, guesses: dict[str, str]
) -> tuple[Work, Layout]:
    network = PypsaFile(file)
    draft = Draft(network.name, network.snapshots.times, {"checks": {"accept": ACCEPTED + ALSO_ACCEPTED}})
    peaks_mw = [np.abs(load.series("p_set", 0)).max() for load in network.components("loads")]
    work = Work(draft, AMPLE_PEAKS * float(sum(peaks_mw) or 1000))
    layout = Layout(network, work, guesses)
    buses = [Component(network, "buses", name) for name in layout.electric]
    if not buses:
        raise InputError(Problem("has no bus whose carrier is AC, DC or electricity", file))
    branches = read_branches(layout, work, nodal)
    zone_of = {bus.name: bus.name for bus in buses}
    if cut:
        zone_of = cut_into_zones(list(zone_of), branches, cut)
    elif nodal:
        zone_of = {bus.name: bus.get("country", "system") for bus in buses}
    elif copper_plate:
        zone_of = dict.fromkeys(zone_of, "system")
    loads_mw: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(draft.times)))
    for bus, zone in zone_of.items():
        loads_mw[bus if nodal else zone] += load_mw(work, layout, bus)
    if nodal:
        _add_buses(draft, buses, zone_of, loads_mw)
        add_branches(draft, branches)
    else:
        for zone, values in loads_mw.items():
            draft.add("zones", zone=zone, **_load(draft, zone, values))
        add_ties(draft, branches, zone_of)
    add_plants(work, layout, places(zone_of, nodal))
    add_totals(work, network)
    list_left_out(work, network)
    return work, layout


def _add_buses(draft: Draft, buses: list[Component], zone_of: dict[str, str], loads_mw: dict[str, np.ndarray]) -> None:
    for zone in dict.fromkeys(zone_of.values()):
        draft.add("zones", zone=zone)
    points = np.array([[bus.get("y", 0), bus.get("x", 0)] for bus in buses], dtype=float)
    are_degrees = bool((np.abs(points) <= (90, 180)).all())
    if not are_degrees:
        draft.left_out.append("the buses' coordinates, which are not in degrees")
    for bus, (lat, lon) in zip(buses, points.tolist(), strict=True):
        point = {"lat": lat, "lon": lon} if are_degrees and points.any() else {}
        draft.add("buses", bus=bus.name, zone=zone_of[bus.name], **point, **_load(draft, bus.name, loads_mw[bus.name]))


def _load(draft: Draft, name: str, values: np.ndarray) -> dict[str, str]:
    return {"load_series": draft.add_series(f"load {name}", values)} if values.any() else {}
