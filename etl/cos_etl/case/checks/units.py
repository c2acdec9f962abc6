"""A thermal unit's limits, initial state and costs."""

from collections.abc import Iterator
from itertools import pairwise

from cos_etl.case.checks.chp import TOLERANCE_MW, is_chp, regions
from cos_etl.case.checks.fuels import Fuel
from cos_etl.case.convex import bulges
from cos_etl.errors import Problem
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import Row, Tables, grouped, whole

NOISE = 1e-9


def unit_problems(tables: Tables, fuels: dict[str, Fuel]) -> Iterator[Problem]:
    region_of = regions(tables)
    curves, starts = (grouped(whole(tables[name]), "unit") for name in ("cost_curves", "start_costs"))
    for unit in whole(tables["units"]):
        powers_mw = [power_mw for _, power_mw in region_of[unit["unit"]]]
        if unit["min_mw"] > unit["max_mw"] or not powers_mw:
            continue  # reported as such
        yield from _limits(unit, min(powers_mw))
        yield from _initial_state(unit, min(powers_mw), max(powers_mw))
        yield from _convexity(curves.get(unit["unit"], []), fuels.get(unit["fuel"], Fuel()))
        yield from _start_costs(starts.get(unit["unit"], []), fuels.get(unit["fuel"], Fuel()))


def _limits(unit: Row, lowest_mw: float) -> Iterator[Problem]:
    fixed_mw = unit["fixed_output_mw"]
    if fixed_mw is not None:
        if fixed_mw < unit["min_mw"] and not is_chp(unit):
            yield unit.problem("fixed_output_mw", f"{fixed_mw:g} is below min_mw, {unit['min_mw']:g}")
        return
    if unit["output_series"]:
        return
    for column, verb in (("start_limit_mw", "start"), ("shutdown_limit_mw", "stop")):
        if unit[column] is not None and unit[column] < lowest_mw - TOLERANCE_MW:
            cause = f"{unit[column]:g} is below the unit's lowest output, {lowest_mw:g}, so it could never {verb}"
            yield unit.problem(column, cause)


def _initial_state(unit: Row, lowest_mw: float, highest_mw: float) -> Iterator[Problem]:
    name, status_h, power_mw = f"unit {quoted(unit['unit'])}", unit["initial_status_h"], unit["initial_power_mw"]
    if status_h == 0:
        yield unit.problem("initial_status_h", f"{name} must have been on (+) or off (-); leave it blank if unknown")
    elif power_mw is None:
        return
    elif status_h is None:
        yield unit.problem("initial_status_h", f"{name} has an initial_power_mw, so it needs its hours on or off")
    elif status_h < 0 < power_mw:
        yield unit.problem("initial_power_mw", f"{name} is initially off, so its output must be 0, not {power_mw:g}")
    elif status_h > 0 and power_mw < lowest_mw - TOLERANCE_MW:
        cause = f"{name} is initially on at {power_mw:g} MW, below the {lowest_mw:g} that min_mw allows"
        yield unit.problem("initial_power_mw", cause)
    elif status_h > 0 and power_mw > highest_mw + TOLERANCE_MW:
        cause = f"{name} is initially on at {power_mw:g} MW, above the {highest_mw:g} that max_mw allows"
        yield unit.problem("initial_power_mw", cause)


def _convexity(points: list[Row], fuel: Fuel) -> Iterator[Problem]:
    points = sorted({row["power_mw"]: row for row in points}.values(), key=lambda row: row["power_mw"])
    if len(points) < 3:
        return
    burnt_t = [row["fuel_t_per_h"] + row["fuel_mwh_per_h"] / fuel.mwh_per_t for row in points]
    cost = [row["cost_per_h"] + fuel.lowest_price_per_t * each for row, each in zip(points, burnt_t, strict=True)]
    fuel_column = "fuel_mwh_per_h" if any(row["fuel_mwh_per_h"] for row in points) else "fuel_t_per_h"
    for column, what, values in ((fuel_column, "fuel", burnt_t), ("cost_per_h", "cost", cost)):
        above = bulges([row["power_mw"] for row in points], values)
        if max(above) > NOISE:
            row = points[above.index(max(above))]
            yield row.problem(
                column,
                f"the curve is not convex: a further MWh takes less {what} above {row['power_mw']:g} MW than below"
                + ", as its fuel's price is negative" * (what == "cost" and fuel.lowest_price_per_t < 0),
            )
            return


def _start_costs(categories: list[Row], fuel: Fuel) -> Iterator[Problem]:
    for hotter, colder in pairwise(sorted(categories, key=lambda row: row["after_h"])):
        more_fuel_t = colder["fuel_t"] - hotter["fuel_t"] + (colder["fuel_mwh"] - hotter["fuel_mwh"]) / fuel.mwh_per_t
        more_cost = colder["cost"] - hotter["cost"] + fuel.lowest_price_per_t * more_fuel_t
        if colder["after_h"] > hotter["after_h"] and min(more_fuel_t, more_cost) < -NOISE:
            cause = f"a start after {colder['after_h']} h takes less than one after {hotter['after_h']} h"
            fuel_column = "fuel_mwh" if hotter["fuel_mwh"] else "fuel_t"
            yield colder.problem(fuel_column if more_fuel_t < 0 else "cost", f"{cause}; it must not fall with time off")
