"""Sends the solver's tasks to an executor, each at most once, and keeps what comes back."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from cos_solver.cache import ScheduleCache
from cos_solver.fingerprint import code_version
from cos_solver.schedule import Schedule
from cos_solver.tasks import Task
from cos_studies.errors import RunError
from cos_studies.executors import capacity
from cos_studies.executors.pool import WorkerPool
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.remote import run_task


class Dispatcher:
    """Only this process touches the cache, so workers need no shared disk."""

    def __init__(self, executor: Executor, cache: ScheduleCache, observer: Observer) -> None:
        self.cache = cache
        self._executor = executor
        self._observer = observer
        # Saves each schedule as it arrives, whatever the main thread is doing, without keeping a worker waiting.
        self._writer = ThreadPoolExecutor(1, "cosf-cache")
        self._sent: dict[str, Future[None]] = {}
        self._guard = threading.Lock()
        # The hours that are left of each unfinished task.
        self._left_h: dict[str, int] = {}
        self._planned_h = self._solved_h = 0
        self._busy_s = self._busy_since = 0.0
        if isinstance(executor, WorkerPool):
            executor.on_progress = lambda report: self._advance(*report)

    @property
    def capacity(self) -> int:
        return capacity(self._executor)

    @property
    def busy_s(self) -> float:
        """For how long some task has been unfinished."""
        with self._guard:
            return self._busy_s + (time.perf_counter() - self._busy_since if self._left_h else 0)

    def submit(self, task: Task) -> Future[None]:
        """Done when the schedule is in the cache."""
        if task.key in self._sent:
            return self._sent[task.key]
        saved: Future[None] = Future()
        if task.key in self.cache:
            saved.set_result(None)
            return saved
        if (first := self._sent.setdefault(task.key, saved)) is not saved:
            return first  # Another thread has just sent it.
        with self._guard:
            if not self._left_h:
                self._busy_since = time.perf_counter()
            self._left_h[task.key] = task.hours
            self._planned_h += task.hours
        self._advance(task.key, 0)
        solving = self._executor.submit(run_task, task, code_version())
        solving.add_done_callback(partial(self._arrived, task.key, saved))
        return saved

    def solve(self, task: Task) -> Schedule:
        self.submit(task).result()
        schedule = self.cache.get(task.key)
        if schedule is None:  # The file was damaged, and the cache has dropped it.
            self._sent.pop(task.key, None)
            return self.solve(task)
        return schedule

    def solve_all(self, tasks: Sequence[Task]) -> list[Schedule]:
        for task in tasks:
            self.submit(task)
        return list(map(self.solve, tasks))

    def was_solved_now(self, key: str) -> bool:
        return key in self._sent

    def close(self) -> None:
        self._writer.shutdown()

    def _arrived(self, key: str, saved: Future[None], solving: Future[Schedule]) -> None:
        with suppress(RuntimeError):  # The run is over, and the writer closed.
            self._writer.submit(self._save, key, saved, solving)

    def _save(self, key: str, saved: Future[None], solving: Future[Schedule]) -> None:
        try:
            self.cache.put(key, solving.result())
            self._finish(key)
        except CancelledError:
            saved.set_exception(RunError("A task was cancelled, as happens when the Dask scheduler is lost."))
        except BaseException as error:
            saved.set_exception(error)
        else:
            saved.set_result(None)

    def _advance(self, key: str, hours: int) -> None:
        with self._guard:
            if key in self._left_h and self._planned_h:  # A plan has no hours.
                hours = min(hours, self._left_h[key])
                self._left_h[key] -= hours
                self._solved_h += hours
                self._observer.progress(self._solved_h, self._planned_h)

    def _finish(self, key: str) -> None:
        self._advance(key, self._planned_h)
        with self._guard:
            if self._left_h.pop(key, None) is not None and not self._left_h:
                self._busy_s += time.perf_counter() - self._busy_since
