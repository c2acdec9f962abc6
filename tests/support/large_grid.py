"""A generated transmission grid of any size, with commitment. Its geography, load, wind and sun are all made up."""

from datetime import datetime

import numpy as np
from scipy import sparse
from scipy.signal import lfilter
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from cos_etl.importers.draft import Draft, hours_from
from cos_etl.importers.network import Branch, add_branches

PEAK_MW_PER_BUS = 33
BRANCHES_PER_BUS = 1.45
TIGHT_SHARE = 0.04
# Share of the units, size, least share of output, cost per MWh, minimum time and start cost per MW.
CLASSES = {
    "nuclear": (0.02, 1000, 0.5, 8, 24, 200),
    "coal": (0.18, 500, 0.4, 24, 8, 90),
    "combined cycle": (0.35, 350, 0.35, 36, 4, 50),
    "turbine": (0.45, 100, 0.25, 70, 1, 20),
}


def large_grid(buses=2000, days=31, seed=0):
    """A planar grid with a backbone, four zones, a unit for every seven buses, and a farm for every twenty.

    Sharing the load among all units keeps every branch within its rating, after any outage too. The ratings of
    a few per cent of the branches are below what the merit order would send over them.
    """
    random = np.random.default_rng(seed)
    # From the middle of a month, so that 31 days are work for two workers.
    draft = Draft("Generated grid", hours_from(datetime(2021, 3, 15), 24 * days))
    draft.settings = {
        "description": "A generated grid with generated load, wind and sun.",
        "network": {"security": "n-1"},
    }
    towns = random.uniform(0.1, 0.9, (buses // 100 + 2, 2))
    is_urban = random.random(buses) < 0.4
    near_town = towns[random.integers(len(towns), size=buses)] + random.normal(0, 0.04, (buses, 2))
    points = np.where(is_urban[:, None], near_town, random.random((buses, 2)))
    zone_of = np.array(["south-west", "south-east", "north-west", "north-east"])[(points > 0.5) @ [1, 2]]
    ends, reactance, hubs = _lines(points, random)

    # Drawn for a whole year, so that the grid is the same however many days are asked for.
    hours = np.arange(24 * max(days, 365))
    shape = 0.8 - 0.15 * np.cos(2 * np.pi * (hours - 3) / 24) + 0.05 * np.tanh(_noise(random, 1, len(hours))[0])
    peak_mw = random.lognormal(0, 0.6, buses) * (1 + is_urban) * (random.random(buses) < 0.75)
    peak_mw *= PEAK_MW_PER_BUS * buses / peak_mw.sum()
    for zone in dict.fromkeys(zone_of.tolist()):
        zone_mw = peak_mw[zone_of == zone].sum()
        draft.add("zones", zone=zone, load_series=draft.add_series(zone, zone_mw * shape[: 24 * days]))
        for bus in np.flatnonzero(zone_of == zone):
            lon, lat = (points[bus] * (12, 9) + (-104, 28)).round(4).tolist()
            draft.add("buses", bus=f"b{bus}", zone=zone, load_share=peak_mw[bus] / zone_mw, lat=lat, lon=lon)

    def place(bus):
        return {"zone": str(zone_of[bus]), "bus": f"b{bus}"}

    unit_bus, max_mw, cost = _add_units(draft, random, buses, hubs, place)
    farm_bus, farm_mw = _add_farms(draft, random, points, hours, place)

    def injections_mw(hour, is_shared):
        load_mw = peak_mw * shape[hour]
        if is_shared:
            return np.bincount(unit_bus, max_mw * load_mw.sum() / max_mw.sum(), buses) - load_mw
        free_mw = farm_mw[:, hour] * min(1, load_mw.sum() / farm_mw[:, hour].sum())
        cheaper_mw = (cost[None, :] < cost[:, None]) @ max_mw
        power_mw = np.clip(load_mw.sum() - free_mw.sum() - cheaper_mw, 0, max_mw)
        return np.bincount(unit_bus, power_mw, buses) + np.bincount(farm_bus, free_mw, buses) - load_mw

    samples = [injections_mw(shape.argmax(), True), *(injections_mw(hour, False) for hour in range(0, 744, 23))]
    shared_mw, *merit_mw = _worst_flows_mw(ends, reactance, np.array(samples))
    wanted_mw = np.max(merit_mw, axis=0)
    can_be_tight = np.flatnonzero(wanted_mw > np.maximum(1.5 * shared_mw, 80))
    margin = random.uniform(1.3, 2, len(ends))
    margin[random.permutation(can_be_tight)[: round(TIGHT_SHARE * len(ends))]] = 0.7
    rating_mw = np.ceil(np.maximum(margin * wanted_mw, np.maximum(1.1 * shared_mw, 50)))
    rows = zip(ends.tolist(), rating_mw.tolist(), reactance.tolist(), strict=True)
    add_branches(draft, [Branch(f"L{at}", f"b{a}", f"b{b}", mw, mw, x) for at, ((a, b), mw, x) in enumerate(rows)])
    return draft


def _lines(points, random):
    """Neighbours joined by a spanning tree and the shorter other edges, under a sparser grid of higher voltage."""
    hubs = random.choice(len(points), max(len(points) // 16, 4), replace=False)
    ends, reactance = [], []
    for members, per_bus, per_length in ((np.arange(len(points)), BRANCHES_PER_BUS - 0.12, 3), (hubs, 1.9, 0.25)):
        corners = Delaunay(points[members]).simplices
        edges = np.unique(np.sort(np.vstack([corners[:, :2], corners[:, 1:], corners[:, ::2]])), axis=0)
        length = np.linalg.norm(points[members[edges[:, 0]]] - points[members[edges[:, 1]]], axis=1)
        tree = minimum_spanning_tree(sparse.csr_matrix((length, tuple(edges.T)), (len(members),) * 2))
        in_tree = np.asarray((tree + tree.T)[tuple(edges.T)]).ravel() > 0
        rank = np.where(in_tree, 0, np.sqrt(length) * random.uniform(0.2, 1, len(edges)))
        kept = np.argsort(rank, kind="stable")[: round(per_bus * len(members))]
        ends.append(members[edges[kept]])
        reactance.append(per_length * (length[kept] + 0.002))
    return np.vstack(ends), np.concatenate(reactance).round(6), hubs


def _add_units(draft, random, buses, hubs, place):
    units = [
        (label, size_mw * random.uniform(0.7, 1.3), *rest)
        for label, (share, size_mw, *rest) in CLASSES.items()
        for _ in range(max(round(share * buses / 7), 1))
    ]
    scale = 1.2 * PEAK_MW_PER_BUS * buses / sum(unit[1] for unit in units)
    made = []
    for at, (label, size_mw, least, cost, min_h, start_cost) in enumerate(units):
        bus = random.integers(buses) if label == "turbine" else random.choice(hubs)
        max_mw, cost = round(scale * size_mw), cost * random.uniform(0.85, 1.15)
        limits = {"max_mw": max_mw, "min_mw": round(least * max_mw), "min_up_h": min_h, "min_down_h": min_h}
        costs = {"cost_per_mwh": cost, "no_load_cost_per_h": 0.08 * cost * max_mw, "start_cost": start_cost * max_mw}
        draft.add("units", unit=f"g{at}", **place(bus), **limits, **costs, **{"class": label})
        made.append((bus, max_mw, cost))
    return map(np.array, zip(*made, strict=True))


def _add_farms(draft, random, points, hours, place):
    """Wind lies mostly in the west, and follows the weather of the nearest corners."""
    count, kept = max(len(points) // 20, 3), len(draft.times)
    weights = np.exp(-3 * points[:, 0])
    farm_bus = random.choice(len(points), count, replace=False, p=weights / weights.sum())
    nearness = np.exp(-3 * np.linalg.norm(points[farm_bus, None] - [[0, 0], [0, 1], [1, 0], [1, 1]], axis=2))
    weather = nearness / np.linalg.norm(nearness, axis=1, keepdims=True) @ _noise(random, 4, len(hours))
    sun = np.clip(-np.cos(2 * np.pi * (hours + 0.5) / 24), 0, None)
    is_wind = np.arange(count) % 3 > 0
    profiles = np.where(is_wind[:, None], 1 / (1 + np.exp(0.6 - 1.5 * weather)), sun * (0.75 + 0.2 * np.tanh(weather)))
    capacity_mw = (random.uniform(0.5, 1.5, count) * 0.5 * PEAK_MW_PER_BUS * len(points) / count).round()
    for at, bus in enumerate(farm_bus):
        series = draft.add_series(f"farm {at}", profiles[at, :kept].round(4))
        figures = {"technology": "wind" if is_wind[at] else "solar", "capacity_mw": capacity_mw[at]}
        draft.add("sites", site=f"farm {at}", **place(bus), **figures, profile_series=series)
    return farm_bus, capacity_mw[:, None] * profiles


def _noise(random, count, hours, persistence=0.97):
    return lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], random.normal(size=(count, hours)))


def _worst_flows_mw(ends, reactance, injections_mw):
    """By sample and branch: the largest flow, intact or after an outage that does not split the grid."""
    rows = np.repeat(np.arange(len(ends)), 2)
    incidence = sparse.csc_array((np.tile([1.0, -1.0], len(ends)), (rows, ends.ravel())))[:, 1:]
    weighted = sparse.diags_array(1 / reactance) @ incidence
    shift = sparse.linalg.splu((incidence.T @ weighted).tocsc()).solve(weighted.T.toarray()).T
    transfer = (incidence @ shift.T).T
    left = 1 - np.diag(transfer)
    after = transfer / np.where(left > 1e-6, left, np.inf)
    np.fill_diagonal(after, 0)
    return [np.abs(flow[:, None] + after * flow).max(axis=1) for flow in injections_mw[:, 1:] @ shift.T]
