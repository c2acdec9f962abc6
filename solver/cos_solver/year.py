"""A whole simulation: the plan, months in parallel, then their seams, then one continuous schedule."""

from collections.abc import Collection, Sequence
from concurrent.futures import Executor, as_completed
from itertools import pairwise

from cos_solver.cache import ScheduleCache
from cos_solver.joining import follows, join
from cos_solver.options import SolveOptions
from cos_solver.rolling import Progress
from cos_solver.schedule import Schedule
from cos_solver.spans import month_spans
from cos_solver.state import check_initial_state
from cos_solver.system import System
from cos_solver.tasks import Task, planned_tasks, seam_task


def simulate(
    system: System,
    options: SolveOptions,
    executor: Executor | None = None,
    cache: ScheduleCache | None = None,
    months: Collection[str | int] | None = None,
    progress: Progress | None = None,
) -> Schedule:
    solved: dict[str, Schedule] = {}

    def solve(tasks: Sequence[Task], progress: Progress | None = None) -> list[Schedule]:
        for task in tasks:
            if cache and task.key not in solved and (stored := cache.get(task.key)):
                solved[task.key] = stored
        missing = [task for task in tasks if task.key not in solved]
        if executor is None:
            finished = ((task, task.run()) for task in missing)
        else:
            futures = {executor.submit(task.run): task for task in missing}
            finished = ((futures[future], future.result()) for future in as_completed(futures))
        for task, schedule in finished:
            solved[task.key] = schedule
            if cache:
                cache.put(task.key, schedule)
            if progress:
                progress(task.hours)
        return [solved[task.key] for task in tasks]

    check_initial_state(system)
    system, tasks = planned_tasks(system, options, month_spans(system, options, months), solve)
    own = solve(tasks, progress)
    solve([seam_task(system, options, before, after) for before, after in pairwise(own) if follows(before, after)])
    return join(system, options, own, lambda task: solve([task])[0])
