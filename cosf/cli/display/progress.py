"""A run's progress on standard error: a live bar in a terminal, and plain lines in a log."""

from typing import Self

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from cos_studies.pipeline.observer import Observer
from cosf.cli.console import console

_LINES_IN_A_LOG = 10
_TRIALS_PER_LINE = 5


class TerminalObserver(Observer):
    def __init__(self) -> None:
        self._console = console(stderr=True)
        self._is_live = self._console.is_terminal and not self._console.is_dumb_terminal
        self._bar = Progress(
            SpinnerColumn("line"),
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TextColumn("{task.fields[hours]}"),
            TimeElapsedColumn(),
            console=self._console,
            transient=True,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("Starting", total=None, hours="")
        self._logged_h = 0
        self._trials: int | None = None

    def __enter__(self) -> Self:
        if self._is_live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_live:
            self._bar.stop()

    def note(self, text: str) -> None:
        self._console.print(text, soft_wrap=True)

    def stage(self, text: str) -> None:
        if not self._is_live and text != self._bar.tasks[0].description:
            self.note(text)
        self._bar.update(self._task, description=text)

    def trials(self, done: int) -> None:
        if self._trials is None:  # A bar's total cannot be taken back.
            description = self._bar.tasks[0].description
            self._bar.remove_task(self._task)
            self._task = self._bar.add_task(description, total=None, hours="")
        self._trials = done
        if not self._is_live and done and done % _TRIALS_PER_LINE == 0:
            self.note(f"  {done} trials done")

    def progress(self, solved_h: int, planned_h: int) -> None:
        if self._trials is not None:
            self._bar.update(self._task, hours=f"{self._trials} trials done, {solved_h:,} hours solved")
            return
        hours = f"{solved_h:,} of {planned_h:,} hours solved, with warm-up"
        # One hour is held back, since a bar that is full stops its clock.
        self._bar.update(self._task, completed=solved_h, total=planned_h + 1, hours=hours)
        if not self._is_live and (solved_h - self._logged_h) * _LINES_IN_A_LOG >= planned_h:
            self._logged_h = solved_h
            self.note(f"  {hours}")
