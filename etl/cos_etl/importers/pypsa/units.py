"""Thermal units, from generators and from links that burn a fuel."""

import math
from typing import Any

import numpy as np

from cos_etl.case.convex import lower_hull
from cos_etl.importers.draft import Place
from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.fuels import Fuels
from cos_etl.importers.pypsa.work import Term, Work, varies

NOISE_MW = 1e-6


def add_unit(work: Work, fuels: Fuels, plant: Conversion, bus: str, place: Place, city: str | None = None) -> None:
    """With a `city`, it is a back-pressure unit."""
    component, rate = plant.component, plant.gives[bus]
    is_committable, capacity_mw = bool(component.get("committable", False)), plant.capacity_mw(work)
    module_mw = component.get("p_nom_mod", 0) if is_committable else 0
    count = max(round(capacity_mw / module_mw), 1) if module_mw else 1
    size_mw = capacity_mw / count * rate.mean()
    low_mw, high_mw = (capacity_mw / count * rate * share.clip(0) for share in (plant.low, plant.high))
    name, burning = work.name_in("units", component.name), fuels.burning(plant, rate)
    row = {**place._asdict(), "class": component.get("carrier"), "must_run": not is_committable, **burning._asdict()}
    row |= _range(work, component, name, low_mw, high_mw)
    quadratic = work.mean("quadratic costs", component, component.series("marginal_cost_quadratic", 0))
    work.lose("the exact quadratic cost, which became four chords", component, quadratic)
    row["quadratic_cost_per_mw2_h"] = quadratic * count / rate.mean() ** 2
    for direction in ("up", "down"):
        shares = component.series(f"ramp_limit_{direction}", math.nan)
        if not np.isnan(shares).all():
            share = work.mean("ramp limits", component, np.nan_to_num(shares, nan=1))
            row[f"ramp_{direction}_mw_per_h"] = share * size_mw / component.network.snapshots.step_h
    if is_committable:
        row |= _commitment(work, component, size_mw) | _first_and_last_hour(work, component, size_mw, row["min_mw"])
    if component.get("p_init") is not None and row.setdefault("initial_status_h", 1) > 0:
        row["initial_power_mw"] = min(abs(component.get("p_init")) * rate[0], row["max_mw"])
    if city:
        ratio = work.mean("the ratio of power to heat", component, rate / plant.gives[city].clip(1e-9))
        row |= {"chp": "backpressure", "city": city, "power_to_heat_ratio": ratio, "max_heat_mw": row["max_mw"] / ratio}
    curve = _cost_curve(work, component, row, size_mw, capacity_mw / count)
    rows = _modules(work, name, row, count)
    for unit, own in rows.items():
        work.draft.add("units", unit=unit, **own)
        for point in curve:
            work.draft.add("cost_curves", unit=unit, **point)
    fuels.count_use(plant, list(rows), rate)
    work.output[component] = [Term("power", unit, 1 / rate.mean()) for unit in rows]


def _range(work: Work, component: Component, name: str, low_mw: np.ndarray, high_mw: np.ndarray) -> dict[str, Any]:
    row: dict[str, Any] = {"max_mw": float(high_mw.max()), "min_mw": float(low_mw.min())}
    if component.get("committable", False):
        row["min_mw"] = work.mean("a committable unit's minimum output", component, low_mw[high_mw > 0])
    elif np.array_equal(low_mw, high_mw) and varies(high_mw):
        return row | {"min_mw": 0.0, "output_series": work.series(f"output {name}", high_mw)}
    elif varies(low_mw):
        work.limit_hours(f"{name} minimum", "at_least", low_mw, [Term("power", name)])
    return row | {"available_series": work.series_if_varying(f"available {name}", high_mw)}


def _commitment(work: Work, component: Component, size_mw: float) -> dict[str, float | None]:
    step_h = component.network.snapshots.step_h
    up_h, down_h = (step_h * component.get(f"min_{state}_time", 0) for state in ("up", "down"))
    on_h, off_h = step_h * component.get("up_time_before", 1), step_h * component.get("down_time_before", 0)
    return {
        "no_load_cost_per_h": work.mean("stand-by costs", component, component.series("stand_by_cost", 0)),
        "start_cost": work.mean("start costs", component, component.series("start_up_cost", 0)),
        "shutdown_cost": work.mean("shutdown costs", component, component.series("shut_down_cost", 0)),
        "min_up_h": max(up_h, 1),
        "min_down_h": max(down_h, 1),
        # A time off wins over the default time on. With neither, the unit is off and free to start.
        "initial_status_h": math.ceil(on_h) if on_h and not off_h else -math.ceil(off_h or max(down_h, 1)),
    }


def _first_and_last_hour(work: Work, component: Component, size_mw: float, min_mw: float) -> dict[str, float]:
    row = {}
    for column, event, way in (("start_limit_mw", "start_up", "up"), ("shutdown_limit_mw", "shut_down", "down")):
        share, ramp = component.get(f"ramp_limit_{event}"), component.series(f"ramp_limit_{way}", math.nan)
        if share is not None:
            row[column] = max(share * size_mw, min_mw)
            what = "start and shutdown limits below the minimum output, which rose to it"
            work.lose(what, component, share * size_mw < min_mw - NOISE_MW)
        # PyPSA's limit on a rise also binds at a stop, and that on a fall at a start.
        floor_mw = ((1 if share is None else share) - ramp) * size_mw
        what = "the high output that PyPSA's ramp limits demand in the hour after a start or before a stop"
        work.lose(what, component, (floor_mw > min_mw + NOISE_MW).any())
    return row


def _modules(work: Work, name: str, row: dict[str, Any], count: int) -> dict[str, dict[str, Any]]:
    """PyPSA starts with only one of a plant's modules on."""
    if count == 1:
        return {name: row}
    remembers = any((row["start_cost"], row["shutdown_cost"], row["min_up_h"] > 1, "initial_power_mw" in row))
    if row["initial_status_h"] < 0 or not remembers:
        return {name: row | {"count": count}}
    idle = {"count": count - 1, "initial_status_h": -math.ceil(row["min_down_h"]), "initial_power_mw": None}
    return {work.name_in("units", f"{name}, running"): row, name: row | idle}


def _cost_curve(
    work: Work, component: Component, row: dict[str, Any], size_mw: float, own_size_mw: float
) -> list[dict[str, float]]:
    """The points that take the place of the row's running costs. Each marginal cost holds up to its breakpoint."""
    if not (curve := component.curve("marginal_cost")):
        return []
    shares, per_mwh = curve
    total_per_h = own_size_mw * np.append(0, np.cumsum(np.diff(shares) * per_mwh[1:]))
    row["max_mw"] = min(row["max_mw"], shares[-1] * size_mw)
    points_mw = np.unique(
        np.append(shares * size_mw, (row["min_mw"], row["max_mw"])).clip(row["min_mw"], row["max_mw"])
    )
    cost_per_h = np.interp(points_mw, shares * size_mw, total_per_h) + row.pop("no_load_cost_per_h", 0)
    cost_per_h += row.pop("quadratic_cost_per_mw2_h") * points_mw**2
    hull = lower_hull(points_mw.tolist(), cost_per_h.tolist())
    work.lose(
        "marginal costs that fall with output, which are evened out", component, not np.allclose(hull, cost_per_h)
    )
    work.lose("piecewise costs below 0, which became 0", component, min(hull) < 0)
    fuel_per_mwh = 1 / efficiency if (efficiency := row.pop("efficiency")) else 0
    return [
        {"power_mw": power_mw, "cost_per_h": max(cost, 0), "fuel_mwh_per_h": fuel_per_mwh * power_mw}
        for power_mw, cost in zip(points_mw.tolist(), hull, strict=True)
    ]
