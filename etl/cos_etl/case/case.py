"""One scenario of a case, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

import polars as pl

from cos_etl.errors import Problem
from cos_etl.schema.settings import Settings
from cos_etl.tables.measures import Kind
from cos_etl.tables.rows import in_own_headers

BASE_SCENARIO = "base"


@dataclass(frozen=True)
class SeriesReading:
    name: str
    file: Path
    times: str  # the zone, step and stamp of its rows, in words
    header: str
    unit: str  # in the file
    # Of the hourly values, once converted, in the case's calendar years.
    hours: int
    mean: float
    highest: float
    kind: Kind


@dataclass(frozen=True)
class Case:
    folder: Path
    scenario: str
    # With `extends`, the scenario and overrides merged in, paths absolute, and times in standard time.
    settings: Settings
    # The offset of the zone's standard time, which every naive time in the project is in.
    utc_offset: timedelta
    # Every table of the schema with every column, sorted by key; rules and edits applied, defaults filled in.
    # A row with a count has become single units, here and in the tables that name it. Two further columns,
    # `source_file` and `source_row`, let later errors name the row.
    tables: dict[str, pl.DataFrame]
    # (series, time, value), hourly, for the series that the tables name. They cover the case's hours (measured
    # output may have gaps), and the rest of its calendar years where the file does, so that a shape can be scaled
    # to a year's or month's target. With an open end they run as far as the file does.
    series: pl.DataFrame
    # The rows of `outages` that come from the seed, and from no file.
    drawn_outages: pl.DataFrame
    # Every file that was read: settings, tables and series.
    files: tuple[Path, ...]
    # What the user should know about how the files were read, such as an encoding that had to be inferred.
    notes: tuple[str, ...] = ()
    # By `source_file`: column -> its header in that file, where that differs.
    headers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    readings: tuple[SeriesReading, ...] = ()

    def problem(self, cause: str, file: str, row: int | None, column: str | None = None) -> Problem:
        """A problem in a row of `tables`, in the words of its file."""
        return in_own_headers(Problem(cause, file, row, column), self.headers.get(file, {}))
