"""One scenario's plan, months and seams, on their way through the dispatcher."""

import threading
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cos_solver.guide import Guide
from cos_solver.joining import join, joined_parts
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule, concatenated
from cos_solver.spans import month_spans
from cos_solver.state import check_initial_state
from cos_solver.system import System
from cos_solver.tasks import MonthTask, Task, planned_tasks, seam_task
from cos_studies.pipeline.dispatcher import Dispatcher

# A seam holds its months' schedules while it waits. This many keep a worker from ever being idle.
_SEAMS_PER_WORKER = 2


class Solved(NamedTuple):
    """A month, or the seam before it."""

    month: str
    key: str
    schedule: Schedule  # priced as if nothing came before it


class _Planned(NamedTuple):
    system: System  # with the levels that the plan chose for cyclic stores
    tasks: dict[str, MonthTask]
    slowest_first: list[str]


class _Sent(NamedTuple):
    key: str
    saved: Future[None]


class Simulation:
    """Months are written as `2015-03`. Without partitioning, several share one task."""

    def __init__(self, system: System, options: SolveOptions, months: Collection[str], dispatcher: Dispatcher) -> None:
        check_initial_state(system)
        self.system = system
        self._spans = month_spans(system, options, months)
        self.months = [month for span in self._spans for month in span.months]
        # The cache keys of all that the last join used.
        self.joined_keys: set[str] = set()
        self._options = options
        self._dispatcher = dispatcher
        self._plan_keys: set[str] = set()
        self._planning: Future[_Planned] | None = None
        self._months: dict[str, _Sent] = {}
        self._seams: dict[str, _Sent] = {}

    def set_off(self) -> None:
        """Solves the plan and then sends all the months, while the caller goes on."""
        planning = self._planning = Future()

        def plan_and_send() -> None:
            try:
                planned = self._plan()
                self._send_months(planned, self.months)
                planning.set_result(planned)
            except BaseException as error:
                planning.set_exception(error)

        threading.Thread(target=plan_and_send, name="cosf-plan", daemon=True).start()

    @property
    def tasks(self) -> dict[str, MonthTask]:
        """By month. They come from the plan, so this waits for it."""
        return self._planned.tasks

    def guides(self, months: Collection[str]) -> Iterator[Guide]:
        """The plan for those months' own hours."""
        for task in {task.key: task for month, task in self.tasks.items() if month in months}.values():
            if task.guide:
                yield task.guide.view(task.warm_up_hours, task.hours)

    @cached_property
    def _planned(self) -> _Planned:
        return self._planning.result() if self._planning else self._plan()

    def _plan(self) -> _Planned:
        def solve_all(plans: Sequence[Task]) -> list[Schedule]:
            self._plan_keys.update(plan.key for plan in plans)
            return self._dispatcher.solve_all(plans)

        system, tasks = planned_tasks(self.system, self._options, self._spans, solve_all)
        by_month = {month: task for task in tasks for month in task.months}
        # So that no worker is left with a long task at the end. Heat is what makes a month, or its seam, slow.
        weight = {month: (task.system.cities.heat_load_mw.sum(), task.hours) for month, task in by_month.items()}
        return _Planned(system, by_month, sorted(weight, key=weight.__getitem__, reverse=True))

    def solved_months(self) -> list[str]:
        return [month for month, task in self.tasks.items() if task.key in self._dispatcher.cache]

    def start(self, months: Collection[str]) -> None:
        self._send_months(self._planned, months)

    def _send_months(self, planned: _Planned, months: Collection[str]) -> None:
        for month in planned.slowest_first:
            if month in months and month not in self._months:
                self._months[month] = self._send(planned.tasks[month])

    def months_as_solved(self, months: Collection[str]) -> Iterator[Solved]:
        self.start(months)
        for month in self._as_saved(months, self._months):
            yield Solved(month, self.tasks[month].key, self.solve_alone(self.tasks[month]))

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

        tasks = {task.key: task for month, task in self.tasks.items() if month in months}
        self.joined_keys = set(self._plan_keys)
        return joined_parts(self._planned.system, self._options, map(solve, tasks.values()), solve)

    def joined(self, months: Collection[str]) -> Schedule:
        self.solve(months)
        return concatenated(list(self.joined_parts(months)))

    def solve_alone(self, task: MonthTask) -> Schedule:
        """One of `tasks`, with no seam, priced as if nothing came before it."""
        return self._priced(self._dispatcher.solve(task))

    def forget(self) -> None:
        """Drops from the cache what only this simulation has solved. Many trials would fill a disk."""
        for key in {sent.key for sent in (*self._months.values(), *self._seams.values())}:
            if self._dispatcher.was_solved_now(key):
                self._dispatcher.cache.path(key).unlink(missing_ok=True)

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
        for month in self._planned.slowest_first:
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
        return seam_task(self._planned.system, self._options, self._schedule(_previous(month)), self._schedule(month))

    def _schedule(self, month: str) -> Schedule:
        return self._dispatcher.solve(self.tasks[month])

    def _priced(self, schedule: Schedule) -> Schedule:
        return join(self.system, self._options, [schedule], self._dispatcher.solve)


def _previous(month: str) -> str:
    return str(np.datetime64(month) - 1)
