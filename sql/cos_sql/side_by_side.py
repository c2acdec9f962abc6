"""Builds models on two connections at once. On small tables DuckDB's time goes into planning, which uses one core."""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from graphlib import TopologicalSorter
from queue import SimpleQueue

from duckdb import DuckDBPyConnection

from cos_sql.catalog import Model
from cos_sql.store.connection import without_progress_bar

_CONNECTIONS = 2


def build_side_by_side(database: DuckDBPyConnection, models: Sequence[Model]) -> None:
    """Each model commits by itself, and sees only what has been committed."""
    by_name = {model.name: model for model in models}
    order = TopologicalSorter({model.name: [name for name in model.reads if name in by_name] for model in models})
    order.prepare()
    free: SimpleQueue[DuckDBPyConnection] = SimpleQueue()

    def build(name: str) -> str:
        connection = free.get()
        try:
            by_name[name].build(connection)
        finally:
            free.put(connection)
        return name

    with ExitStack() as stack:
        for _ in range(_CONNECTIONS):
            connection = without_progress_bar(stack.enter_context(database.cursor()))
            free.put(connection)
        # Two that made the same schema at once would conflict.
        for schema in sorted({name.partition(".")[0] for name in by_name}):
            connection.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
        threads = ThreadPoolExecutor(_CONNECTIONS, "cosf-sql")
        stack.callback(threads.shutdown, cancel_futures=True)
        running: set[Future[str]] = set()
        while order.is_active():
            running |= {threads.submit(build, name) for name in order.get_ready()}
            done, running = wait(running, return_when=FIRST_COMPLETED)
            order.done(*(future.result() for future in done))
