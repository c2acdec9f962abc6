"""Turns MATPOWER's generators into units that are always on, as in its optimal power flow."""

from collections import defaultdict

import numpy as np

from cos_etl.case.convex import lower_hull
from cos_etl.importers.draft import Draft, Place
from cos_etl.importers.matpower_file import Line

PIECEWISE, POLYNOMIAL = 1, 2
CHORD_COUNTS = (1, 4, 16, 64)
CHORD_ERROR_SHARE = 1e-4  # of a unit's highest cost


def add_units(draft: Draft, matrices: dict[str, list[Line]], place_of: list[Place | None]) -> None:
    """`place_of` is by generator, and None at an isolated bus."""
    generators, costs, fuels = matrices["gen"], matrices.get("gencost", []), matrices.get("genfuel", [])
    if costs and len(costs) not in (len(generators), 2 * len(generators)):
        raise costs[0].error(f"gencost has {len(costs)} rows, but gen has {len(generators)}")
    if not costs:
        draft.left_out.append("costs: the file has no gencost, so all power is free")
    load_mw = sum(abs(bus.number("PD")) + abs(bus.number("GS", 0)) for bus in matrices["bus"])
    lost: dict[str, list[str]] = defaultdict(list)
    for at, (generator, place) in enumerate(zip(generators, place_of, strict=True)):
        name = f"gen-{at + 1}"
        if place is None or generator.number("GEN_STATUS") <= 0:
            lost["generators that are out of service"].append(name)
            continue
        min_mw, max_mw = (generator.number(column, may_be_infinite=True) for column in ("PMIN", "PMAX"))
        if np.isinf([min_mw, max_mw]).any():
            min_mw, max_mw = np.nan_to_num([min_mw, max_mw], neginf=-load_mw, posinf=load_mw).tolist()
            lost["unlimited output, which became the whole load"].append(name)
        if min_mw > max_mw:
            raise generator.error(f"{min_mw:g} is above PMAX, {max_mw:g}", "PMIN")
        drawn_mw = max(-min_mw, 0)
        if drawn_mw:
            draft.add("exports", export=name, **place._asdict(), power_mw=drawn_mw)
            lost["negative output, which became a fixed export and a unit that offsets it"].append(name)
        if max_mw + drawn_mw == 0:
            lost["generators with no range of active power"].append(name)
            continue
        row = {"unit": name, **place._asdict(), "min_mw": min_mw + drawn_mw, "max_mw": max_mw + drawn_mw}
        row["class"] = fuels[at].text if len(fuels) == len(generators) else None
        if costs:
            row |= {"start_cost": costs[at].number("STARTUP"), "shutdown_cost": costs[at].number("SHUTDOWN")}
            power_mw, cost_per_h, losses = _curve(costs[at], min_mw, max_mw)
            for what in losses:
                lost[what].append(name)
            for point_mw, point_cost in zip(power_mw + drawn_mw, cost_per_h, strict=True):
                draft.add("cost_curves", unit=name, power_mw=float(point_mw), cost_per_h=float(point_cost))
        draft.add("units", **row, must_run=True)
    for what, names in lost.items():
        draft.leave_out(what, names)


def _curve(cost: Line, min_mw: float, max_mw: float) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Points from the least output to the most, and how they differ from the source."""
    model, count = cost.number("MODEL"), int(cost.number("NCOST"))
    if model not in (PIECEWISE, POLYNOMIAL):
        raise cost.error("must be 1, for piecewise linear, or 2, for a polynomial", "MODEL")
    figures = np.array([cost.at(4 + at, "COST") for at in range(count * (2 if model == PIECEWISE else 1))])
    if model == PIECEWISE:
        power_mw, cost_per_h = _piecewise(cost, figures[::2], figures[1::2], min_mw, max_mw)
    else:
        power_mw, cost_per_h = _chords(figures, min_mw, max_mw)
    losses = ["the exact polynomial cost, which became chords"] * bool(model == POLYNOMIAL and figures[:-2].any())
    below = np.array(lower_hull(power_mw.tolist(), cost_per_h.tolist()))
    if not np.allclose(below, cost_per_h):
        losses.append("costs that are not convex, which became the nearest convex ones below")
    if cost_per_h.min() < 0:
        losses.append("costs below 0, which were raised by a constant")
    return power_mw, below - min(cost_per_h.min(), 0), losses


def _piecewise(
    cost: Line, points_mw: np.ndarray, costs: np.ndarray, min_mw: float, max_mw: float
) -> tuple[np.ndarray, np.ndarray]:
    """The first and last pieces go on beyond their points."""
    if len(points_mw) < 2 or (np.diff(points_mw) <= 0).any():
        raise cost.error("needs two points or more, in rising order of power", "COST")
    power_mw = np.unique(np.clip([min_mw, *points_mw, max_mw], min_mw, max_mw))
    piece = np.searchsorted(points_mw[1:-1], power_mw)
    return power_mw, costs[piece] + (np.diff(costs) / np.diff(points_mw))[piece] * (power_mw - points_mw[piece])


def _chords(coefficients: np.ndarray, min_mw: float, max_mw: float) -> tuple[np.ndarray, np.ndarray]:
    for count in CHORD_COUNTS:
        power_mw = np.unique(np.linspace(min_mw, max_mw, count + 1))
        cost_per_h = np.polyval(coefficients, power_mw)
        probes_mw = np.linspace(min_mw, max_mw, 4 * count + 1)
        errors = np.interp(probes_mw, power_mw, cost_per_h) - np.polyval(coefficients, probes_mw)
        if np.abs(errors).max() <= CHORD_ERROR_SHARE * np.abs(cost_per_h).max():
            break
    return power_mw, cost_per_h
