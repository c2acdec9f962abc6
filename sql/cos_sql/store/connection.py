"""DuckDB connections that download nothing and keep within a memory limit, and the quoting of SQL."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

# Larger work spills to disk. The rest of a gigabyte is left to Python.
_MEMORY_LIMIT = "350MB"
_APPENDING_LIMIT = "200MB"


def connect(path: Path | None = None, **settings: str | int | bool) -> DuckDBPyConnection:
    config: dict = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "memory_limit": _memory_limit(),
        # Sums over several threads differ in their last bits from run to run, and results must repeat exactly.
        "threads": 1,
        **settings,
    }
    database = duckdb.connect(path or ":memory:", config=config)
    return without_progress_bar(database)


def _memory_limit(default: str = _MEMORY_LIMIT) -> str:
    return os.environ.get("COSF_DUCKDB_MEMORY", default)


@contextmanager
def only_appending(database: DuckDBPyConnection) -> Iterator[None]:
    """DuckDB would fill all its memory with rows that it has already written. A block that fails leaves it low."""
    database.execute(f"SET memory_limit = {literal(_memory_limit(_APPENDING_LIMIT))}")
    yield
    database.execute(f"SET memory_limit = {literal(_memory_limit())}")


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
