"""The penalties in force: those that the case states, and defaults that follow its costs."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.options import Objective, SolveOptions
from cos_solver.prices import TYPICAL_PER_MWH, Prices, rounded
from cos_solver.system import System
from cos_solver.units import Unit

WASTE = ("wind_curtailment", "solar_curtailment", "hydro_spill")
# Each default, in dearest MWh.
_LESSER_SHORTFALLS = {"heat_shortfall": 100, "reserve_shortfall": 40, "limit_shortfall": 40, "overload": 40}
MULTIPLES = {"boiler_heat": 3, "unserved": 200, **_LESSER_SHORTFALLS}

Among = Callable[[Any], Any]


def prices_in_force(system: System, options: SolveOptions) -> Prices:
    """They follow the prices of the system's own hours alone, so that one month's prices change no other's solve."""
    objective = Objective.of(system.co2_price_per_t, options)
    stated = _stated(system, objective)
    waste = max(stated[name] for name in WASTE)
    costs = _costs_per_mwh(system, objective).values()
    dearest = max(costs, default=0) + waste or max(stated.values()) / MULTIPLES["unserved"] or 1.0
    # A market's one dear hour must not set the scale of all the others.
    usual = [cost for cost in _costs_per_mwh(system, objective, np.mean).values() if cost > 0]
    worth = float(np.median(usual or dearest)) / TYPICAL_PER_MWH
    penalties = {name: multiple * dearest for name, multiple in MULTIPLES.items()}
    if "unserved" in stated:  # It stays the dearest shortfall.
        for name in _LESSER_SHORTFALLS:
            share = MULTIPLES[name] / MULTIPLES["unserved"]
            penalties[name] = min(penalties[name], max(share * stated["unserved"], 2 * dearest))
    per_mwh = {
        name: float(rounded(price / worth)) for name, price in (penalties | stated | {"dearest": dearest}).items()
    }
    own = replace(objective, per_money=objective.per_money / worth, per_t_co2=objective.per_t_co2 / worth)
    return Prices(worth, own, **per_mwh)


def penalties_per_mwh(system: System, options: SolveOptions) -> dict[str, float]:
    """By the setting's name, in the objective's unit."""
    prices = prices_in_force(system, options)
    return {f"{name}_per_mwh": float(prices.in_objective_unit(getattr(prices, name))) for name in (*WASTE, *MULTIPLES)}


def penalty_warnings(system: System, options: SolveOptions) -> list[str]:
    """A shortfall that is cheaper than some unit is chosen where that unit could have prevented it."""
    objective = Objective.of(system.co2_price_per_t, options)
    stated, costs = _stated(system, objective), _costs_per_mwh(system, objective)
    applies = {
        "unserved": True,
        "heat_shortfall": bool(len(system.cities)),
        "reserve_shortfall": bool(system.zones.reserve_up_mw.any() or system.zones.reserve_down_mw.any()),
        "limit_shortfall": bool(len(system.limits)),
        "overload": bool(len(system.branches)),
    }
    source, cost = max(costs.items(), key=lambda pair: pair[1], default=("", 0.0))
    return [
        f"penalties.{name}_per_mwh = {stated[name] / objective.per_penalty:,.6g} is too low to work: a MWh from "
        f"{source} can cost {cost / objective.per_penalty:,.6g}, so falling short may be chosen over running it. "
        "Raise it, or leave it out for a default that follows the case's costs."
        for name, is_used in applies.items()
        if is_used and name in stated and stated[name] <= cost
    ]


def _stated(system: System, objective: Objective) -> dict[str, float]:
    given = {name.removesuffix("_per_mwh"): price for name, price in system.penalties if price is not None}
    return {name: price * objective.per_penalty for name, price in given.items()}


def _costs_per_mwh(system: System, objective: Objective, among: Among = np.max) -> dict[str, float]:
    """The size of each source's cost, whatever its sign. `among` chooses from its hours."""
    units = {unit: None for unit in system.units if unit.max_mw > 0}
    markets, loads = system.markets, system.flexible_loads
    traded = objective.per_money * markets.price_per_mwh + objective.per_t_co2_abroad * markets.each("co2_t_per_mwh")
    hourly: dict[str, tuple[Component, Floats]] = {
        "the boilers of": (system.cities, system.cities.boiler_price_per_mwh(objective, system.fuel_prices)),
        "the market": (markets, traded),
        "the flexible load": (loads, objective.per_money * np.nan_to_num(loads.each("value_per_mwh"))),
    }
    return {f"unit {unit.name}": _unit_cost(system, unit, objective, among) for unit in units} | {
        f"{kind} {name}": float(among(np.abs(prices)))
        for kind, (component, rows) in hourly.items()
        for name, prices in zip(component.names, rows, strict=True)
    }


def _unit_cost(system: System, unit: Unit, objective: Objective, among: Among) -> float:
    if not system.fuel_prices.vary_for(unit):
        return _dearest_mwh(unit, objective, 0.0)
    per_t = system.fuel_prices.weight_per_t(unit, objective, system.hours)
    return float(among([_dearest_mwh(unit, objective, each) for each in (per_t.min(), per_t.max())]))


@lru_cache(maxsize=8192)
def _dearest_mwh(unit: Unit, objective: Objective, per_fuel_t: float) -> float:
    """Its last MWh, or the mean of its shortest run at full output, with the start and stop."""

    def value(cost: ArrayLike, fuel_t: ArrayLike) -> Floats:
        return objective.value(cost, fuel_t, unit.co2_t_per_fuel_t) + per_fuel_t * np.array(fuel_t)

    curve = value(unit.cost_per_h, unit.fuel_t_per_h)
    start, stop = value(unit.start_cost, unit.start_fuel_t).max(), value(unit.shutdown_cost, unit.shutdown_fuel_t)
    mean = (curve[-1] + (start + stop) / max(unit.min_up_h, 1)) / unit.max_mw
    return float(np.abs([mean, *np.diff(curve) / np.diff(unit.points_mw)]).max())
