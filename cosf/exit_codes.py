"""Failures that are expected, and how each ends a command."""

import sys

from cos_etl.errors import InputError
from cos_solver.errors import InitialStateError, SolverError
from cos_sql.store.errors import StoreError
from cos_studies.errors import RunError

BAD_INPUT = 2
FAILURE = 1
INTERRUPTED = 130


def exit_code(error: BaseException) -> int | None:
    """The exit code of an expected failure. None for a bug, which deserves its traceback."""
    if isinstance(error, InputError | InitialStateError | StoreError):
        return BAD_INPUT
    if isinstance(error, RunError | SolverError | OSError | MemoryError):
        return FAILURE
    if isinstance(error, RuntimeError) and str(error) == "Query interrupted":  # DuckDB's word for Ctrl-C.
        return INTERRUPTED
    if isinstance(error.__cause__, KeyboardInterrupt):  # Python wraps one that comes while a class is being made.
        return INTERRUPTED
    # These are slow to import, and cannot have failed unless they were imported.
    duckdb, dask = sys.modules.get("duckdb"), sys.modules.get("distributed")
    if duckdb and isinstance(error, duckdb.OperationalError | duckdb.FatalException):
        return FAILURE
    if dask and isinstance(error, dask.KilledWorker):
        return FAILURE
    return None
