"""A unit's hourly output, and a site's hourly power, fit its size."""

from collections.abc import Iterator
from math import inf

import polars as pl

from cos_etl.case.checks.chp import TOLERANCE_MW, regions
from cos_etl.case.checks.series import outside
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.schema.settings import Time
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import Tables, whole


def limit_problems(tables: Tables, series: dict[str, Series], time: Time) -> Iterator[Problem]:
    yield from _units(tables, series, time)
    for site in whole(tables["sites"]):
        factor = site["available_factor"]
        if site["available_series"] and site["profile_series"]:
            yield site.problem("available_series", "the site also has a profile_series; keep one of the two")
        elif site["available_series"] is None and factor != 1 and "available_factor" not in site.changed_by:
            yield site.problem("available_factor", "needs an available_series to multiply")
        elif (own := series.get(site["available_series"])) and factor:
            why = f"that is above the capacity_mw of {quoted(site['site'])}, {site['capacity_mw']:g}"
            why += f", at its available_factor of {factor:g}" * (factor != 1)
            yield from outside(own, own.within(time), -inf, site["capacity_mw"] / factor + TOLERANCE_MW, why)


def _units(tables: Tables, series: dict[str, Series], time: Time) -> Iterator[Problem]:
    scheduled = [unit for unit in whole(tables["units"]) if unit["output_series"]]
    region_of = regions(tables) if scheduled else {}
    # The units of a row with a count are alike, and one message serves for all.
    for unit in {(unit.file, unit.number, unit["min_mw"], unit["max_mw"]): unit for unit in scheduled[::-1]}.values():
        powers_mw = [power_mw for _, power_mw in region_of[unit["unit"]]]
        if unit["fixed_output_mw"] is not None:
            yield unit.problem("output_series", "the unit also has a fixed_output_mw; keep one of the two")
        elif (own := series.get(unit["output_series"])) and powers_mw:
            low, high = min(powers_mw), max(powers_mw)
            why = f"unit {quoted(unit['unit'])} can give 0, or from {low:g} to {high:g} MW; see its min_mw and max_mw"
            running = own.within(time).filter(pl.col("value") != 0)
            yield from outside(own, running, max(low - TOLERANCE_MW, 0), high + TOLERANCE_MW, why)
