"""Storing and auditing in little memory. DuckDB fills whatever it is allowed, and only some of its work can spill."""

import ctypes
import os
import sys
from collections.abc import Callable

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from cos_sql.store.connection import MEMORY_VARIABLE, literal
from cos_sql.store.working import WorkingDatabase
from cos_studies.errors import RunError

STORING_MB, AUDITING_MB = 200, 350
DOUBLINGS = 6
# The models after the solve sum exactly, so threads cannot change their results.
_THREADS = 2


def run_frugally(working: WorkingDatabase, first_mb: int, work: Callable[[DuckDBPyConnection], None]) -> None:
    """`work` must be safe to repeat. If it runs out of memory it gets twice as much, unless the user set a limit."""
    own = os.environ.get(MEMORY_VARIABLE)
    for limit in [own] if own else [f"{first_mb * 2**times}MB" for times in range(1 + DOUBLINGS)]:
        _release_freed_memory()
        try:
            with working.open() as database:
                database.execute(f"SET threads = {_THREADS}; SET memory_limit = {literal(limit)}")
                work(database)
        except duckdb.Error as error:
            # A commit that runs out has an error of another class.
            if not isinstance(error, duckdb.OutOfMemoryException) and "memory_limit" not in str(error):
                raise
        else:
            return _release_freed_memory()
    raise RunError(
        f"DuckDB needs more than {limit} of memory for these results. Set {MEMORY_VARIABLE} higher and run again: "
        "the solved months are kept."
    )


def _release_freed_memory() -> None:
    """DuckDB has its own allocator, and cannot use what the others keep."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):  # only glibc has it
        trim(0)
