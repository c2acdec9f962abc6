"""Working in little memory. DuckDB fills whatever it is allowed, and only some of its work can spill."""

import ctypes
import os
import sys
from collections.abc import Callable
from typing import NamedTuple

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from cos_sql.store.connection import MEMORY_VARIABLE, literal
from cos_sql.store.working import WorkingDatabase
from cos_studies.errors import RunError


class Allowance(NamedTuple):
    first_mb: int
    threads: int


# Only the models after the solve sum exactly, so that threads cannot change their results.
PREPARING, STORING, AUDITING = Allowance(250, 1), Allowance(150, 2), Allowance(250, 2)
PUBLISHING_MB = 200
DOUBLINGS = 6


def run_frugally(working: WorkingDatabase, allowed: Allowance, work: Callable[[DuckDBPyConnection], None]) -> None:
    def within(limit: str) -> None:
        with working.open() as database:
            database.execute(f"SET threads = {allowed.threads}; SET memory_limit = {literal(limit)}")
            work(database)

    with_enough_memory(allowed.first_mb, within)


def with_enough_memory(first_mb: int, work: Callable[[str], None]) -> None:
    """`work` takes DuckDB's limit. If it runs out it is repeated with twice as much, unless the user set a limit."""
    own = os.environ.get(MEMORY_VARIABLE)
    for limit in [own] if own else [f"{first_mb * 2**times}MB" for times in range(1 + DOUBLINGS)]:
        _release_freed_memory()
        try:
            work(limit)
        except duckdb.Error as error:
            # A commit that runs out has an error of another class.
            if not isinstance(error, duckdb.OutOfMemoryException) and "memory_limit" not in str(error):
                raise
        else:
            return _release_freed_memory()
    raise RunError(
        f"DuckDB needs more than {limit} of memory for this case. Set {MEMORY_VARIABLE} higher and run again: "
        "any solved months are kept."
    )


def _release_freed_memory() -> None:
    """DuckDB has its own allocator, and cannot use what the others keep."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):  # only glibc has it
        trim(0)
