"""Takes a case through the whole product in this process, with neither Dagster nor an output folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from cos_etl.case.case import Case
from cos_etl.case.load import load_case
from cos_etl.step import StepContext
from cos_solver.system import System
from cos_sql.store.connection import connect
from cos_studies.pipeline.prepare import account, prepare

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
