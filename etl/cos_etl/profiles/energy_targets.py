"""The step that scales each zone's wind and solar profile to the yield of its months and the energy of its year."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from cos_etl.cache import digest
from cos_etl.errors import InputError, Problem
from cos_etl.profiles.fits import Fit, Freezer
from cos_etl.step import Step, StepContext
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import ORIGIN

SCHEMA = pl.Schema({"zone": pl.String, "technology": pl.String, "month": pl.Date, "factor": pl.Float64})
HOURS = """
    SELECT zone, technology, year(time) AS year, date_trunc('month', time)::DATE AS month, capacity_mw, capacity_factor
    FROM core.zone_profiles ORDER BY time
"""
_ROUNDING = 1 + 1e-9


class _Scaling:
    def __init__(self, context: StepContext) -> None:
        self._case = context.case
        self.freezer = Freezer(context)
        self.problems: list[Problem] = []

    def factors(self, zone: str, technology: str, year: int, hours: pl.DataFrame) -> Iterator[tuple[date, float]]:
        """For the months of one profile's year."""
        names = ("sites", "capacity", "monthly_yields", "energy_targets")
        sites, capacity, yields, targets = (
            self._case.tables[name].filter(zone=zone, technology=technology) for name in names
        )
        title = f"{technology} in {quoted(zone)} in"
        plants = [table.drop(ORIGIN) for table in (sites, capacity, self._case.tables["turbines"])]
        by_month = dict.fromkeys(hours["month"], 1.0)
        stated = {row["month"]: row for row in yields.to_dicts()}
        for month in by_month:
            if row := stated.get(f"{month:%Y-%m}") or stated.get(str(month.month)):
                own = hours.filter(month=month)
                by_month[month] = self._of_month(f"{title} {month:%Y-%m}", digest(*plants), own, row)
        of_year = 1.0
        for row in targets.filter(year=year).to_dicts():
            shaped = hours.with_columns(pl.col("capacity_factor") * pl.col("month").replace_strict(by_month))
            of_year = self._of_year(f"{title} {year}", digest(*plants, yields.drop(ORIGIN)), shaped, row)
        return ((month, factor * of_year) for month, factor in by_month.items())

    def _of_month(self, title: str, inputs: str, hours: pl.DataFrame, row: dict) -> float:
        """Each hour in service counts alike, so the yield does not depend on when the capacity grew."""
        per_mw = hours.with_columns(capacity_mw=(pl.col("capacity_mw") > 0).cast(pl.Float64))
        in_service_share = float(per_mw["capacity_mw"].to_numpy().mean())
        fit, most_h = _fit(title, inputs, per_mw, row["full_load_h"] * in_service_share)
        if fit.year_mwh > most_h * _ROUNDING:
            cause = f"{title} cannot run {row['full_load_h']:g} full-load hours: it has output in {most_h:g} hours"
            return self._refuse(cause, row, "full_load_h")
        return self.freezer.factor(fit) if fit.highest_mwh else 1

    def _of_year(self, title: str, inputs: str, hours: pl.DataFrame, row: dict) -> float:
        fit, most_mwh = _fit(title, inputs, hours, row["available_mwh"])
        if fit.year_mwh > most_mwh * _ROUNDING:
            cause = f"{title} cannot give {fit.year_mwh:,.0f} MWh: its capacity allows {most_mwh:,.0f} at most"
            return self._refuse(cause, row, "available_mwh")
        return self.freezer.factor(fit)

    def _refuse(self, cause: str, row: dict, column: str) -> float:
        file, number = (row[name] for name in ORIGIN)
        self.problems.append(self._case.problem(cause, file, number, column))
        return 1


def _fit(title: str, inputs: str, hours: pl.DataFrame, target_mwh: float) -> tuple[Fit, float]:
    """And the most energy that any factor could give."""
    known, most_mwh = hours.drop_nulls(), float(hours["capacity_mw"].to_numpy().sum())
    shape, capacity_mw = known["capacity_factor"].to_numpy(), known["capacity_mw"].to_numpy()
    fit = Fit(title, inputs, shape, capacity_mw, target_mwh, float(capacity_mw.sum() / most_mwh) if most_mwh else 1)
    return fit, fit.highest_mwh if fit.known_share == 1 else most_mwh


def fit_energy_targets(context: StepContext) -> None:
    """Each month's factor on a capacity factor, which is then capped at 1."""
    scaling, tables = _Scaling(context), context.case.tables
    stated = {key for name in ("monthly_yields", "energy_targets") for key in tables[name]["zone", "technology"].rows()}
    years = context.database.sql(HOURS).pl().partition_by("zone", "technology", "year", as_dict=True)
    rows = [
        (zone, technology, month, factor)
        for (zone, technology, year), hours in sorted(years.items())
        if (zone, technology) in stated
        for month, factor in scaling.factors(zone, technology, year, hours)
    ]
    if scaling.problems:
        raise InputError(scaling.problems)
    scaling.freezer.report()
    context.write("core.energy_factors", pl.DataFrame(rows, SCHEMA, orient="row"))


ENERGY_STEP = Step(
    writes=("core.energy_factors",),
    reads=("raw.monthly_yields", "raw.energy_targets", "core.zone_profiles"),
    run=fit_energy_targets,
)
