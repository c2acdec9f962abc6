"""Prepares a case and keeps nothing, to find the errors that a run would meet before it solves."""

from collections.abc import Callable
from pathlib import Path

from cos_etl.case.case import Case
from cos_etl.errors import InputError
from cos_etl.step import StepContext
from cos_etl.weather_check import weather_problems
from cos_sql.store.connection import connect
from cos_studies.pipeline.prepare import prepare


def rehearse(case: Case, scratch: Path, note: Callable[[str], None]) -> None:
    """The files' headers come first, as they show many problems at once. Preparation stops at its first bad step."""
    if problems := weather_problems(case):
        raise InputError(problems)
    with connect(temp_directory=str(scratch / "spill")) as database:
        prepare(StepContext(case, database, scratch, note=note))
