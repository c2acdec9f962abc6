"""A grid of overrides, each point of which is run as a scenario of its own."""

import hashlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Self

import polars as pl

from cos_etl.case.case import BASE_SCENARIO
from cos_etl.case.load import load_case
from cos_etl.case.overrides import OVERRIDE
from cos_etl.errors import InputError, Problem
from cos_etl.tables.frame_files import FRAME_NAME
from cos_sql.store.reader import open_results
from cos_studies.comparison import Comparison, compare
from cos_studies.pipeline.request import Request

MOST_POINTS = 1000
_WEATHER_YEAR = "weather.year"
# A comma inside quotes, brackets or braces is part of its value.
_VALUE = re.compile(r"""(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|[^,])+""")


def without(*tables: str) -> str:
    """The override that empties the tables."""
    return "edits=[" + ",".join(f'{{table="{table}",remove=true}}' for table in tables) + "]"


@dataclass(frozen=True)
class Sweep:
    start: Request
    # What stands before `=` in an override, and the values that go after it.
    axes: Mapping[str, Sequence[str]]

    def __post_init__(self) -> None:
        if not self.axes or not all(self.axes.values()):
            raise InputError("A sweep needs at least one key to vary, and at least one value for each.")
        if (points := math.prod(map(len, self.axes.values()))) > MOST_POINTS:
            raise InputError(f"The grid has {points:,} points, and the limit is {MOST_POINTS:,}.")

    @classmethod
    def parse(cls, start: Request, texts: Sequence[str]) -> Self:
        """Each text is `KEY=A,B,C`."""
        axes: dict[str, list[str]] = {}
        for text in texts:
            match = OVERRIDE.fullmatch(text)
            values = [value.strip() for value in _VALUE.findall(match["value"]) if value.strip()] if match else []
            if match is None or not values:
                raise InputError(Problem("write KEY=A,B,C, as scale.wind=1,1.5,2", f"--vary {text}"))
            key = text[: match.start("value") - 1].strip()
            if key in axes:
                raise InputError(Problem(f"{key} is varied twice; give all its values at once", f"--vary {text}"))
            axes[key] = values
        return cls(start, axes)

    @property
    def points(self) -> list[dict[str, str]]:
        combinations = dict.fromkeys(product(*self.axes.values()))
        return [dict(zip(self.axes, values, strict=True)) for values in combinations]

    @property
    def requests(self) -> list[Request]:
        """A point's name says all that makes it, so sweeps that overlap share their results and replace no others."""
        scenario = [] if self.start.scenario == BASE_SCENARIO else [self.start.scenario]
        shared = list(self.start.overrides)
        if any(map(FRAME_NAME.search, shared)):  # Spelt out, they would be a page long.
            shared = [f"frames-{hashlib.sha256(repr(shared).encode()).hexdigest()[:8]}"]
        requests = []
        for point in self.points:
            own = [f"{key}={value}" for key, value in point.items()]
            name = " ".join([*scenario, *shared, *own])
            requests.append(replace(self.start, overrides=(*self.start.overrides, *own), publish_as=name))
        return requests

    def check(self, frames: Path | None = None) -> list[str]:
        """Refuses a bad value before anything is solved, and gives what the user should know beforehand."""
        first = self.points[0]
        # Each value once, which is far fewer loads than each point.
        tried = [point for point in self.points if sum(point[key] != first[key] for key in first) <= 1]
        requests = [request for point, request in zip(self.points, self.requests, strict=True) if point in tried]
        for request in requests:
            case = load_case(request.case, request.scenario, request.overrides, frames)
        if _WEATHER_YEAR not in self.axes:
            return []
        notes = []
        if targets := [name for name in ("energy_targets", "monthly_yields") if len(case.tables[name])]:
            notes.append(
                f"Each weather year is scaled to the case's {' and '.join(targets)}, so the years differ in timing and "
                "not in yearly wind and solar energy. To let that differ, remove them: "
                f"--set '{without(*targets)}'"
            )
        if case.tables["cities"]["heat_energy_mwh"].count():
            notes.append(
                "Each weather year is fitted to the cities' heat_energy_mwh, so a cold year needs no more heat than a "
                "mild one. To let that differ, give the cities a full_load_temperature_c instead."
            )
        return notes

    def comparison(self, out: Path) -> Comparison:
        """The published points beside the first, with a column for each key."""
        names = [request.name for request in self.requests]
        with open_results(out) as database:
            found = compare(database, names, names[0], strict=False)
        keys = pl.DataFrame([_typed(pl.Series(key, [point[key] for point in self.points])) for key in self.axes])
        keys = keys.rename({key: f"set {key}" for key in self.axes if key in found.table.columns})
        return replace(found, table=found.table.select("scenario").hstack(keys).hstack(found.table.drop("scenario")))


def _typed(values: pl.Series) -> pl.Series:
    for kind in (pl.Int64, pl.Float64):
        if not (numbers := values.cast(kind, strict=False)).has_nulls():
            return numbers
    return values
