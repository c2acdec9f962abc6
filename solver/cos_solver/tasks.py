"""Months and seams as self-contained pieces of work, for any executor."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.fingerprint import code_version, fingerprint
from cos_solver.foresight.marks import marks, needs_whole_plan, opening, starting_levels, with_cycles_closed
from cos_solver.foresight.plan import make_plan, needs_plan
from cos_solver.guide import Guide
from cos_solver.options import SolveOptions
from cos_solver.rolling import Progress, Roller
from cos_solver.schedule import Schedule, concatenated
from cos_solver.seams import solve_seam
from cos_solver.sight import lookahead_hours
from cos_solver.spans import Span, month_spans, planned_parts
from cos_solver.state import State, initial_state
from cos_solver.system import System


@dataclass(frozen=True)
class Task(ABC):
    system: System  # only the hours that it reads
    options: SolveOptions
    months: tuple[str, ...]  # as "2015-03"
    hours: int  # at least this many are solved

    @cached_property
    def key(self) -> str:
        return fingerprint(code_version(), self)

    @abstractmethod
    def run(self, progress: Progress | None = None) -> Schedule: ...


SolveAll = Callable[[Sequence[Task]], list[Schedule]]


def run_all(tasks: Sequence[Task]) -> list[Schedule]:
    return [task.run() for task in tasks]


@dataclass(frozen=True)
class PlanTask(Task):
    before: Mapping[str, Floats]
    marks: Guide | None

    def run(self, progress: Progress | None = None) -> Schedule:
        return make_plan(self.system, self.options, self.before, self.marks)


@dataclass(frozen=True)
class MonthTask(Task):
    warm_up_hours: int
    before: Mapping[str, Floats]  # as in `State`
    guide: Guide | None
    # The levels that the month itself starts from, where the whole case's plan has settled them. NaN elsewhere.
    starting_levels: Mapping[str, Floats]

    def run(self, progress: Progress | None = None) -> Schedule:
        state = replace(initial_state(self.system), before=self.before)
        roller = Roller(self.system, self.options, state, lambda: self.guide)
        roller.roll(0, self.warm_up_hours, "warm-up", progress)
        if self.starting_levels:
            roller.begin_again(self.warm_up_hours, self.starting_levels)
        roller.roll(self.warm_up_hours, self.hours, "month", progress)
        return roller.result(self.warm_up_hours, self.hours)


@dataclass(frozen=True)
class SeamTask(Task):
    state: State
    tail: Schedule
    own: Schedule

    def run(self, progress: Progress | None = None) -> Schedule:
        return solve_seam(self.system, self.options, self.state, self.tail, self.own)


def planned_tasks(
    system: System, options: SolveOptions, spans: Sequence[Span], solve: SolveAll = run_all
) -> tuple[System, list[MonthTask]]:
    """Solves the plans: the whole case's if any level outlasts a month, and then each span's.

    The system comes back with the levels that were chosen for its cyclic stores, which seams need.
    """
    whole, is_one_window = None, system.hours <= options.window_hours and len(spans) == 1
    parts = {span: planned_parts(system, options, span) for span in spans}
    all_parts, ahead_h = list(chain(*parts.values())), lookahead_hours(system, options)
    if not is_one_window and needs_whole_plan(system, [part.own for part in all_parts]):
        (solved,) = solve([PlanTask(system, options, (), 0, initial_state(system).before, None)])
        whole = Guide.stored_as(solved)
        system = with_cycles_closed(system, whole)

    def plan(span: Span) -> PlanTask:
        seen = range(span.own.start - span.warm_up_hours, min(span.own.stop + ahead_h, system.hours))
        hours, before = system.between(seen.start, seen.stop), opening(system, whole, seen.start)
        return PlanTask(hours, options, span.months, 0, before, whole and marks(system, whole, seen, span.own))

    is_guided = needs_plan(system) and not is_one_window
    plans = dict(zip(all_parts, solve(list(map(plan, all_parts))), strict=True)) if is_guided else {}

    def task(span: Span) -> MonthTask:
        posed, (months, own, warm_up_hours) = plan(span), span
        guide = _laid_end_to_end(parts[span], plans) if is_guided else None
        levels = starting_levels(system, whole, own.start) if warm_up_hours else {}
        return MonthTask(
            posed.system, options, months, warm_up_hours + len(own), warm_up_hours, posed.before, guide, levels
        )

    return system, list(map(task, spans))


def _laid_end_to_end(parts: Sequence[Span], plans: Mapping[Span, Schedule]) -> Guide:
    """Only the first keeps its warm-up, and only the last its look-ahead."""
    views = [
        plans[part].view(
            0 if part == parts[0] else part.warm_up_hours,
            plans[part].hours if part == parts[-1] else part.warm_up_hours + len(part.own),
        )
        for part in parts
    ]
    return Guide.stored_as(concatenated(views))


def month_tasks(system: System, options: SolveOptions, months: Collection[str | int] | None = None) -> list[MonthTask]:
    return planned_tasks(system, options, month_spans(system, options, months))[1]


def opening_state(system: System, schedule: Schedule) -> State:
    """Before a schedule that follows no other."""
    first = int(np.searchsorted(system.time, schedule.time[0]))
    return initial_state(system.between(first, first + 1))


def tail_hours(options: SolveOptions, before: Schedule) -> int:
    """How many of a schedule's last hours the seam after it may change."""
    return min(max(24 * options.rollback_days, 1), before.hours)


def seam_task(
    system: System, options: SolveOptions, before: Schedule, after: Schedule, state: State | None = None
) -> Task:
    """The join between two consecutive schedules. It reads only the end of `before`, which begins in `state`."""
    tail_h, join = tail_hours(options, before), int(np.searchsorted(system.time, after.time[0]))
    state = (state or opening_state(system, before)).after(before, 0, before.hours - tail_h)
    # Hours beyond a unit's memory change nothing, and leaving them out keeps seams independent of each other.
    memory_h = [max(unit.min_up_h, unit.min_down_h, *unit.start_after_h) for unit in system.units]
    return SeamTask(
        system=system.between(join - tail_h, join + after.hours + lookahead_hours(system, options)),
        options=options,
        months=(str(after.time[0].astype("datetime64[M]")),),
        hours=min(24, after.hours),
        state=replace(state, hours_in_state=np.minimum(state.hours_in_state, memory_h)),
        tail=before.view(before.hours - tail_h, before.hours),
        own=after.view(0, after.hours),
    )
