"""Imports a MATPOWER case as one hour, which poses its DC optimal power flow."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from cos_etl.importers.draft import Draft, Place
from cos_etl.importers.matpower_file import Line, read_matrices
from cos_etl.importers.matpower_units import add_units
from cos_etl.importers.network import (
    ACCEPTED,
    UNLIMITED_MW,
    Branch,
    add_branches,
    add_ties,
    check_layout,
    cut_into_zones,
    places,
)

START = datetime(2020, 1, 1)
ISOLATED = 4  # a bus's type


def read_matpower(file: Path, cut: Sequence[str] = (), copper_plate: bool = False, nodal: bool = False) -> Draft:
    """It keeps buses and branches, with areas as zones. `cut` and `copper_plate` drop them, unless `nodal`."""
    check_layout(cut, copper_plate, nodal)
    nodal = nodal or not (cut or copper_plate)
    matrices, others = read_matrices(file)
    draft = Draft(file.stem, [START], {"checks": {"accept": ACCEPTED}})
    buses: dict[str, Line] = {}
    for bus in matrices["bus"]:
        name = f"{bus.number('BUS_I'):.15g}"
        if buses.setdefault(name, bus) is not bus:
            raise bus.error(f"bus {name} is also in line {buses[name].line}", "BUS_I")
    zone_of = {
        name: f"area-{bus.number('BUS_AREA', 1):.15g}"
        for name, bus in buses.items()
        if bus.number("BUS_TYPE") != ISOLATED
    }
    draft.leave_out("isolated buses", (name for name in buses if name not in zone_of))
    branches = _branches(draft, matrices, buses, zone_of)
    if cut:
        zone_of = cut_into_zones(list(zone_of), branches, cut)
    elif copper_plate:
        zone_of = dict.fromkeys(zone_of, "system")
    place_of = places(zone_of, nodal)
    labels = dict(zip(buses, (row.text for row in matrices.get("bus_name", ())), strict=False))
    _add_loads(draft, buses, place_of, labels)
    if nodal:
        add_branches(draft, branches)
    else:
        add_ties(draft, branches, zone_of)
    add_units(draft, matrices, [place_of.get(_bus(row, "GEN_BUS", buses)) for row in matrices["gen"]])
    draft.leave_out("other fields", others)
    draft.left_out.append("voltages, reactive power, losses and ramp rates")
    return draft


def _bus(row: Line, column: str, buses: dict[str, Line]) -> str:
    if (name := f"{row.number(column):.15g}") not in buses:
        raise row.error(f"there is no bus {name}", column)
    return name


def _add_loads(draft: Draft, buses: dict[str, Line], place_of: dict[str, Place], labels: dict[str, str]) -> None:
    """A shunt draws its conductance, at a voltage of 1. A negative load is a fixed import."""
    load_mw = {name: buses[name].number("PD") + buses[name].number("GS", 0) for name in place_of}
    zone_mw: dict[str, float] = defaultdict(float)
    for name, place in place_of.items():
        zone_mw[place.zone] += max(load_mw[name], 0)
    for zone, total_mw in zone_mw.items():
        draft.add("zones", zone=zone, flat_load_mw=total_mw)
    for name, place in place_of.items():
        if place.bus:
            share = max(load_mw[name], 0) / (zone_mw[place.zone] or 1)
            draft.add("buses", **place._asdict(), load_share=share, note=labels.get(name))
        if load_mw[name] < 0:
            draft.add("exports", export=f"load-{name}", **place._asdict(), power_mw=load_mw[name])


def _branches(
    draft: Draft, matrices: dict[str, list[Line]], buses: dict[str, Line], zone_of: dict[str, str]
) -> list[Branch]:
    """Named after their ends, as `L1-2` or `DC1-2`, with `_2` for the second between the same buses."""
    base_mva = matrices["baseMVA"][0].number("baseMVA") if matrices.get("baseMVA") else 100.0
    branches, lost = [], defaultdict(list)
    seen: Counter[str] = Counter()
    for row in (*matrices.get("branch", ()), *matrices.get("dcline", ())):
        is_dc, ends = row.matrix == "dcline", (_bus(row, "F_BUS", buses), _bus(row, "T_BUS", buses))
        name = ("DC" if is_dc else "L") + "-".join(ends)
        seen[name] += 1
        name += f"_{seen[name]}" if seen[name] > 1 else ""
        if row.number("BR_STATUS") <= 0 or not all(end in zone_of for end in ends):
            lost["branches that are out of service"].append(name)
        elif is_dc:
            least_mw, most_mw = (row.number(column, may_be_infinite=True) for column in ("PMIN", "PMAX"))
            if least_mw > most_mw:
                raise row.error(f"{least_mw:g} is above PMAX, {most_mw:g}", "PMIN")
            branches.append(Branch(name, *ends, most_mw, -least_mw))
            lost["the losses of DC lines"] += [name] * bool(row.number("LOSS0", 0) or row.number("LOSS1", 0))
        else:
            branches.append(_ac_branch(row, name, ends, base_mva))
            lost["phase shifts"] += [name] * bool(row.number("SHIFT"))
    for what, names in lost.items():
        draft.leave_out(what, names)
    return branches


def _ac_branch(row: Line, name: str, ends: tuple[str, str], base_mva: float) -> Branch:
    """A limit on the angle across it is one on its flow."""
    reactance = row.number("BR_X") * (row.number("TAP") or 1)
    if not reactance:
        raise row.error("a branch needs a reactance other than 0; give it a small one", "BR_X")
    rating_mw, emergency_mw = (row.number(column, may_be_infinite=True) for column in ("RATE_A", "RATE_C"))
    if rating_mw < 0:
        raise row.error("cannot be negative", "RATE_A")
    angles_deg = [row.number("ANGMAX", 0, may_be_infinite=True), -row.number("ANGMIN", 0, may_be_infinite=True)]
    forward_mw, backward_mw = (
        min(
            rating_mw or math.inf,
            math.radians(angle_deg) * base_mva / abs(reactance) if any(angles_deg) and angle_deg < 360 else math.inf,
        )
        for angle_deg in angles_deg[:: 1 if reactance > 0 else -1]
    )
    return Branch(name, *ends, forward_mw, backward_mw, reactance, min(emergency_mw, UNLIMITED_MW) or None)
