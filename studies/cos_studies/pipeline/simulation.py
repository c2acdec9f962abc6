"""One scenario's months and seams, on their way through the dispatcher."""

from collections.abc import Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cos_solver.joining import join, joined_parts
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule, concatenated
from cos_solver.system import System
from cos_solver.tasks import Task, month_tasks, seam_task
from cos_studies.pipeline.dispatcher import Dispatcher

# A seam holds its months' schedules while it waits. This many keep a worker from ever being idle.
_SEAMS_PER_WORKER = 2


class Solved(NamedTuple):
    """A month, or the seam before it."""

    month: str
    key: str
    schedule: Schedule  # priced as if nothing came before it


class _Sent(NamedTuple):
    key: str
    saved: Future[None]


class Simulation:
    """Months are written as `2015-03`. Without partitioning, several share one task."""

    def __init__(self, system: System, options: SolveOptions, months: Collection[str], dispatcher: Dispatcher) -> None:
        self.system = system
        self.tasks = {month: task for task in month_tasks(system, options, months) for month in task.months}
        # The cache keys of all that the last join used.
        self.joined_keys: set[str] = set()
        self._options = options
        self._dispatcher = dispatcher
        # So that no worker is left with a long task at the end. Heat is what makes a month, or its seam, slow.
        weight = {month: (task.system.cities.heat_load_mw.sum(), task.hours) for month, task in self.tasks.items()}
        self._slowest_first = sorted(weight, key=weight.__getitem__, reverse=True)
        self._months: dict[str, _Sent] = {}
        self._seams: dict[str, _Sent] = {}

    def solved_months(self) -> list[str]:
        return [month for month, task in self.tasks.items() if task.key in self._dispatcher.cache]

    def start(self, months: Collection[str]) -> None:
        for month in self._slowest_first:
            if month in months and month not in self._months:
                self._months[month] = self._send(self.tasks[month])

    def months_as_solved(self, months: Collection[str]) -> Iterator[Solved]:
        self.start(months)
        for month in self._as_saved(months, self._months):
            yield Solved(month, self.tasks[month].key, self._priced(self._schedule(month)))

    def seams_as_solved(self, months: Collection[str]) -> Iterator[Solved]:
        """Before each of the months that has been solved, and apart from the month before it."""
        for month in self._as_saved(list(filter(self._has_seam, months)), self._seams):
            key = self._seams[month].key
            schedule = self._dispatcher.cache.get(key) or self._dispatcher.solve(self._seam_before(month))
            yield Solved(month, key, self._priced(schedule))

    def solve(self, months: Collection[str]) -> None:
        """Waits for the months and their seams."""
        self.start(months)
        list(self._as_saved(months, self._months))
        list(self._as_saved(list(filter(self._has_seam, months)), self._seams))

    def joined_parts(self, months: Collection[str]) -> Iterator[Schedule]:
        """One continuous schedule, about a month at a time."""

        def solve(task: Task) -> Schedule:
            self.joined_keys.add(task.key)
            return self._dispatcher.solve(task)

        self.joined_keys.clear()
        tasks = {task.key: task for month, task in self.tasks.items() if month in months}
        return joined_parts(self.system, self._options, map(solve, tasks.values()), solve)

    def joined(self, months: Collection[str]) -> Schedule:
        self.solve(months)
        return concatenated(list(self.joined_parts(months)))

    def _as_saved(self, months: Collection[str], sent: dict[str, _Sent]) -> Iterator[str]:
        """Meanwhile sends each seam as soon as both of its months are done, and there is room for it."""
        waiting = set(months)
        while waiting:
            self._send_seams(months)
            unfinished = [saved for _, saved in (*self._months.values(), *self._seams.values()) if not saved.done()]
            if done := [month for month in sent if month in waiting and sent[month].saved.done()]:
                sent[done[0]].saved.result()
                waiting.remove(done[0])
                yield done[0]
            else:
                wait(unfinished, return_when=FIRST_COMPLETED)

    def _send_seams(self, months: Collection[str]) -> None:
        for month in self._slowest_first:
            if month in months and month not in self._seams and self._has_seam(month):
                if sum(not saved.done() for _, saved in self._seams.values()) >= self._most_seams:
                    return
                self._seams[month] = self._send(self._seam_before(month))

    @cached_property
    def _most_seams(self) -> int:
        return _SEAMS_PER_WORKER * self._dispatcher.capacity

    def _send(self, task: Task) -> _Sent:
        return _Sent(task.key, self._dispatcher.submit(task))

    def _has_seam(self, month: str) -> bool:
        return self.tasks[month].months[0] == month and self._is_solved(month) and self._is_solved(_previous(month))

    def _is_solved(self, month: str) -> bool:
        if month in self._months:
            return self._months[month].saved.done()
        return month in self.tasks and self.tasks[month].key in self._dispatcher.cache

    def _seam_before(self, month: str) -> Task:
        return seam_task(self.system, self._options, self._schedule(_previous(month)), self._schedule(month))

    def _schedule(self, month: str) -> Schedule:
        return self._dispatcher.solve(self.tasks[month])

    def _priced(self, schedule: Schedule) -> Schedule:
        return join(self.system, self._options, [schedule], self._dispatcher.solve)


def _previous(month: str) -> str:
    return str(np.datetime64(month) - 1)
