"""One scenario from its files to its public tables. Each part first makes whatever it needs and lacks."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from cos_etl.step import StepContext
from cos_solver.penalties import penalty_warnings
from cos_sql.results import write_results
from cos_sql.side_by_side import build_side_by_side
from cos_sql.store.folder import OutFolder
from cos_sql.store.provenance import GENERATED_FORECAST, Provenance
from cos_sql.store.working import WorkingDatabase, building, built_tables, kept_notes
from cos_sql.system import read_system
from cos_studies.errors import RunError
from cos_studies.pipeline.dispatcher import Dispatcher
from cos_studies.pipeline.inputs import Inputs
from cos_studies.pipeline.memory import AUDITING, PREPARING, STORING, run_frugally
from cos_studies.pipeline.prepare import input_nodes, output_models
from cos_studies.pipeline.records import new_record
from cos_studies.pipeline.request import Request, select_months
from cos_studies.pipeline.simulation import Simulation
from cos_studies.pipeline.versions import code_sha256

_SCHEDULE = "result.hours"


class WeatherSummary(NamedTuple):
    source: str
    waiting_for: str | None


class Scenario:
    def __init__(
        self, request: Request, inputs: Inputs, folder: OutFolder, dispatcher: Dispatcher, refit: bool = False
    ) -> None:
        self.request = request
        self.inputs = inputs
        self.database = WorkingDatabase(folder, request.name, f"{inputs.sha256} {code_sha256()}", stays_open=True)
        self.dispatcher = dispatcher
        self.seconds: dict[str, float] = defaultdict(float)
        self._folder = folder
        self._refit = refit
        self._record: Provenance | None = None

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        """Counts only the time in which no worker was solving."""
        started = time.perf_counter() - self.dispatcher.busy_s
        yield
        self.seconds[phase] += max(time.perf_counter() - self.dispatcher.busy_s - started, 0)

    def prepare(self) -> None:
        with self.timed("prepare"):
            run_frugally(self.database, PREPARING, self._build_inputs)

    @cached_property
    def simulation(self) -> Simulation:
        self.prepare()
        with self.timed("prepare"), self.database.open() as database:
            system = read_system(database)
            months = select_months(self.request.months, self.months)
            return Simulation(system, self.inputs.case.settings.solve, months, self.dispatcher)

    @cached_property
    def months(self) -> list[str]:
        """Those that can be simulated, whether or not they were asked for."""
        return [month for (month,) in self.query("SELECT DISTINCT strftime(time, '%Y-%m') FROM core.hours ORDER BY 1")]

    @cached_property
    def weather(self) -> WeatherSummary:
        ((source, waiting_for, has_generated_forecast),) = self.query(
            "SELECT weather_source, waiting_for, EXISTS (FROM core.forecast_errors) FROM core.weather_summary"
        )
        return WeatherSummary(source + f", {GENERATED_FORECAST}" * has_generated_forecast, waiting_for)

    def query(self, sql: str) -> list[tuple]:
        with self.database.open() as database:
            return database.execute(sql).fetchall()

    def account(self) -> Provenance:
        """Joins the months that have been solved, stores and audits them, and makes the public tables."""
        months = self.simulation.solved_months()
        if not months:
            raise RunError(f"No month of {self.request.name} is solved for its present inputs. Materialize some first.")
        if self._record is None or self._record.months != months:
            self._record = self._account(months)
        return self._record

    def _account(self, months: list[str]) -> Provenance:
        variant = ",".join(months)
        with self.database.open() as database:
            is_stored = _SCHEDULE in built_tables(database, variant)
        if not is_stored:
            self.simulation.solve(months)
            with self.timed("store"):
                run_frugally(self.database, STORING, partial(self._store_schedule, months, variant))
        with self.timed("audit and views"):
            run_frugally(self.database, AUDITING, partial(self._build_outputs, variant))
        with self.database.open() as database:
            notes = [*self.inputs.case.notes, *kept_notes(database)]
            notes += penalty_warnings(self.simulation.system, self.inputs.case.settings.solve)
            keys = [key for (key,) in database.execute("FROM meta.schedule_keys").fetchall()]
        return replace(
            new_record(self.request, self.inputs),
            month_selection=self.request.months if months == list(self.simulation.months) else variant,
            months=months,
            weather_source=self.weather.source,
            notes=list(dict.fromkeys(notes)),
            schedule_keys=keys,
        )

    def _store_schedule(self, months: Collection[str], variant: str, database: DuckDBPyConnection) -> None:
        simulation = self.simulation
        with building(database, [_SCHEDULE], variant):
            write_results(database, simulation.system, simulation.joined_parts(months), simulation.guides(months))
            keys = sorted(simulation.joined_keys)
            database.execute("CREATE OR REPLACE TABLE meta.schedule_keys AS SELECT unnest(?) AS key", [keys])

    def _build_outputs(self, variant: str, database: DuckDBPyConnection) -> None:
        built = built_tables(database, variant)
        if lacking := [model for model in output_models() if model.name not in built]:
            with building(database, [model.name for model in lacking], variant):
                if self.database.is_small():
                    build_side_by_side(database, lacking)
                else:
                    for model in lacking:
                        model.build(database)

    def _build_inputs(self, database: DuckDBPyConnection) -> None:
        """In one transaction, as a commit costs more than a small table."""
        built = built_tables(database, "")
        if lacking := [node for node in input_nodes() if not built.issuperset(node.writes)]:
            with building(database, [table for node in lacking for table in node.writes], "") as notes:
                context = StepContext(self.inputs.case, database, self._folder.input_cache, self._refit, notes.append)
                for node in lacking:
                    node.run(context)
