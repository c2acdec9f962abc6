"""Imports the power system of a PyPSA network, without needing PyPSA."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft
from cos_etl.importers.network import ACCEPTED, add_branches, add_ties, check_layout, cut_into_zones, places
from cos_etl.importers.pypsa_branches import read_branches
from cos_etl.importers.pypsa_file import Component, PypsaFile
from cos_etl.importers.pypsa_plants import Plants

ELECTRIC = re.compile(r"|ac|dc|elec(tricity)?|power|low voltage", re.IGNORECASE)
CARRIED = ("loads", "generators", "storage_units", "lines", "transformers", "links")
NOT_CARRIED = ("stores", "processes", "global_constraints", "shunt_impedances")


def read_pypsa(file: Path, cut: Sequence[str] = (), copper_plate: bool = False, nodal: bool = False) -> Draft:
    """Each electric bus is a zone, unless `cut` names lines to cut at or `copper_plate` joins them all.

    `nodal` keeps the buses and branches. Zones are then the cut's, or the buses' countries, or else one.
    """
    check_layout(cut, copper_plate, nodal)
    network = PypsaFile(file)
    draft = Draft(network.name, network.times, {"checks": {"accept": ACCEPTED}})
    plants = Plants(draft)
    buses = [bus for bus in network.components("buses") if ELECTRIC.fullmatch(bus.get("carrier", ""))]
    zone_of = {bus.name: bus.name for bus in buses}
    if not zone_of:
        raise InputError(Problem("has no bus whose carrier is AC, DC or electricity", file))
    draft.leave_out("buses of other carriers", (name for name in network.names("buses") if name not in zone_of))

    def connected(kind: str, *ends: str) -> list[Component]:
        components = network.components(kind)
        kept = [each for each in components if all(each.get(end) in zone_of for end in ends) and not each.get("bus2")]
        names = {each.name for each in kept}
        draft.leave_out(
            f"{kind} that reach other carriers", (each.name for each in components if each.name not in names)
        )
        return kept

    branches = read_branches([each for kind in CARRIED[3:] for each in connected(kind, "bus0", "bus1")], plants, nodal)
    if cut:
        zone_of = cut_into_zones(list(zone_of), branches, cut)
    elif nodal:
        zone_of = {bus.name: bus.get("country") or "system" for bus in buses}
    elif copper_plate:
        zone_of = dict.fromkeys(zone_of, "system")
    load_mw = _loads_mw(draft, connected("loads", "bus"), {bus: bus for bus in zone_of} if nodal else zone_of)
    if nodal:
        _add_buses(draft, buses, zone_of, load_mw)
        add_branches(draft, branches)
    else:
        for zone, values in load_mw.items():
            draft.add("zones", zone=zone, **_load(draft, zone, values))
        add_ties(draft, branches, zone_of)
    place_of = places(zone_of, nodal)
    for generator in connected("generators", "bus"):
        plants.add_generator(generator, place_of[generator.get("bus")])
    for store in connected("storage_units", "bus"):
        plants.add_storage_unit(store, place_of[store.get("bus")])
    _list_the_rest(draft, network, plants)
    return draft


def _loads_mw(draft: Draft, loads: list[Component], node_of: dict[str, str]) -> dict[str, np.ndarray]:
    load_mw = {node: np.zeros(len(draft.times)) for node in node_of.values()}
    for load in loads:
        load_mw[node_of[load.get("bus")]] -= load.get("sign", -1) * load.series("p_set", 0)
    return load_mw


def _add_buses(draft: Draft, buses: list[Component], zone_of: dict[str, str], load_mw: dict[str, np.ndarray]) -> None:
    for zone in dict.fromkeys(zone_of.values()):
        draft.add("zones", zone=zone)
    points = np.array([[bus.get("y", 0), bus.get("x", 0)] for bus in buses], dtype=float)
    are_degrees = bool((np.abs(points) <= (90, 180)).all())
    if not are_degrees:
        draft.left_out.append("the buses' coordinates, which are not in degrees")
    for bus, (lat, lon) in zip(buses, points.tolist(), strict=True):
        point = {"lat": lat, "lon": lon} if are_degrees and points.any() else {}
        draft.add("buses", bus=bus.name, zone=zone_of[bus.name], **point, **_load(draft, bus.name, load_mw[bus.name]))


def _load(draft: Draft, name: str, load_mw: np.ndarray) -> dict[str, str]:
    return {"load_series": draft.add_series(f"load {name}", load_mw)} if load_mw.any() else {}


def _list_the_rest(draft: Draft, network: PypsaFile, plants: Plants) -> None:
    for what, names in plants.lost.items():
        draft.leave_out(what, names)
    for kind in NOT_CARRIED:
        draft.leave_out(kind.replace("_", " "), network.names(kind))
    for kind in CARRIED:
        extendable = (
            each.name
            for each in network.components(kind)
            if each.get("p_nom_extendable") or each.get("s_nom_extendable")
        )
        draft.leave_out(f"expansion of {kind}, which keep their optimised capacity if there is one", extendable)
    for kind, attributes in network.unread_attributes(CARRIED).items():
        draft.left_out.append(f"attributes of {kind}: {', '.join(dict.fromkeys(attributes))}")
    draft.leave_out("files", network.unread_files)
    weights = network.arrays.get("snapshots_objective", network.arrays.get("snapshots_weightings", 1))
    if not np.allclose(weights, network.step_h):
        draft.left_out.append("snapshot weightings: every hour counts once")
    if network.step_h != 1:
        draft.left_out.append(f"snapshots of {network.step_h:g} h, which became hours")
    if not network.is_dated:
        draft.left_out.append(f"the snapshots' labels, which became hours from {draft.times[0]:%Y-%m-%d}")
