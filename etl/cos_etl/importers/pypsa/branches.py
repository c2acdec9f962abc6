"""Turns PyPSA's lines, transformers and links into branches, with reactances per unit on 100 MVA."""

import csv
import math
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from cos_etl.importers.network import UNLIMITED_MW, Branch
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.layout import Layout
from cos_etl.importers.pypsa.work import Work
from cos_etl.tables.names import quoted, suggest

BASE_MVA = 100


def read_branches(layout: Layout, work: Work, nodal: bool) -> list[Branch]:
    """PyPSA names each kind apart, so a name that is taken gains its kind, as in `transformer 2`."""
    components = [each for each in layout.passive if {each.get("bus0"), each.get("bus1")} <= layout.electric.keys()]
    for each in sorted(set(layout.passive) - set(components), key=lambda each: each.name):
        work.drop("lines and transformers that reach other carriers", each)
    components += [link.component for link in layout.conversions if layout.is_branch(link)]
    taken = {each.name for each in components}
    branches: dict[str, Branch] = {}
    for each in components:
        branch = _link(each, work) if each.kind == "links" else _passive(each, work, nodal)
        if branch.reactance == math.inf:
            work.lose("lines and transformers with no circuit or no size", each)
            continue
        name = each.name
        while name in branches or (name != each.name and name in taken):
            name = f"{each.kind.removesuffix('s')} {name}"
        branches[name] = replace(branch, name=name)
    return list(branches.values())


def _link(link: Component, work: Work) -> Branch:
    capacity_mw = min(link.capacity(), UNLIMITED_MW)
    work.lose("the losses of links, which deliver all that they take", link, (link.series("efficiency", 1) != 1).any())
    low, high = link.shares()
    return Branch(link.name, link.get("bus0"), link.get("bus1"), capacity_mw * high, -capacity_mw * low)


def _passive(branch: Component, work: Work, nodal: bool) -> Branch:
    is_line = branch.kind == "lines"
    size_mva = branch.capacity("s_nom")
    if not is_line and not branch.get("s_nom_extendable") and _has_known_type(branch):
        size_mva = _of_type(branch, "s_nom")
    rating_mw = min(size_mva, UNLIMITED_MW) * branch.series("s_max_pu", 1)
    reactance = 1.0  # zones have no use for it, so it is not asked for
    if nodal:
        reactance = _line_reactance(branch) if is_line else _transformer_reactance(branch, work)
        if reactance and (angle_deg := branch.get("v_ang_max", math.inf)) < math.inf:
            rating_mw = np.minimum(rating_mw, math.radians(angle_deg) * BASE_MVA / abs(reactance))
    return Branch(branch.name, branch.get("bus0"), branch.get("bus1"), rating_mw, rating_mw, reactance)


def _line_reactance(line: Component) -> float:
    """In a meshed DC grid, resistance shares out the flow as reactance does in an AC one."""
    bus = Component(line.network, "buses", line.get("bus0"))
    part = "r" if bus.get("carrier") == "DC" else "x"
    ohms = line.get(part, 0)
    if line.get("type"):
        ohms = _over(_of_type(line, f"{part}_per_length") * line.get("length", 0), line.get("num_parallel", 1))
    if bus.get("v_nom", 1) <= 0:
        raise bus.error("v_nom", "must be above 0")
    return ohms * BASE_MVA / bus.get("v_nom", 1) ** 2


def _transformer_reactance(transformer: Component, work: Work) -> float:
    own_pu, size_mva, ratio = transformer.get("x", 0), transformer.get("s_nom", 0), transformer.get("tap_ratio", 1)
    is_shifted = bool(transformer.series("phase_shift", 0).any())
    if transformer.get("type"):
        vsc, vscr, size_mva, neutral, step, shift_deg = (
            _of_type(transformer, name) for name in ("vsc", "vscr", "s_nom", "tap_neutral", "tap_step", "phase_shift")
        )
        own_pu = _over(math.sqrt(max(vsc**2 - vscr**2, 0)) / 100, transformer.get("num_parallel", 1))
        ratio, is_shifted = 1 + (transformer.get("tap_position", 0) - neutral) * step / 100, shift_deg != 0
    is_steered = transformer.get("phase_shift_min", 0) < transformer.get("phase_shift_max", 0)
    work.lose("phase shifts", transformer, is_shifted or is_steered)
    return _over(own_pu * ratio * BASE_MVA, size_mva)


def _over(value: float, divisor: float) -> float:
    return value / divisor if divisor else math.inf


def _types_of(branch: Component) -> str:
    return f"{branch.kind.removesuffix('s')}_types"


def _has_known_type(branch: Component) -> bool:
    kind = _types_of(branch)
    return branch.get("type") in (*branch.network.names(kind), *_standard_types(kind))


def _of_type(branch: Component, attribute: str) -> float:
    """A network's file holds only the types that are its own."""
    kind, name = _types_of(branch), branch.get("type")
    if name in branch.network.names(kind):
        return Component(branch.network, kind, name).get(attribute, 0)
    if name not in (standard := _standard_types(kind)):
        raise branch.error("type", f"{quoted(name)} is neither a standard type nor in {kind}{suggest(name, standard)}")
    return float(standard[name][attribute])


@cache
def _standard_types(kind: str) -> dict[str, dict[str, str]]:
    text = (files("cos_etl.importers.pypsa") / "standard_types" / f"{kind}.csv").read_text(encoding="utf-8")
    return {row["name"]: row for row in csv.DictReader(text.splitlines())}
