"""Turns a prepared scenario's `[plan]` into the problem that the searches take."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
import polars as pl

from cos_etl.errors import InputError
from cos_etl.errors import Problem as Fault
from cos_etl.schema.plan_settings import PlannedCapacity
from cos_etl.schema.settings import Settings
from cos_etl.tables.names import choose_from, quoted
from cos_solver.arrays import Floats
from cos_solver.planning.capacities import Boiler, Capacity, ElectricHeater, Renewable, Store
from cos_solver.planning.grid import Grid, Mix
from cos_solver.planning.problem import Problem
from cos_solver.system import System
from cos_studies.annuity import annuity_share
from cos_studies.pipeline.scenario import Scenario

RENEWABLES = ("wind", "solar")
EXISTING = "existing"
_MOST_STEPS = 1_000_000

# core.renewables before `[scale]` and before rounding.
_PROFILES = """
    SELECT
        zone,
        technology,
        profiles.capacity_mw AS sites_mw,
        least(capacity_factor * coalesce(factors.factor, 1), 1) AS capacity_factor,
        must_take_share
    FROM (
        SELECT *, date_trunc('month', time) AS month FROM core.zone_profiles SEMI JOIN core.hours USING (time)
    ) AS profiles
    LEFT JOIN core.energy_factors AS factors USING (zone, technology, month)
    ORDER BY zone, time
"""


@dataclass(frozen=True)
class Posed:
    problem: Problem
    # Of all the case's wind, and of all its solar, what the plan does not vary.
    unplanned_mw: dict[str, float]
    comparisons: dict[str, Mix]

    def total_mw(self, mix: Mix, technology: str) -> float:
        sizes = zip(self.problem.capacities, mix, strict=True)
        return round(self.unplanned_mw[technology] + sum(mw for each, mw in sizes if each.technology == technology), 6)


def require_plan(settings: Settings) -> None:
    if not settings.plan.capacity:
        raise InputError(
            "The case names no capacity to plan. Add to its case.toml, for example:\n\n"
            '[plan]\nstep_mw = 50\ntotal_max_mw = 8000\ncapacity.wind.technology = "wind"\n'
            'capacity.solar.technology = "solar"'
        )


def pose(scenario: Scenario) -> Posed:
    """Raises InputError, with every fault of the capacities at once."""
    case, system = scenario.inputs.case, scenario.simulation.system
    settings, plan = case.settings, case.settings.plan
    with scenario.database.open() as database:
        profiles = database.sql(_PROFILES).pl()
    capacities: list[Capacity] = []
    faults = []
    for name, wanted in sorted(plan.capacity.items(), key=lambda item: (item[1].technology != "wind", item[0])):
        try:
            if wanted.technology in RENEWABLES:
                capacities.append(_renewable(name, wanted, scenario, profiles))
            else:
                capacities.append(_item(name, wanted, system))
        except ValueError as error:
            faults.append(f"plan.capacity.{name} {error}")
    _refuse([*faults, *_overlaps(capacities)])

    peaks = profiles.group_by("technology", "zone", maintain_order=True).agg(pl.max("sites_mw"))
    unplanned_mw = {
        technology: getattr(settings.scale, technology) * float(peaks.filter(technology=technology)["sites_mw"].sum())
        - sum(each.existing_mw for each in capacities if each.technology == technology)
        for technology in RENEWABLES
    }
    rate = settings.economics.discount_rate
    cost_per_mw_year = np.array([_cost_per_mw_year(plan.capacity[each.name], rate) for each in capacities])
    grid = _grid(settings, capacities, sum(unplanned_mw.values()), cost_per_mw_year)
    months = tuple(scenario.simulation.months)
    problem = Problem(
        system, settings.solve, months, tuple(capacities), grid, cost_per_mw_year, plan.max_curtailed_share
    )
    return Posed(problem, unplanned_mw, _comparisons(settings, capacities, grid))


def _renewable(name: str, wanted: PlannedCapacity, scenario: Scenario, profiles: pl.DataFrame) -> Renewable:
    case, system, technology = scenario.inputs.case, scenario.simulation.system, wanted.technology
    profiles = profiles.filter(technology=technology)
    zones = profiles["zone"].unique(maintain_order=True).to_list()
    if wanted.item is not None:
        zones = [zones[_position(wanted.item, zones, f"zone with {technology} sites")]]
    own, scale = profiles.filter(pl.col("zone").is_in(zones)), getattr(case.settings.scale, technology)
    arrays = {column: own[column].to_numpy().reshape(len(zones), system.hours) for column in own.columns[2:]}
    existing_mw = round(scale * float(arrays["sites_mw"].max(axis=1).sum()), 6)
    if not existing_mw:
        raise ValueError(f"has no {technology} to take its profile from; add a site of any size, and set min_mw = 0")
    shares = dict(case.tables["zones"].select("zone", f"reserve_{technology}_share").iter_rows())
    return Renewable(
        name=name,
        technology=technology,
        existing_mw=existing_mw,
        positions=tuple(map(system.zones.names.index, zones)),
        scale=scale,
        reserve_share=np.array([[shares[zone]] for zone in zones]),
        **arrays,
    )


def _item(name: str, wanted: PlannedCapacity, system: System) -> Capacity:
    if wanted.technology == "heater":
        at = _position(wanted.item, [heater.name for heater in system.heaters.items], "heater")
        return ElectricHeater(name, wanted.technology, system.heaters.items[at].power_mw, (at,))
    if wanted.technology == "boiler":
        at = _position(wanted.item, [city.name for city in system.cities.items], "city")
        if system.cities.items[at].boiler_mw == inf and wanted.min_mw is None:
            raise ValueError("needs min_mw, since its city's boiler_mw is blank and so unlimited")
        return Boiler(name, wanted.technology, system.cities.items[at].boiler_mw, (at,))
    at = _position(wanted.item, list(system.storage.names), "store")
    if not system.storage.items[at].discharge_mw:
        raise ValueError("is a store of no power, and so of unknown hours; give it any size, and set min_mw = 0")
    if system.storage.available_mw is not None and np.isfinite(system.storage.available_mw[at]).any():
        raise ValueError("is a store with an available_series, whose MW would not grow with it; plan another store")
    return Store(name, wanted.technology, system.storage.items[at].discharge_mw, (at,))


def _position(item: str | None, names: list[str], kind: str) -> int:
    if not names:
        raise ValueError(f"needs a {kind}, and the case has none; add one of any size, and set min_mw = 0")
    if item is None and len(names) > 1:
        raise ValueError(f"needs `item`, to say which {kind}{choose_from('', names)}")
    if item is not None and item not in names:
        raise ValueError(f"names {quoted(item)}, which is not a {kind}{choose_from(item, names)}")
    return 0 if item is None else names.index(item)


def _overlaps(capacities: Sequence[Capacity]) -> list[str]:
    parts = {each.name: [(each.technology, at) for at in each.positions] for each in capacities}
    counts = Counter(part for own in parts.values() for part in own)
    shared = [name for name, own in parts.items() if any(counts[part] > 1 for part in own)]
    return [f"plan.capacity: {' and '.join(shared)} vary the same capacity"] if shared else []


def _cost_per_mw_year(wanted: PlannedCapacity, rate: float) -> float:
    yearly_share = annuity_share(rate, wanted.lifetime_years)
    return wanted.capital_cost_per_mw * yearly_share + wanted.fixed_cost_per_mw_year


def _grid(settings: Settings, capacities: Sequence[Capacity], unplanned_mw: float, cost_per_mw_year: Floats) -> Grid:
    plan, faults = settings.plan, []
    wanted = [plan.capacity[each.name] for each in capacities]
    pairs = zip(wanted, capacities, strict=True)
    min_mw = np.array([capacity.existing_mw if each.min_mw is None else each.min_mw for each, capacity in pairs])
    max_mw = np.array([inf if each.max_mw is None else each.max_mw for each in wanted])
    step_mw = np.array([each.step_mw or plan.step_mw for each in wanted])
    uses, rooms = [], []
    if plan.total_max_mw is not None:
        uses.append(np.array([each.technology in RENEWABLES for each in wanted], dtype=float))
        least_mw = round(unplanned_mw + uses[-1] @ min_mw, 6)
        rooms.append(plan.total_max_mw - least_mw)
        if rooms[-1] < 0:
            faults.append(f"plan.total_max_mw = {plan.total_max_mw:g} is below the least wind and solar, {least_mw:g}")
    if plan.budget_per_year is not None:
        uses.append(cost_per_mw_year)
        rooms.append(plan.budget_per_year)
        if not cost_per_mw_year.any():
            faults.append("plan.budget_per_year limits nothing, since no capacity has a cost")
    elif cost_per_mw_year.any() and settings.solve.objective == "co2":
        faults.append("plan.capacity has costs, which count only with solve.objective = cost or a plan.budget_per_year")
    grid = Grid(min_mw, max_mw, step_mw, np.reshape(uses, (-1, len(wanted))), np.array(rooms))
    for axis, capacity in enumerate(capacities):
        key = f"plan.capacity.{capacity.name}"
        if max_mw[axis] < min_mw[axis]:
            faults.append(f"{key}.max_mw = {max_mw[axis]:g} is below its minimum, {min_mw[axis]:g}")
        elif max_mw[axis] == inf and not grid.use_per_mw[:, axis].any():
            faults.append(f"{key} needs max_mw, since nothing else limits it")
        elif not faults and grid.reach(grid.origin, axis) > _MOST_STEPS:
            faults.append(f"{key} has more than {_MOST_STEPS:,} steps; check that max_mw and step_mw are in MW")
    _refuse(faults)
    return grid


def _comparisons(settings: Settings, capacities: Sequence[Capacity], grid: Grid) -> dict[str, Mix]:
    """Unlimited boilers are compared at their minimum."""
    sizes = zip(capacities, grid.min_mw.tolist(), strict=True)
    existing = {each.name: least_mw if each.existing_mw == inf else each.existing_mw for each, least_mw in sizes}
    _refuse(
        [
            f"plan.compare.{title} names {quoted(name)}, which is not a capacity{choose_from(name, existing)}"
            for title, mix in settings.plan.compare.items()
            for name in mix
            if name not in existing
        ]
    )
    stated = {EXISTING: existing, **settings.plan.compare}
    return {title: tuple((existing | mix).values()) for title, mix in stated.items()}


def _refuse(faults: Sequence[str]) -> None:
    if faults:
        raise InputError(map(Fault, faults))
