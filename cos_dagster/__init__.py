"""Dagster's view of the work in `cos_studies`: definitions, assets, checks, partitions, sensors and schedules."""

import warnings

# Partitioned checks and backfill policies are why Dagster's minor version is pinned. Users can do nothing about them.
warnings.filterwarnings("ignore", r".* is currently in (beta|preview)")
# Inside a notebook's event loop, Dagster skips tidying a loop of its own that it never used.
warnings.filterwarnings("ignore", "coroutine 'BaseEventLoop.shutdown_asyncgens' was never awaited", RuntimeWarning)
