"""Writes a network as it is, or reduces it to zones and the ties between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft, Place
from cos_etl.tables.names import quoted, suggest

UNLIMITED_MW = 1e9
# PyPSA's and MATPOWER's figures are in MW by definition, and their plants and lines often stand for whole countries.
ACCEPTED = ["units.max_mw", "sites.capacity_mw", "ties.forward_mw", "ties.backward_mw", "zones.load_series"]
_NEARLY_NO_REACTANCE = 1e-3  # of the least other one


@dataclass(frozen=True)
class Branch:
    name: str
    from_bus: str
    to_bus: str
    # By hour, or for all hours. A negative limit is a least flow the other way.
    forward_mw: float | np.ndarray
    backward_mw: float | np.ndarray
    reactance: float | None = None  # None for a DC link
    emergency_mw: float | None = None


def check_layout(cut: Sequence[str], copper_plate: bool, nodal: bool) -> None:
    if copper_plate and cut:
        raise InputError("--cut makes zones, so it cannot go with --copper-plate, which has one")
    if copper_plate and nodal:
        raise InputError("--nodal keeps the lines, so it cannot go with --copper-plate, which has none")


def places(zone_of: dict[str, str], nodal: bool) -> dict[str, Place]:
    return {bus: Place(zone, bus if nodal else None) for bus, zone in zone_of.items()}


def add_branches(draft: Draft, branches: Sequence[Branch]) -> None:
    """A rating holds both ways, so a narrower range in one direction becomes an operating limit."""
    draft.leave_out("branches from a bus to itself", (each.name for each in branches if each.from_bus == each.to_bus))
    branches = [each for each in branches if each.from_bus != each.to_bus]
    least = min((abs(each.reactance) for each in branches if each.reactance), default=1.0)
    draft.leave_out(
        "a reactance of 0, which became a very small one", (each.name for each in branches if each.reactance == 0)
    )
    for branch in branches:
        is_dc = branch.reactance is None
        rating_mw = np.minimum(np.maximum(branch.forward_mw, branch.backward_mw), UNLIMITED_MW)
        highest_mw = float(rating_mw.max())
        is_rated = is_dc or highest_mw < UNLIMITED_MW
        draft.add(
            "branches",
            branch=branch.name,
            from_bus=branch.from_bus,
            to_bus=branch.to_bus,
            kind="dc" if is_dc else "ac",
            reactance=None if is_dc else branch.reactance or least * _NEARLY_NO_REACTANCE,
            rating_mw=highest_mw if is_rated else None,
            rating_series=draft.add_series(f"rating {branch.name}", rating_mw) if np.ptp(rating_mw) else None,
            emergency_mw=max(branch.emergency_mw, highest_mw) if is_rated and branch.emergency_mw else None,
        )
        for way, limit_mw in (("forward", branch.forward_mw), ("backward", branch.backward_mw)):
            if (limit_mw < rating_mw).any():
                _limit_flow(draft, branch.name, way, limit_mw)


def _limit_flow(draft: Draft, item: str, way: str, limit_mw: float | np.ndarray) -> None:
    name = f"{item} {way}"
    bound = {"bound_series": draft.add_series(name, limit_mw)} if np.ptp(limit_mw) else {"bound": np.max(limit_mw)}
    draft.add("operating_limits", name=name, sense="at_most", **bound)
    draft.add("limit_terms", name=name, quantity="flow", item=item, factor=1 if way == "forward" else -1)


def cut_into_zones(buses: Sequence[str], branches: Sequence[Branch], cut: Sequence[str]) -> dict[str, str]:
    """Each bus's zone: the buses that stay connected without the cut lines. A zone is named after its first bus."""
    by_name = {branch.name: branch for branch in branches}
    if unknown := [name for name in cut if name not in by_name]:
        raise InputError(
            Problem(f"no line is named {quoted(name)}{suggest(name, by_name)}", "--cut") for name in unknown
        )
    connected = DisjointSet(buses)
    for branch in branches:
        if branch.name not in cut:
            connected.merge(branch.from_bus, branch.to_bus)
    kept = [branch for branch in branches if branch.name not in cut]
    idle = [by_name[name] for name in cut if connected.connected(by_name[name].from_bus, by_name[name].to_bus)]
    if idle:
        raise InputError(
            Problem(f"{line.name} separates nothing: its ends are still joined by {_path(line, kept)}", "--cut")
            for line in idle
        )
    names: dict[str, str] = {}
    return {bus: names.setdefault(connected[bus], f"zone-{bus}") for bus in buses}


def _path(line: Branch, branches: list[Branch]) -> str:
    """A shortest other way between a line's ends."""
    ways: dict[str, list[str]] = {line.from_bus: []}
    while line.to_bus not in ways:
        ways |= {
            there: [*ways[here], branch.name]
            for branch in branches
            for here, there in ((branch.from_bus, branch.to_bus), (branch.to_bus, branch.from_bus))
            if here in ways and there not in ways
        }
    return ", ".join(ways[line.to_bus])


def add_ties(draft: Draft, branches: Sequence[Branch], zone_of: dict[str, str]) -> None:
    """One tie for each pair of zones, with the sum of its branches' limits. A least flow is an operating limit."""
    between = defaultdict(list)
    for branch in branches:
        first, second = zone_of[branch.from_bus], zone_of[branch.to_bus]
        forward, backward = (np.minimum(limit_mw, UNLIMITED_MW) for limit_mw in (branch.forward_mw, branch.backward_mw))
        if first < second:
            between[first, second].append((branch.name, forward, backward))
        elif second < first:
            between[second, first].append((branch.name, backward, forward))
    for (first, second), lines in sorted(between.items()):
        (names, *limits_mw), tie = zip(*lines, strict=True), f"{first} to {second}"
        row: dict[str, float | str | None] = {}
        for way, each_mw in zip(("forward", "backward"), limits_mw, strict=True):
            total_mw = sum(each_mw)
            if np.min(total_mw) < 0:
                _limit_flow(draft, tie, way, total_mw)
                total_mw = np.maximum(total_mw, 0)
            series = draft.add_series(f"{way} {tie}", total_mw) if np.ptp(total_mw) else None
            row |= {f"{way}_mw": float(np.max(total_mw)), f"{way}_series": series}
        draft.add("ties", tie=tie, from_zone=first, to_zone=second, **row, note=" ".join(names))
    inside = [branch.name for branch in branches if zone_of[branch.from_bus] == zone_of[branch.to_bus]]
    draft.leave_out("limits of lines inside a zone", inside)
    if between:
        draft.left_out.append("impedances and losses: a tie carries any flow within the sum of its lines' ratings")
