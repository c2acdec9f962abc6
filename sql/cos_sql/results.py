"""Writes the solver's output into the `result` tables, a row for each item and hour."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import chain

import numpy as np
import pyarrow as pa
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

TIME = pa.timestamp("us")
WINDOW_SCHEMA = pa.schema(
    {"start": TIME, "hours": pa.int64(), "kind": pa.string(), "status": pa.string()}
    | dict.fromkeys(("objective", "bound", "gap"), pa.float64())
    | {"rollback_days": pa.int64(), "solve_s": pa.float64(), "solved_at": TIME}
)
ROWS_PER_BATCH = 250_000


def write_results(
    database: DuckDBPyConnection, system: System, parts: Iterable[Schedule], guides: Iterable[Guide] = ()
) -> None:
    """Replaces the tables in `RESULT_TABLES` with a schedule's parts, which may leave some hours out, and its plan."""
    database.execute("CREATE SCHEMA IF NOT EXISTS result")
    written = set()
    hourly = chain.from_iterable(_tables(system, part) for part in parts)
    for table, rows in chain(steering_tables(database, system, guides), hourly):
        statement = f"INSERT INTO {table}" if table in written else f"CREATE OR REPLACE TABLE {table} AS"
        database.register("new_rows", rows)
        try:
            database.execute(f"{statement} FROM new_rows")
        finally:
            database.unregister("new_rows")
        written.add(table)


def _tables(system: System, schedule: Schedule) -> Iterator[tuple[str, pa.Table | pa.RecordBatchReader]]:
    time = schedule.time.astype("datetime64[us]")
    items = {component.key: pa.array(component.names, pa.string()) for component in system.components}
    items["unit_id"] = pa.array(range(len(system.units)), pa.int32())
    yield "result.hours", pa.table({"time": time})
    for table, (key, columns) in HOURLY_TABLES.items():
        arrays = {column: schedule.arrays[column] for column in columns}
        own = items[key][:0] if table == "result.day_ahead_hours" and not system.forecast else items[key]
        for column, values in arrays.items():
            if values.shape != (len(own), len(time)) or not np.isfinite(values).all():
                raise SolverError(f"the schedule's {column} does not have one number for each item and hour")
        schema = pa.schema({"time": TIME, key: items[key].type} | dict.fromkeys(columns, pa.float64()))
        batches = _batches(schema, time, own, list(arrays.values()))
        yield table, pa.RecordBatchReader.from_batches(schema, batches)
    yield "result.windows", pa.Table.from_pylist(list(map(asdict, schedule.windows)), WINDOW_SCHEMA)


def _batches(
    schema: pa.Schema, time: np.ndarray, items: pa.Array, arrays: list[np.ndarray]
) -> Iterator[pa.RecordBatch]:
    """A few items at a time, so that the long table is never in memory as a whole."""
    step = max(1, ROWS_PER_BATCH // max(1, len(time)))
    for first in range(0, len(items), step):
        positions = np.arange(first, min(first + step, len(items)))
        # Adding zero turns the solver's -0.0 into 0.0.
        values = [array[positions].ravel() + 0.0 for array in arrays]
        yield pa.record_batch([np.tile(time, len(positions)), items.take(positions.repeat(len(time))), *values], schema)
