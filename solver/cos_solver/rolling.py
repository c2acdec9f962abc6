"""Solving hours window by window, with rollback (Liao et al. 2017, §4.2)."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from cos_solver.errors import InfeasibleError, SolverError
from cos_solver.fleet import Fleet
from cos_solver.options import SolveOptions
from cos_solver.periods import Periods
from cos_solver.schedule import HOUR, Schedule, Status, WindowKind, WindowRecord, superseded
from cos_solver.shortfalls import describe_shortfalls
from cos_solver.state import State
from cos_solver.system import System
from cos_solver.water import plan_hydro
from cos_solver.window.commit import Effort
from cos_solver.window.solve import Solved, price_tolerance, solve_window
from cos_solver.window.window import Window

Progress = Callable[[int], None]  # called with the hours just solved


def lookahead_hours(system: System, options: SolveOptions) -> int:
    if options.lookahead_hours is not None:
        return options.lookahead_hours
    switchable = [unit for unit in system.units if not unit.must_run and unit.fixed_output_mw is None]
    if options.method == "relaxed":
        switchable = []
    longest_h = max((max(unit.min_up_h, unit.min_down_h) for unit in switchable), default=0)
    return min(max(longest_h, 48), 168)


class Roller:
    """Fills in a schedule for a system's hours."""

    def __init__(self, system: System, options: SolveOptions, state: State) -> None:
        self.system, self.options = system, options
        self.fleet = Fleet(system, options, price_tolerance(options))
        self.schedule = Schedule.blank(system)
        self.windows: tuple[WindowRecord, ...] = ()
        self._lookahead_h = lookahead_hours(system, options)
        self._states = {0: state}

    def roll(self, start: int, stop: int, kind: WindowKind, progress: Progress | None = None) -> None:
        """Solve hours `start` to `stop`. Earlier hours must be in the schedule, and rollback may change them."""
        for first in range(start, stop, self.options.window_hours):
            last = min(first + self.options.window_hours, stop)
            self._advance(first, last, kind)
            if progress:
                progress(last - first)

    def result(self, start: int, stop: int) -> Schedule:
        first, end = self.system.time[start].item(), self.system.time[stop - 1].item() + HOUR
        windows = tuple(part for window in self.windows for part in window.part(first, end))
        return replace(self.schedule.view(start, stop), windows=windows)

    def window(self, start: int, stop: int) -> Window:
        end = min(stop + self._lookahead_h, self.system.hours)
        return Window(
            system=self.system.hours_between(start, end),
            fleet=self.fleet,
            periods=Periods.of(stop - start, end - stop),
            state=self.state_at(start),
            hydro=plan_hydro(self.system, self.schedule.hydro_mw, start, end),
        )

    def _advance(self, start: int, stop: int, kind: WindowKind) -> None:
        began_s = time.perf_counter()
        first, solved = start, solve_window(self.window(start, stop), self.options)
        if solved is None:
            first, solved = self._recover(start, stop, kind)
        self.keep(solved, kind, began_s, rollback_days=-((first - start) // 24))

    def keep(self, solved: Solved, kind: WindowKind, began_s: float, rollback_days: int = 0) -> None:
        """Put a window into the schedule, in place of whatever was there."""
        first = int(np.searchsorted(self.system.time, solved.schedule.time[0]))
        self.schedule.paste(solved.schedule)
        self._states = {hour: state for hour, state in self._states.items() if hour <= first}
        status: Status = "optimal" if solved.gap <= Effort.of(self.options).gap + 1e-9 else "feasible"
        record = WindowRecord(
            start=self.system.time[first].item(),
            hours=solved.schedule.hours,
            kind=kind,
            status="shortfall" if describe_shortfalls(self.system, solved.schedule) else status,
            objective=solved.objective,
            bound=solved.bound,
            gap=solved.gap,
            rollback_days=rollback_days,
            solve_s=time.perf_counter() - began_s,
            solved_at=datetime.now(UTC).replace(tzinfo=None),
        )
        self.windows = superseded(self.windows, [record])

    def _recover(self, start: int, stop: int, kind: WindowKind) -> tuple[int, Solved]:
        """After a proof of infeasibility: roll back, or else price the shortfall."""
        window = self.window(start, stop)
        # Earlier hours can only be to blame if some other state would do.
        may_help = start > 0 and solve_window(replace(window, state=window.state.freed()), self.options)
        for days in range(1, self.options.rollback_days + 1) if may_help else ():
            first = max(start - 24 * days, 0)
            if solved := solve_window(self.window(first, stop), self.options):
                return first, solved
            if first == 0:
                break
        solved = solve_window(replace(window, may_fall_short=True), self.options)
        if solved is None:
            raise SolverError(
                f"the window from {window.system.time[0].item():%Y-%m-%d %H:%M} is infeasible even with shortfalls: "
                "some unit cannot keep its own limits"
            )
        if self.options.strict and kind != "warm-up":
            lines = describe_shortfalls(self.system, solved.schedule)
            raise InfeasibleError("\n".join(["no feasible schedule, even after rollback:", *lines]))
        return start, solved

    def state_at(self, hour: int) -> State:
        known = max(each for each in self._states if each <= hour)
        self._states[hour] = self._states[known].after(self.schedule, known, hour)
        return self._states[hour]
