"""Runs every check."""

from collections.abc import Iterator

from cos_etl.case.checks import chp, doubts, fuels, grid, heat, hourly_limits, links, markets, units
from cos_etl.case.checks.forecast import forecast_problems
from cos_etl.case.checks.measurements import measurement_problems
from cos_etl.case.checks.network import network_problems
from cos_etl.case.checks.operating_limits import limit_problems
from cos_etl.case.checks.series import series_values
from cos_etl.case.locate import BLANK_FOLDER
from cos_etl.case.merge import Merged
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.tables.rows import Tables


def check_case(merged: Merged, tables: Tables, unread: set[str], series: dict[str, Series]) -> Iterator[Problem]:
    """`unread` names the tables whose file could not be read, which nothing else is blamed for."""
    time = merged.settings.time
    if not tables["zones"] and "zones" not in unread:
        if merged.folder == BLANK_FOLDER:
            yield Problem("The case has no zones; it needs a table `zones` with at least one row")
        else:
            yield Problem(
                "has no zones; it needs a zones.csv with at least one row, or a workbook with a sheet `zones`",
                merged.folder,
            )
        unread = unread | {"zones"}
    findings: list[doubts.Finding] = [
        *links.duplicates(tables),
        *links.references(tables, unread),
        *grid.orders(tables),
        *grid.levels(tables),
        *grid.connections(tables, unread),
        *grid.load_targets(tables),
        *grid.captive_loads(tables, unread),
        *grid.shares(tables),
        *grid.hydro(tables, time, unread),
        *network_problems(tables, unread),
        *limit_problems(tables, unread),
        *forecast_problems(tables),
        *measurement_problems(tables, unread),
        *chp.chp_problems(tables),
        *units.unit_problems(tables, fuels.described(tables, series, time)),
        *fuels.fuel_problems(tables, time),
        *markets.market_problems(tables),
        *hourly_limits.limit_problems(tables, series, time),
        *heat.heat_loads(tables),
        *(() if "units" in unread else heat.heat_supply(tables, series, merged.settings)),
        *series_values(tables, series, time),
        *doubts.kilowatts(tables),
    ]
    yield from doubts.unless_accepted(findings, merged)
