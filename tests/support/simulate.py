"""Takes a case through the whole product in this process, with neither Dagster nor an output folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np

from cos_etl.case.case import Case
from cos_etl.case.load import load_case
from cos_etl.step import StepContext
from cos_solver.system import System
from cos_sql.store.connection import connect
from cos_studies.pipeline.prepare import account, output_models, prepare

# Some tables are views of cached files, so each cache lasts as long as the process.
_caches: list[TemporaryDirectory] = []


@dataclass(frozen=True)
class Prepared:
    case: Case
    database: duckdb.DuckDBPyConnection
    system: System


def prepare_case(source: str | Path, scenario: str = "base", overrides: Sequence[str] = ()) -> Prepared:
    """Stops at the solver's input. The database holds `raw.*` and `core.*`."""
    case = load_case(source, scenario, overrides)
    database = connect()
    _caches.append(TemporaryDirectory())
    return Prepared(case, database, prepare(StepContext(case, database, Path(_caches[-1].name))))


def simulate_case(
    source: str | Path, scenario: str = "base", overrides: Sequence[str] = (), months: Sequence[str] | None = None
) -> duckdb.DuckDBPyConnection:
    """Solves the case. The public tables answer to their plain names, as in `FROM summary`."""
    from cos_solver.year import simulate

    prepared = prepare_case(source, scenario, overrides)
    schedule = simulate(prepared.system, prepared.case.settings.solve, months=months)
    account(prepared.database, prepared.system, schedule)
    prepared.database.execute("SET search_path = 'public,main'")
    return prepared.database


def series(hours: int, start: str = "2015-01-01", **columns) -> dict:
    """A table of series for `write_case`. A single number fills its column."""
    time = (np.datetime64(start, "h") + np.arange(hours)).astype("datetime64[us]")
    return {
        "time": time,
        **{name: np.broadcast_to(np.array(each, dtype=float), hours) for name, each in columns.items()},
    }


def values(database: duckdb.DuckDBPyConnection, query: str) -> list:
    """The first column."""
    return [row[0] for row in database.sql(query).fetchall()]


def audit_after(database: duckdb.DuckDBPyConnection, corruption: str) -> set[tuple[str, str]]:
    """The families and items that the audit finds, once a statement has changed the stored tables."""
    database.execute(corruption)
    for model in output_models():
        model.build(database)
    return set(database.sql("SELECT family, item FROM public.audit_findings").fetchall())
