"""Reads the files of the RTS-GMLC test system."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import read_cells
from cos_etl.tables.clock import Clock, hour_name
from cos_etl.tables.names import quoted
from cos_etl.tables.numbers import read_number
from cos_etl.tables.series import SeriesFile, hour_range, open_series

HOURLY_WIND = "../REAL_TIME_wind_hourly.csv"


@dataclass(frozen=True)
class Record:
    """A row of one of the source tables."""

    cells: dict[str, str | None]
    file: Path
    row: int

    def text(self, column: str) -> str:
        if (cell := self.cells.get(column)) is None:
            raise InputError(Problem("needs a value", self.file, self.row, column))
        return cell

    def optional(self, column: str) -> float | None:
        try:
            return read_number(self.cells.get(column) or "NA")
        except ValueError as error:
            raise InputError(Problem(f"{quoted(self.cells[column])} {error}", self.file, self.row, column)) from None

    def number(self, column: str) -> float:
        if (number := self.optional(column)) is None:
            raise InputError(Problem("needs a number", self.file, self.row, column))
        return number

    def among(self, column: str, names: Container[str]) -> str:
        if self.text(column) not in names:
            raise InputError(Problem(f"{quoted(self.text(column))} is not in bus.csv", self.file, self.row, column))
        return self.text(column)


def read_records(file: Path) -> list[Record]:
    cells = read_cells(file)
    rows = zip(cells.frame.iter_rows(), cells.rows, strict=True)
    return [Record(dict(zip(cells.header, row, strict=True)), file, number) for row, number in rows]


class RtsFiles:
    def __init__(self, source: Path) -> None:
        candidates = (source, source / "SourceData", source / "RTS_Data" / "SourceData")
        folder = next((folder for folder in candidates if (folder / "bus.csv").is_file()), None)
        if folder is None:
            raise InputError(Problem("is not RTS-GMLC's folder: it has no SourceData/bus.csv", source))
        self.folder = folder.resolve()
        self._opened: dict[str, SeriesFile] = {}
        self._pointers = {
            tuple(map(row.text, ("Simulation", "Category", "Object", "Parameter"))): row.text("Data File")
            for row in self.table("timeseries_pointers")
            if row.text("Simulation") == "DAY_AHEAD" or row.cells.get("Data File")
        }

    def table(self, name: str, required: bool = True) -> list[Record]:
        file = self.folder / f"{name}.csv"
        return read_records(file) if required or file.exists() else []

    @cached_property
    def times(self) -> list[datetime]:
        """The hours of the load."""
        pointer = next((file for key, file in self._pointers.items() if key[::3] == ("DAY_AHEAD", "MW Load")), None)
        if pointer is None:
            raise InputError(Problem("points to no day-ahead load", self.folder / "timeseries_pointers.csv"))
        times = self._open(pointer).layout.places["time"].sort()
        return hour_range(times[0], times[-1] + timedelta(hours=1)).to_list()

    def series(self, category: str, name: str, parameter: str) -> np.ndarray | None:
        """The day-ahead values in MW, if there are any."""
        pointer = self._pointers.get(("DAY_AHEAD", category, name, parameter))
        return None if pointer is None else self._hourly(pointer, name)

    def real_time_wind_mw(self, name: str) -> np.ndarray | None:
        """Hourly means, if the source has them: from the file that the pointers name, or else from an hourly one."""
        pointers = (self._pointers.get(("REAL_TIME", "Generator", name, "PMax MW")), HOURLY_WIND)
        pointer = next((each for each in pointers if each and self._path(each).is_file()), None)
        return None if pointer is None else self._hourly(pointer, name)

    def _hourly(self, pointer: str, name: str) -> np.ndarray:
        file = self._open(pointer)
        if file.stacked:
            (name,) = file.columns
        if name not in file.columns:
            raise InputError(Problem(f"has no column {quoted(name)}", file.file))
        problems: list[Problem] = []
        _, values = file.hourly([name], hour_range(self.times[0], self.times[-1] + timedelta(hours=1)), problems)
        if values.has_nulls():
            gap = hour_name(self.times[values.is_null().arg_true()[0]])
            raise InputError(problems or Problem(f"has no value for {gap}", file.file, None, name))
        return values.to_numpy()

    def _open(self, pointer: str) -> SeriesFile:
        if pointer not in self._opened:
            source = SeriesSource(file=self._path(pointer))
            self._opened[pointer] = open_series(source, Clock(UTC, timedelta()), first_year=2020)
        return self._opened[pointer]

    def _path(self, pointer: str) -> Path:
        path = self.folder
        for part in Path(pointer).parts:  # the pointers say HYDRO for the folder Hydro
            entries = path.iterdir() if path.is_dir() else ()
            path = next((entry for entry in entries if entry.name.lower() == part.lower()), path / part)
        return path
