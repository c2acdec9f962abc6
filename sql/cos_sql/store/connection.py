"""DuckDB connections that download nothing and keep within a memory limit, and the quoting of SQL."""

import os
from contextlib import suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

# Larger work spills to disk. The rest of a gigabyte is left to Python.
_MEMORY_LIMIT = "400MB"
MEMORY_VARIABLE = "COSF_DUCKDB_MEMORY"


def connect(path: Path | None = None, **settings: str | int | bool) -> DuckDBPyConnection:
    config: dict = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "memory_limit": os.environ.get(MEMORY_VARIABLE, _MEMORY_LIMIT),
        # Sums over several threads differ in their last bits from run to run, and results must repeat exactly.
        "threads": 1,
        **settings,
    }
    database = duckdb.connect(path or ":memory:", config=config)
    return without_progress_bar(database)


def without_progress_bar(database: DuckDBPyConnection) -> DuckDBPyConnection:
    # In a notebook without ipywidgets the bar is off already, and DuckDB refuses to hear of it.
    with suppress(duckdb.InvalidInputException):
        database.execute("SET enable_progress_bar = false")
    return database


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str | Path) -> str:
    """For the statements that take no parameters, such as ATTACH and COMMENT."""
    return "'" + str(text).replace("'", "''") + "'"
