"""A step of preparation that is written in Python. SQL models are the other kind."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.case.case import Case


@dataclass(frozen=True)
class StepContext:
    case: Case
    # The scenario's own working database, so its tables need no scenario column.
    database: DuckDBPyConnection
    # Shared by all scenarios and kept between runs. Files in it are named by content and written atomically.
    cache_folder: Path
    # Fit year-long quantities again, instead of keeping those frozen by an earlier run.
    refit: bool = False
    # Tells the user something that they should know, such as that an edge of the weather was filled.
    note: Callable[[str], None] = lambda text: None

    def write(self, table: str, frame: pl.DataFrame) -> None:
        """Replaces the table."""
        self.database.execute(f"CREATE SCHEMA IF NOT EXISTS {table.partition('.')[0]}")
        new_rows = frame.to_arrow()  # noqa: F841 (DuckDB finds it by name, in half the time of registering it)
        self.database.execute(f"CREATE OR REPLACE TABLE {table} AS FROM new_rows")


@dataclass(frozen=True)
class Step:
    """Replaces the tables in `writes`. Names are schema-qualified, and the docstring of `run` describes it."""

    writes: tuple[str, ...]
    reads: tuple[str, ...]
    run: Callable[[StepContext], None]
