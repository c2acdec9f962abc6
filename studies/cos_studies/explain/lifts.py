"""Each constraint that can be lifted, as a change to a system."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from cos_solver.components.branches import UNLIMITED_MW
from cos_solver.system import System
from cos_solver.units import Unit

Lift = Callable[[System], System]


def _units(change: Callable[[Unit], Unit], system: System) -> System:
    return replace(system, units=tuple(map(change, system.units)))


def _items(kind: Any, **changes: object) -> Any:
    return replace(kind, items=tuple(replace(item, **changes) for item in kind.items))


def _zones(system: System, change: Callable[[Any], Any]) -> System:
    forecast = system.forecast and replace(system.forecast, zones=change(system.forecast.zones))
    return replace(system, zones=change(system.zones), forecast=forecast)


def _no_minimum(unit: Unit) -> Unit:
    """Its curves go on in a straight line down to no output."""
    if not unit.min_mw or unit.fixed_output_mw is not None or unit.is_scheduled:
        return unit

    def extended(curve: tuple[float, ...]) -> tuple[float, ...]:
        if len(curve) == 1:
            return 0.0, *curve
        slope = (curve[1] - curve[0]) / (unit.points_mw[1] - unit.min_mw)
        return max(curve[0] - slope * unit.min_mw, min(slope * unit.min_mw, 0.0)), *curve[1:]

    points_mw = (0.0, *unit.points_mw[len(unit.points_mw) > 1 :])
    return replace(
        unit, points_mw=points_mw, cost_per_h=extended(unit.cost_per_h), fuel_t_per_h=extended(unit.fuel_t_per_h)
    )


def _dispatchable(unit: Unit) -> Unit:
    is_fixed = unit.fixed_output_mw is not None or unit.is_scheduled
    free = replace(unit, must_run=False, fixed_output_mw=None, is_scheduled=False)
    # A schedule becomes a ceiling, which may be below the minimum.
    return _no_minimum(free) if unit.is_scheduled else replace(free, initial_power_mw=None) if is_fixed else free


def _no_heat(system: System) -> System:
    stores = (
        store if store.city is None else replace(store, initial_mwh=0.0, final_mwh=None, charge_mw=0.0)
        for store in system.storage.items
    )
    cities = replace(system.cities, heat_load_mw=0 * system.cities.heat_load_mw)
    return replace(system, cities=cities, storage=replace(system.storage, items=tuple(stores)))


def _no_reserve(system: System) -> System:
    def without(zones: Any) -> Any:
        none = 0 * np.abs(zones.reserve_up_mw)
        return replace(_items(zones, credible_share=1.0), reserve_up_mw=none, reserve_down_mw=none)

    has_some = (system.zones.reserve_up_mw > 0).any() or (system.zones.reserve_down_mw > 0).any()
    return _zones(system, without) if has_some or (system.zones.each("credible_share") < 1).any() else system


def _no_hydro_minimum(system: System) -> System:
    return replace(system, hydro=replace(system.hydro, min_mw=0 * system.hydro.min_mw))


def _no_ramps(system: System) -> System:
    free = dict.fromkeys(("ramp_up_mw_per_h", "ramp_down_mw_per_h", "start_limit_mw", "shutdown_limit_mw"), inf)
    return replace(_units(partial(replace, **free), system), hydro=_items(system.hydro, ramp_mw_per_h=inf))


def _chosen(kind: Any, names: Collection[str] | None) -> np.ndarray:
    return np.array([names is None or name in names for name in kind.names], dtype=bool)[:, None]


def wide_ties(system: System, names: Collection[str] | None = None) -> System:
    """A market that is at its limit is a tie too. It takes all the wind and solar that there could be."""
    ties, markets, zones = system.ties, system.markets, system.zones
    spare_mw = float((zones.wind_available_mw + zones.solar_available_mw).sum(axis=0).max())
    ample_mw = spare_mw + float(np.abs(zones.load_mw + zones.export_mw).sum(axis=0).max())
    more_mw = ample_mw * _chosen(ties, names)
    export_mw = markets.export_mw + spare_mw * _chosen(markets, names) * markets.export_mw.any(axis=1, keepdims=True)
    return replace(
        system,
        ties=replace(ties, min_mw=ties.min_mw - more_mw, max_mw=ties.max_mw + more_mw),
        markets=replace(markets, export_mw=export_mw),
    )


def wide_branches(system: System, names: Collection[str] | None = None) -> System:
    branches = system.branches
    ample_mw = np.where(branches.is_dc[:, None], 10 * system.zones.load_mw.sum(axis=0).max(), UNLIMITED_MW)
    ratings = (branches.rating_mw, branches.emergency_mw)
    rating_mw, emergency_mw = (np.maximum(each, ample_mw * _chosen(branches, names)) for each in ratings)
    return replace(system, branches=replace(branches, rating_mw=rating_mw, emergency_mw=emergency_mw))


def without_limits(system: System, names: Collection[str] | None = None) -> System:
    return replace(
        system, limits=replace(system.limits, is_active=system.limits.is_active * ~_chosen(system.limits, names))
    )


def _no_forecast(system: System) -> System:
    """Reserve is no longer released, and stays as it was sized."""
    if system.forecast is None:
        return system
    expected = system.forecast.zones
    zones = replace(system.zones, reserve_up_mw=expected.reserve_up_mw, reserve_down_mw=expected.reserve_down_mw)
    return replace(system, zones=zones, forecast=None)


# Each has the name of its cause, where there is one. With it goes what lifting it means.
FAMILIES: dict[str, tuple[Lift, str]] = {
    "must_run": (partial(_units, _dispatchable), "Must-run and fixed units are dispatched like any other"),
    "minimum_output": (partial(_units, _no_minimum), "Units can turn down to nothing"),
    "minimum_times": (
        partial(_units, partial(replace, min_up_h=1, min_down_h=1)),
        "Units can start and stop in any hour",
    ),
    "chp_heat": (_no_heat, "No heat is needed. The change in cost includes the heat that is not supplied"),
    "reserve": (_no_reserve, "The zones hold no reserve"),
    "hydro_minimum": (_no_hydro_minimum, "Hydro can turn down to nothing"),
    "ramping": (_no_ramps, "Units and hydro have no ramp limits"),
    "ties": (wide_ties, "Ties and sales to markets have no limit or schedule"),
    "congestion": (wide_branches, "Branches have no ratings"),
    "forecast_error": (_no_forecast, "The operator knows each day in advance"),
}
