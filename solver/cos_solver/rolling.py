"""Solving hours window by window, with rollback (Liao et al. 2017, §4.2)."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.errors import InfeasibleError, NoSolutionError, SolverError
from cos_solver.fleet import Fleet
from cos_solver.guide import Guide
from cos_solver.options import SolveOptions
from cos_solver.schedule import HOUR, Schedule, Status, WindowKind, WindowRecord, superseded
from cos_solver.shortfalls import describe_shortfalls
from cos_solver.sight import Sight
from cos_solver.state import State
from cos_solver.system import System
from cos_solver.window.commit import Effort
from cos_solver.window.day import solve_day
from cos_solver.window.solve import COLD, Solved, price_tolerance
from cos_solver.window.window import Window

Progress = Callable[[int], None]  # called with the hours just solved


class Roller:
    """Fills in a schedule for a system's hours."""

    def __init__(self, system: System, options: SolveOptions, state: State, guide: Callable[[], Guide | None]) -> None:
        """`guide` is asked only once a window needs it."""
        self.system, self.options, self._guide = system, options, cache(guide)
        self.fleet = Fleet(system, options, price_tolerance(options))
        self.schedule = Schedule.blank(system)
        self.windows: tuple[WindowRecord, ...] = ()
        self.sight = Sight.of(system, options)
        self.warm_starts = COLD
        self._states = {0: state}

    def roll(self, start: int, stop: int, kind: WindowKind, progress: Progress | None = None) -> None:
        """Solve hours `start` to `stop`. Earlier hours must be in the schedule, and rollback may change them."""
        for first in range(start, stop, self.options.window_hours):
            last = min(first + self.options.window_hours, stop)
            self._advance(first, last, kind)
            if progress:
                progress(last - first)

    def begin_again(self, hour: int, before: Mapping[str, Floats]) -> None:
        """Goes on from other levels (NaN: the same), which no rollback can then undo."""
        state = self.state_at(hour)
        given = {name: np.where(np.isnan(values), state.before[name], values) for name, values in before.items()}
        self._states = {hour: replace(state, before={**state.before, **given})}

    def result(self, start: int, stop: int) -> Schedule:
        first, end = self.system.time[start].item(), self.system.time[stop - 1].item() + HOUR
        windows = tuple(part for window in self.windows for part in window.part(first, end))
        return replace(self.schedule.view(start, stop), windows=windows)

    def window(self, start: int, stop: int) -> Window:
        end, guide = min(stop + self.sight.hours, self.system.hours), self._guide()
        return Window(
            system=self.system.hours_between(start, end),
            fleet=self.fleet,
            periods=self.sight.periods(stop - start, end - stop),
            state=self.state_at(start),
            guide=guide and guide.view(start, end),
            counts_ahead=self.sight.counts_ahead,
            sees_extremes=self.sight.sees_extremes,
        )

    def _advance(self, start: int, stop: int, kind: WindowKind) -> None:
        began_s = time.perf_counter()
        first, solved = start, solve_day(self.window(start, stop), self.options, self.warm_starts)
        if solved is None:
            first, solved = self._recover(start, stop)
        if self.options.strict and kind != "warm-up" and (lines := describe_shortfalls(self.system, solved.schedule)):
            raise InfeasibleError("\n".join(["no feasible schedule, even after rollback:", *lines]))
        self.keep(solved, kind, began_s, rollback_days=-((first - start) // 24))

    def keep(self, solved: Solved, kind: WindowKind, began_s: float, rollback_days: int = 0) -> None:
        """Put a window into the schedule, in place of whatever was there."""
        first = int(np.searchsorted(self.system.time, solved.schedule.time[0]))
        self.schedule.paste(solved.schedule)
        self.warm_starts = solved.warm_starts
        self._states = {hour: state for hour, state in self._states.items() if hour <= first}
        status: Status = "optimal" if solved.gap <= Effort.of(self.options).gap + 1e-9 else "feasible"
        record = WindowRecord(
            start=self.system.time[first].item(),
            hours=solved.schedule.hours,
            kind=kind,
            status="shortfall" if describe_shortfalls(self.system, solved.schedule) else status,
            objective=solved.objective * self.fleet.steering.worth,
            bound=solved.bound * self.fleet.steering.worth,
            gap=solved.gap,
            rollback_days=rollback_days,
            solve_s=time.perf_counter() - began_s,
            solved_at=datetime.now(UTC).replace(tzinfo=None),
        )
        self.windows = superseded(self.windows, [record])

    def _recover(self, start: int, stop: int) -> tuple[int, Solved]:
        """After a proof of infeasibility: roll back, or else price the shortfall."""
        window = self.window(start, stop)
        # Earlier hours can only be to blame if some other state would do.
        earliest = min(self._states)
        may_help = start > earliest
        with suppress(NoSolutionError):
            may_help = may_help and bool(solve_day(replace(window, state=window.state.freed()), self.options))
        for days in range(1, self.options.rollback_days + 1) if may_help else ():
            first = max(start - 24 * days, earliest)
            # A search that settles nothing must not end the run, since more days or a shortfall will do.
            with suppress(NoSolutionError):
                if solved := solve_day(self.window(first, stop), self.options):
                    return first, solved
            if first == earliest:
                break
        solved = solve_day(replace(window, may_fall_short=True), self.options)
        if solved is None:
            raise SolverError(
                f"the window from {window.system.time[0].item():%Y-%m-%d %H:%M} is infeasible even with shortfalls: "
                "some unit cannot keep its own limits"
            )
        return start, solved

    def state_at(self, hour: int) -> State:
        known = max(each for each in self._states if each <= hour)
        self._states[hour] = self._states[known].after(self.schedule, known, hour)
        return self._states[hour]
