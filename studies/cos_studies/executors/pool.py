"""Warm worker processes.

The standard process pool loses every task when one worker dies, outlives a parent that is killed, and imports the
caller's script again. Here each worker is a fresh interpreter on its own pipe, which has none of those faults.
"""

import pickle
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, LifoQueue
from typing import Any, TypeVar

from cos_studies.errors import RunError
from cos_studies.executors import spares
from cos_studies.executors.process import Worker, WorkerDied

T = TypeVar("T")

ATTEMPTS = 3


class WorkerPool(ThreadPoolExecutor):
    """Runs calls in the order submitted. Workers start when first needed, and keep their compiled models."""

    def __init__(self, workers: int, note: Callable[[str], None] = lambda text: None) -> None:
        super().__init__(workers, "cosf-worker")
        self.on_progress: Callable[[Any], None] = lambda value: None
        self._note = note
        self._guard = threading.Lock()
        self._killed = False
        self._alive: set[Worker] = set()
        # None is a place whose process has not been started. Last in, first out, so the warmest is used first.
        self._idle: LifoQueue[Worker | None] = LifoQueue()
        for _ in range(workers):
            self._idle.put(None)

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def warm(self, count: int) -> None:
        """Have this many workers started, if there is room, so that their imports overlap other work."""
        places = self._take_idle()
        try:
            for position, worker in enumerate(places):
                if worker is None and len(self._alive) < count:
                    places[position] = self._start()
        finally:
            for worker in reversed(places):
                self._idle.put(worker)

    def spare_idle_workers(self) -> None:
        """Leaves them to a later pool."""
        places = self._take_idle()
        idle = [worker for worker in places if worker]
        with self._guard:
            self._alive.difference_update(idle)
        spares.keep(idle)
        for _ in places:
            self._idle.put(None)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait, cancel_futures=cancel_futures)
        while wait and self._alive:
            self._alive.pop().close()

    def kill(self) -> None:
        """Stop now, without finishing the calls that are running."""
        self.shutdown(wait=False, cancel_futures=True)
        with self._guard:
            self._killed = True
            for worker in self._alive:
                worker.process.kill()
        self.shutdown()

    def _take_idle(self) -> list[Worker | None]:
        places = []
        with suppress(Empty):  # The others are at work.
            while True:
                places.append(self._idle.get_nowait())
        return places

    def _start(self) -> Worker:
        with self._guard:
            if self._killed:
                raise CancelledError
            worker = spares.take() or Worker()
            self._alive.add(worker)
            return worker

    def _run(self, call: Callable[[], T]) -> T:
        pickled = pickle.dumps(call, pickle.HIGHEST_PROTOCOL)
        worker = self._idle.get()
        try:
            for attempt in range(ATTEMPTS):
                if worker is None:
                    worker = self._start()
                    if attempt:
                        self._note("A worker died. Its task has been started again.")
                try:
                    return worker.call(pickled, self.on_progress)
                except WorkerDied:
                    with self._guard:
                        self._alive.discard(worker)
                    worker.close()
                    code, worker = worker.process.returncode, None
            raise RunError(
                f"A worker died {ATTEMPTS} times on the same task, last with exit code {code}. "
                "If memory ran out, try fewer --workers."
            )
        finally:
            self._idle.put(worker)
