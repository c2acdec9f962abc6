"""A series holds values that make sense for what it is used as."""

from collections.abc import Iterator
from math import inf

import polars as pl

from cos_etl.case.checks.doubts import LARGEST_MW, Doubt, Finding
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.schema.settings import Time
from cos_etl.tables.clock import hour_name
from cos_etl.tables.layout import HOUR
from cos_etl.tables.periods import span
from cos_etl.tables.rows import Tables, whole

VALUE = pl.col("value")
NOT_NEGATIVE = (0, inf, "it cannot be negative")
CAPACITY_FACTOR = (0, 1 + 1e-9, "a capacity factor runs from 0 to 1; `factor` can turn MW or percent into one")
# Column -> the lowest and highest value of its series, and why.
RANGES = {
    "zones.reserve_series": NOT_NEGATIVE,
    "hydro.inflow_series": NOT_NEGATIVE,
    "ties.forward_series": NOT_NEGATIVE,
    "ties.backward_series": NOT_NEGATIVE,
    "branches.rating_series": NOT_NEGATIVE,
    "cities.heat_series": NOT_NEGATIVE,
    "economics.co2_price_series": NOT_NEGATIVE,
    "heaters.cop_series": NOT_NEGATIVE,
    "markets.import_series": NOT_NEGATIVE,
    "markets.export_series": NOT_NEGATIVE,
    "units.available_series": NOT_NEGATIVE,
    "storage.available_series": NOT_NEGATIVE,
    "sites.available_series": NOT_NEGATIVE,
    "sites.profile_series": CAPACITY_FACTOR,
    "sites.minimum_series": CAPACITY_FACTOR,
    "cities.temperature_series": (-90, 60, "that is no air temperature in °C; is it in kelvin or °F?"),
}
# Load this far above all the capacity there is, and above any one plant, has the wrong unit.
SHORTAGE_FACTOR = 100
LARGEST_LOAD_MW = 2_000_000


def series_values(tables: Tables, all_series: dict[str, Series], time: Time) -> Iterator[Finding]:
    scaled = {target["zone"] for target in tables["load_targets"]}
    capacity_mw = _capacity_mw(tables)
    plausible_load_mw = min(SHORTAGE_FACTOR * capacity_mw, LARGEST_LOAD_MW) if capacity_mw else LARGEST_LOAD_MW
    for series in all_series.values():
        hours = series.within(time)
        for use in series.uses:
            column = f"{use.table}.{use.column}"
            if column == "cities.heat_series":
                too_high = outside(series, hours, -inf, LARGEST_MW["cities.heat_capacity_mw"], "that looks like kW")
                yield from (Doubt(column, problem) for problem in too_high)
            if column == "sites.forecast_series":
                is_in_mw = use.row["available_series"]
                yield from outside(series, hours, *(NOT_NEGATIVE if is_in_mw else CAPACITY_FACTOR))
            elif column in RANGES:
                yield from outside(series, hours, *RANGES[column])
            elif column == "zones.load_series":
                unusual = list(outside(series, hours, 0, inf, "load is seldom negative"))
                if use.row["zone"] not in scaled:
                    why = f"with {capacity_mw:,.0f} MW of plant in the case, that looks like kW"
                    unusual += outside(series, hours, -inf, plausible_load_mw, why)
                yield from (Doubt(column, problem) for problem in unusual)
            elif column == "sites.measured_series" and use.row.is_whole and use.row["capacity_mw"]:
                why = f"for a site of {use.row['capacity_mw']:g} MW that looks like kW; `factor` can convert it"
                too_high = outside(series, hours, -inf, 10 * use.row["capacity_mw"], why)
                yield from (Doubt(column, problem) for problem in too_high)


def partial_shapes(tables: Tables, all_series: dict[str, Series]) -> Iterator[str]:
    """Notes on load targets whose shape is known for only a part of their period."""
    shapes = {zone["zone"]: all_series.get(zone["load_series"]) for zone in tables["zones"]}
    for target in tables["load_targets"]:
        if shape := shapes[target["zone"]]:
            start, end = span(target["period"])
            known, hours = shape.values["time"].is_between(start, end, closed="left").sum(), (end - start) // HOUR
            if 0 < known < hours:
                yield (
                    f"The load shape of {target['zone']} covers {known:,} of the {hours:,} hours of "
                    f"{target['period']}, so those hours alone are scaled to the period's mean and peak."
                )


def _capacity_mw(tables: Tables) -> float:
    columns = {"units": "max_mw", "hydro": "capacity_mw", "sites": "capacity_mw", "capacity": "capacity_mw"}
    if any(tables[table] != whole(tables[table]) for table in columns):
        return 0
    return sum(row[column] for table, column in columns.items() for row in tables[table])


def outside(series: Series, hours: pl.DataFrame, low: float, high: float, why: str) -> Iterator[Problem]:
    found = hours.filter(~VALUE.is_between(low, high))
    if found.height:
        first = found.row(0, named=True)
        more = f", the first of {found.height:,} such hours" if found.height > 1 else ""
        yield series.problem(f"is {first['value']:g} at {hour_name(first['time'])}{more}; {why}", first["row"])
