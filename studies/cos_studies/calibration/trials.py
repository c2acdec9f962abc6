"""Simulates a case under trial values, and reads its results from the same SQL as the published views."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.step import StepContext
from cos_solver.arrays import Floats
from cos_solver.joining import join
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.shortfalls import describe_shortfalls
from cos_solver.system import System
from cos_solver.tasks import planned_tasks
from cos_sql.catalog import Model
from cos_sql.results import write_results
from cos_sql.store.connection import connect
from cos_studies.calibration.sample import month_hours, sample_span, typical_hours
from cos_studies.calibration.targets import Targets
from cos_studies.pipeline.prepare import output_models, prepare
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.simulation import Simulation
from cos_studies.pipeline.study import Study

_MONTHLY, _VALIDATION = "public.zone_monthly", "public.validation"
_HOURLY = "public.backcast_hourly"


@dataclass(frozen=True)
class Result:
    simulated: Floats  # by statistic
    hourly: pl.DataFrame  # as the view `backcast_hourly`
    shortfalls: list[str]
    weather_source: str


class Trials:
    """Schedules go to the output folder's cache, so a trial is never solved twice and an interrupted fit resumes."""

    def __init__(self, study: Study, request: Request, targets: Targets) -> None:
        self._study = study
        self._request = request
        self._targets = targets.statistics
        self._months = targets.months
        self._samples: dict[str, range] = {}

    def run(self, overrides: Sequence[str], sample_days: int | None = None) -> Result:
        request, folder = self._request, self._study.folder
        case = load_case(request.case, request.scenario, [*request.overrides, *overrides])
        with connect(temp_directory=str(folder.cache / "spill")) as database:
            system = prepare(StepContext(case, database, folder.input_cache))
            self._require_whole_months(system)
            self._months = [month for month in self._months if month_hours(system, month)]
            if sample_days:
                schedule = self._sampled(system, case.settings.solve, sample_days)
            else:
                simulation = Simulation(system, case.settings.solve, self._months, self._study.dispatcher)
                schedule = simulation.joined(self._months)
            write_results(database, system, [schedule])
            for model in _models_behind(_VALIDATION, _HOURLY):
                model.build(database)
                if sample_days and model.name == _MONTHLY:
                    _scale_to_whole_months(database)
            rows = database.sql(f"SELECT quantity, zone, period, simulated FROM {_VALIDATION}").fetchall()
            hourly = database.table(_HOURLY).pl()
            ((weather_source,),) = database.sql("SELECT weather_source FROM core.weather_summary").fetchall()
        simulated = {row[:3]: row[3] for row in rows}
        for target in self._targets:
            if simulated.get(target.key) is None:
                raise InputError(f"the case has no {target.quantity} in {target.zone} to set beside its statistic")
        values = np.array([simulated[target.key] for target in self._targets])
        return Result(values, hourly, describe_shortfalls(system, schedule), weather_source)

    def _sampled(self, system: System, options: SolveOptions, days: int) -> Schedule:
        # Chosen once, so that trials differ in their values alone.
        self._samples = self._samples or {month: typical_hours(system, month, days) for month in self._months}
        spans = [sample_span(month, hours) for month, hours in self._samples.items()]
        dispatcher = self._study.dispatcher
        system, tasks = planned_tasks(system, options, spans, dispatcher.solve_all)
        return join(system, options, dispatcher.solve_all(tasks), dispatcher.solve)

    def _require_whole_months(self, system: System) -> None:
        for month in sorted(set().union(*(target.months for target in self._targets))):
            if len(month_hours(system, month)) < 24 * calendar.monthrange(*map(int, month.split("-")))[1]:
                first, last = (f"{time.item():%Y-%m-%d %H:%M}" for time in system.time[[0, -1]])
                raise InputError(f"the statistics need all of {month}, but the case has hours from {first} to {last}")


def _models_behind(*names: str) -> list[Model]:
    needed = set(names)
    for model in reversed(output_models()):
        if model.name in needed:
            needed.update(model.reads)
    return [model for model in output_models() if model.name in needed]


def _scale_to_whole_months(database: DuckDBPyConnection) -> None:
    """Totals go by the hours. Wind and solar go by the energy on offer, of which a few days are a poor measure."""
    columns = database.table(_MONTHLY).columns
    totals = [column for column in columns if column.endswith(("_mwh", "_t")) or column in ("cost", "hours")]
    scaled = ", ".join(f"{column} = {column} * 24 * day(last_day(month)) / hours" for column in totals)
    database.execute(f"UPDATE {_MONTHLY} SET {scaled}")
    for technology in ("wind", "solar"):
        offered = f"{technology}_available_mwh"
        parts = (offered, f"{technology}_mwh", f"curtailed_{technology}_mwh")
        database.execute(f"""
            UPDATE {_MONTHLY} AS sampled SET {", ".join(f"{part} = {part} * whole.mwh / {offered}" for part in parts)}
            FROM (
                SELECT zone, date_trunc('month', time) AS month, sum(available_mw ORDER BY time) AS mwh
                FROM core.renewables WHERE technology = '{technology}' GROUP BY ALL
            ) AS whole
            WHERE whole.zone = sampled.zone AND whole.month = sampled.month AND {offered} > 0
        """)
