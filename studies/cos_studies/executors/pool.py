"""Warm worker processes.

The standard process pool loses every task when one worker dies, outlives a parent that is killed, and imports the
caller's script again. Here each worker is a fresh interpreter on its own pipe, which has none of those faults.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, LifoQueue
from typing import Any, BinaryIO, TypeVar, cast

from cos_studies.errors import RunError
from cos_studies.executors.worker import send

T = TypeVar("T")

ATTEMPTS = 3
_PRELOAD = ("cos_solver.tasks", "cos_solver.model.compiler")
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "POLARS_MAX_THREADS"), "1"
)


class _WorkerDied(Exception):
    pass


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from cos_studies.executors.worker import serve; serve()", *_PRELOAD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the parent's to handle.
        )
        self._requests = cast(BinaryIO, self.process.stdin)
        self._replies = cast(BinaryIO, self.process.stdout)

    def call(self, call: bytes, on_progress: Callable[[Any], None]) -> Any:
        try:
            send(self._requests, call)
            kind, value = pickle.load(self._replies)
            while kind == "progress":
                on_progress(value)
                kind, value = pickle.load(self._replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise _WorkerDied from None
        if kind == "error":
            raise value
        return value

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()


class WorkerPool(ThreadPoolExecutor):
    """Runs calls in the order submitted. Workers start when first needed, and keep their compiled models."""

    def __init__(self, workers: int, note: Callable[[str], None] = lambda text: None) -> None:
        super().__init__(workers, "cosf-worker")
        self.on_progress: Callable[[Any], None] = lambda value: None
        self._note = note
        self._guard = threading.Lock()
        self._killed = False
        self._alive: set[_Worker] = set()
        # None is a place whose process has not been started. Last in, first out, so the warmest is used first.
        self._idle: LifoQueue[_Worker | None] = LifoQueue()
        for _ in range(workers):
            self._idle.put(None)

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def warm(self) -> None:
        """Start the workers now, so that their imports overlap other work."""
        places = []
        with suppress(Empty):  # The others are at work.
            while True:
                places.append(self._idle.get_nowait())
        for worker in reversed(places):
            self._idle.put(worker or self._start())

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

    def _start(self) -> _Worker:
        with self._guard:
            if self._killed:
                raise CancelledError
            worker = _Worker()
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
                except _WorkerDied:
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
