"""Giving freed memory back to the system. DuckDB has its own allocator, and cannot use what the others keep."""

import ctypes
import sys

import pyarrow as pa


def release_freed_memory() -> None:
    pa.default_memory_pool().release_unused()
    # Only glibc has it.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
