"""Turns the rows of `units` into single units, whose curves and limits fit their range of output."""

import math
from bisect import bisect_left
from collections.abc import Iterator

from cos_etl.case.convex import bulges, lower_hull
from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.tables import TABLES
from cos_etl.tables.rows import Row, Tables, grouped, whole

UNIT_TABLES = [name for name, table in TABLES.items() if table.columns[0].refers_to == "units"]
CURVES = ("cost_per_h", "fuel_t_per_h", "fuel_mwh_per_h")
TOLERANCE_MW = 1e-6
# A curve that misses being convex by less than this share of its highest value has only been rounded.
ROUNDING_SHARE = 1e-4
# A frame may hold curves that were fitted before, and smoothing those again would move their last digit.
FLOAT_NOISE_SHARE = 1e-12


def expand_counts(tables: Tables) -> None:
    """A row with a count becomes `name#1`, `name#2`..., here and in the tables that name it."""
    if sum(row["count"] for row in tables["units"]) > limits.UNITS:
        largest = max(tables["units"], key=lambda row: row["count"])
        raise InputError(largest.problem("count", f"the case has more than the limit of {limits.UNITS:,} units"))
    names = {row["unit"]: _names(row) for row in tables["units"]}
    tables["units"] = [row.copy(unit=name, count=1) for row in tables["units"] for name in _names(row)]
    for table in UNIT_TABLES:
        counted = [(row, names.get(row["unit"], [row["unit"]])) for row in tables[table]]
        if sum(len(units) for _, units in counted) > limits.TABLE_ROWS:
            raise InputError(
                Problem(f"counts make more than the limit of {limits.TABLE_ROWS:,} rows", counted[0][0].file)
            )
        tables[table] = [row.copy(unit=name) for row, units in counted for name in units]


def _names(row: Row) -> list[str]:
    if row["count"] == 1 or row["unit"] is None:
        return [row["unit"]]
    return [f"{row['unit']}#{number}" for number in range(1, row["count"] + 1)]


def follow_minimum(tables: Tables) -> None:
    """Where a rule or an edit raised a unit's minimum, the limits that it did not touch rise with it."""
    for unit in whole(tables["units"]):
        if by := unit.changed_by.get("min_mw"):
            columns = ["start_limit_mw", "shutdown_limit_mw"] + ["initial_power_mw"] * bool(unit["initial_power_mw"])
            for column in columns:
                if unit[column] is not None and unit[column] < unit["min_mw"] and column not in unit.changed_by:
                    unit.change(column, unit["min_mw"], by)


def fit_curves(tables: Tables, are_from_frame: bool) -> Iterator[Problem]:
    """Cuts each cost curve to its unit's range. It is extended in a straight line only to a limit that was changed."""
    units = {unit["unit"]: unit for unit in whole(tables["units"])}
    fitted: list[Row] = []
    for name, points in grouped(tables["cost_curves"], "unit").items():
        unit = units.get(name)
        if unit is None or len({row["power_mw"] for row in whole(points)}) < len(points):
            fitted += points
            continue
        points.sort(key=lambda row: row["power_mw"])
        _smooth_rounding(points, FLOAT_NOISE_SHARE if are_from_frame else 0)
        low, high = unit["min_mw"], unit["max_mw"]
        gaps = {"min_mw": points[0]["power_mw"] - low, "max_mw": high - points[-1]["power_mw"]}
        for column, gap in gaps.items():
            if gap > TOLERANCE_MW and (column not in unit.changed_by or len(points) == 1):
                row = points[0 if column == "min_mw" else -1]
                yield row.problem("power_mw", f"the curve must reach its unit's {column}, {unit[column]:g}")
        inside = [row for row in points if low + TOLERANCE_MW < row["power_mw"] < high - TOLERANCE_MW]
        fitted += [_point_at(low, points), *inside] + [_point_at(high, points)] * (high > low)
    tables["cost_curves"] = fitted


def _smooth_rounding(points: list[Row], ignored_share: float) -> None:
    powers_mw = [row["power_mw"] for row in points]
    for curve in CURVES:
        values = [row[curve] for row in points]
        if ignored_share < max(bulges(powers_mw, values)) <= ROUNDING_SHARE:
            for row, value in zip(points, lower_hull(powers_mw, values), strict=True):
                row.values[curve] = value


def _point_at(power_mw: float, points: list[Row]) -> Row:
    for row in points:
        if len(points) == 1 or math.isclose(row["power_mw"], power_mw, abs_tol=TOLERANCE_MW):
            return row.copy(power_mw=power_mw)
    at = min(max(bisect_left(points, power_mw, key=lambda row: row["power_mw"]), 1), len(points) - 1)
    left, right = points[at - 1], points[at]
    share = (power_mw - left["power_mw"]) / (right["power_mw"] - left["power_mw"])
    values = {curve: max(0.0, left[curve] + share * (right[curve] - left[curve])) for curve in CURVES}
    return (left if share < 0.5 else right).copy(power_mw=power_mw, **values)
