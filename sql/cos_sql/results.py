"""Writes the solver's output into the `result` tables, a row for each item and hour."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from itertools import chain

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from cos_solver.errors import SolverError
from cos_solver.guide import Guide
from cos_solver.schedule import Schedule
from cos_solver.system import KINDS, System
from cos_solver.units import UNIT_RESULTS
from cos_sql.steering import STEERING_TABLES, steering_tables

# For each table, the column that names the item, and the schedule's arrays that it holds.
HOURLY_TABLES = {
    "result.unit_hours": ("unit_id", UNIT_RESULTS),
    "result.day_ahead_hours": ("unit_id", ("day_ahead_online",)),
    **{f"result.{kind.stem}_hours": (kind.key, kind.results) for kind in KINDS.values()},
}
RESULT_TABLES = ("result.hours", *HOURLY_TABLES, "result.windows", *STEERING_TABLES)

# The tables are built with Polars, since pyarrow would import pandas, which takes a tenth of a small run.
TIME = pl.Datetime("us")
WINDOW_SCHEMA = pl.Schema(
    {"start": TIME, "hours": pl.Int64(), "kind": pl.String(), "status": pl.String()}
    | dict.fromkeys(("objective", "bound", "gap"), pl.Float64())
    | {"rollback_days": pl.Int64(), "solve_s": pl.Float64(), "solved_at": TIME}
)
ROWS_PER_BATCH = 250_000


def write_results(
    database: DuckDBPyConnection, system: System, parts: Iterable[Schedule], guides: Iterable[Guide] = ()
) -> None:
    """Replaces the tables in `RESULT_TABLES` with a schedule's parts, which may leave some hours out, and its plan."""
    database.execute("CREATE SCHEMA IF NOT EXISTS result")
    written = set()
    hourly = chain.from_iterable(_tables(system, part) for part in _one_ahead(iter(parts)))
    for table, rows in chain(steering_tables(database, system, guides), hourly):
        statement = f"INSERT INTO {table}" if table in written else f"CREATE OR REPLACE TABLE {table} AS"
        new_rows = rows.to_arrow()  # noqa: F841 (DuckDB finds it by name)
        database.execute(f"{statement} FROM new_rows")
        written.add(table)


def _one_ahead(parts: Iterator[Schedule]) -> Iterator[Schedule]:
    """The next part is read and priced while DuckDB stores this one."""
    thread = ThreadPoolExecutor(1, "cosf-parts")
    try:
        coming = thread.submit(next, parts, None)
        while (part := coming.result()) is not None:
            coming = thread.submit(next, parts, None)
            yield part
    finally:
        thread.shutdown(wait=False)


def _tables(system: System, schedule: Schedule) -> Iterator[tuple[str, pl.DataFrame]]:
    time = schedule.time.astype("datetime64[us]")
    items = {each.key: pl.Series(each.key, each.names, pl.String) for each in system.components}
    items["unit_id"] = pl.Series("unit_id", np.arange(len(system.units)), pl.Int32)
    yield "result.hours", pl.DataFrame({"time": time})
    for table, (key, columns) in HOURLY_TABLES.items():
        arrays = {column: schedule.arrays[column] for column in columns}
        own = items[key][:0] if table == "result.day_ahead_hours" and not system.forecast else items[key]
        for column, values in arrays.items():
            if values.shape != (len(own), len(time)) or not np.isfinite(values).all():
                raise SolverError(f"the schedule's {column} does not have one number for each item and hour")
        for batch in _batches(time, own, arrays):
            yield table, batch
    yield "result.windows", pl.DataFrame(list(map(asdict, schedule.windows)), WINDOW_SCHEMA)


def _batches(time: np.ndarray, items: pl.Series, arrays: dict[str, np.ndarray]) -> Iterator[pl.DataFrame]:
    """A few items at a time, so that the long table is never in memory as a whole. With none, one that is empty."""
    step = max(1, ROWS_PER_BATCH // max(1, len(time)))
    for first in range(0, max(len(items), 1), step):
        positions = np.arange(first, min(first + step, len(items)))
        # Adding zero turns the solver's -0.0 into 0.0.
        values = {column: array[positions].ravel() + 0.0 for column, array in arrays.items()}
        labels = {"time": np.tile(time, len(positions)), items.name: items.gather(positions.repeat(len(time)))}
        yield pl.DataFrame(labels | values)
