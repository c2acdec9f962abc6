"""Where the solver's tasks run: in local worker processes, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from cos_studies.executors.cluster import cluster_executor
from cos_studies.executors.pool import WorkerPool

# A year has no more months than this to solve at once.
_MOST_DEFAULT_WORKERS = 12


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


def capacity(executor: Executor) -> int:
    """How many calls an executor from `open_executor` runs at once."""
    if isinstance(executor, ThreadPoolExecutor):
        return executor._max_workers
    return max(1, sum(executor._client.nthreads().values()))  # type: ignore[attr-defined]


@contextmanager
def open_executor(
    workers: int | None = None,
    address: str | None = None,
    note: Callable[[str], None] = lambda text: None,
    keep_warm: bool = False,
) -> Iterator[Executor]:
    """Local workers, or the Dask scheduler at `address`. Leaving the block stops whatever is unfinished.

    With `keep_warm`, idle local workers then wait for this process's next run.
    """
    if address:
        with cluster_executor(address, note) as executor:
            yield executor
        return
    pool = WorkerPool(workers or default_workers(), note)
    try:
        yield pool
        if keep_warm:
            pool.spare_idle_workers()
    finally:
        pool.kill()
