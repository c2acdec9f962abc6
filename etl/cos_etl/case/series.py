"""Gathers the series that a case's tables name."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import get_args

import polars as pl

from cos_etl.case.layers import Layer
from cos_etl.case.locate import series_files
from cos_etl.case.merge import Merged
from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.settings import SeriesSource, Time
from cos_etl.schema.tables import TABLES
from cos_etl.tables.clock import hour_name
from cos_etl.tables.frame_files import is_frame
from cos_etl.tables.measures import Kind
from cos_etl.tables.names import listed, plain, quoted, suggest
from cos_etl.tables.rows import Row, Tables
from cos_etl.tables.series import SeriesFile, hour_range, open_series

SCHEMA = pl.Schema({"series": pl.String(), "time": pl.Datetime("us"), "value": pl.Float64()})
# By column. Any other series is power.
KINDS: dict[str, Kind] = {
    "profile_series": "share",
    "minimum_series": "share",
    "price_series": "other",
    "co2_price_series": "other",
    "temperature_series": "other",
    "bound_series": "other",
}


@dataclass(frozen=True)
class Use:
    table: str
    column: str
    row: Row

    @property
    def may_have_gaps(self) -> bool:
        return self.table == "backcasts" or self.column == "measured_series"

    @property
    def kind(self) -> Kind:
        if self.column == "forecast_series":
            return "power" if self.row["available_series"] else "share"
        if self.table == "backcasts":
            return "other" if self.row["quantity"] in ("co2", "price") else "power"
        return KINDS.get(self.column, "power")


@dataclass(frozen=True)
class Series:
    name: str
    uses: list[Use]
    origin: SeriesFile
    own_name: str  # in its file
    header: str
    values: pl.DataFrame  # (time, value, row), without gaps' hours

    @property
    def kind(self) -> Kind:
        return _kind(self.uses)

    def within(self, time: Time) -> pl.DataFrame:
        return self.values.filter(pl.col("time").is_between(time.start, time.end or datetime.max, closed="left"))

    def problem(self, cause: str, row: int | None = None) -> Problem:
        return Problem(cause, self.origin.file, row, self.header)


@dataclass
class Gathered:
    # The case's end or, if that is open, the end of the last year that it could reach.
    horizon: datetime
    files: list[SeriesFile] = field(default_factory=list)
    series: dict[str, Series] = field(default_factory=dict)

    def frame(self) -> pl.DataFrame:
        parts = [
            series.values.select(pl.lit(name).alias("series"), "time", "value")
            for name, series in sorted(self.series.items())
        ]
        return pl.concat([pl.DataFrame(schema=SCHEMA), *parts])


def gather_series(merged: Merged, tables: Tables, problems: list[Problem]) -> Gathered:
    time, uses = merged.settings.time, _uses(merged, tables)
    count = len(problems)
    ranks = open_files(merged, problems, uses)
    has_frames = any(is_frame(source.file) for source in merged.settings.tables.values())
    home = "a series frame" if has_frames else "series.csv"
    wanted = _find(uses, ranks, problems, report_unknown=len(problems) == count, home=home)
    if len(problems) == count:
        framed = {plain(name) for file, names in wanted if is_frame(file.source.file) for name in names}
        replaced = [file.source for rank in ranks for file in rank if framed.intersection(map(plain, file.columns))]
        problems += _idle_sources(merged, [file.source for file, _ in wanted] + replaced)
    files = []
    for file, names in wanted:
        try:
            is_needed = any(not use.may_have_gaps for name in names for use in uses[name])
            files.append((file, names, file.last_year if file.layout and is_needed else None))
        except InputError as error:
            problems += error.problems
    last_year = _last_year(time, [year for _, _, year in files if year])
    hours = hour_range(datetime(time.start.year, 1, 1), datetime(last_year + 1, 1, 1))
    if len(hours) * len(uses) > limits.SERIES_VALUES:
        cause = f"{len(uses):,} series of {len(hours):,} hours pass the limit of {limits.SERIES_VALUES:,} values"
        raise InputError([*problems, Problem(cause, merged.folder)])
    gathered = Gathered(time.end or datetime(last_year + 1, 1, 1), [file for rank in ranks for file in rank])
    for file, names, _ in files:
        count = len(problems)
        # The naive forecast needs the year before.
        recorded = {name for name in names if any(use.table == "backcasts" for use in uses[name])}
        reach = hour_range(datetime(time.start.year - 1, 1, 1), datetime(last_year + 1, 1, 1)) if recorded else hours
        kinds = [_kind(uses[name]) for name in names]
        rows, *columns = file.hourly(list(names.values()), reach, problems, kinds)
        is_read = len(problems) == count
        for (name, own), values in zip(names.items(), columns, strict=True):
            frame = pl.DataFrame({"time": reach, "value": values, "row": rows})
            frame = frame if name in recorded else frame.tail(len(hours))
            header = file.cells.header[file.columns[own][0]]
            series = gathered.series[name] = Series(name, uses[name], file, own, header, frame.drop_nulls("value"))
            if is_read and any(not use.may_have_gaps for use in series.uses):
                problems += _gaps(series, frame, time)
    return gathered


def _kind(uses: list[Use]) -> Kind:
    """Power, if any use is."""
    return min((use.kind for use in uses), key=get_args(Kind).index)


def _uses(merged: Merged, tables: Tables) -> dict[str, list[Use]]:
    uses = defaultdict(list)
    if (name := merged.settings.economics.co2_price_series) is not None:
        place = merged.problem(["economics", "co2_price_series"], "")
        uses[name].append(Use("economics", "co2_price_series", Row({}, str(place.file), place.row)))
    for table in TABLES.values():
        for column in (column.name for column in table.columns if column.refers_to == "series"):
            for row in tables[table.name]:
                if row[column] is not None:
                    uses[row[column]].append(Use(table.name, column, row))
    return uses


def open_files(merged: Merged, problems: list[Problem], wanted: Collection[str]) -> list[list[SeriesFile]]:
    """Groups of files, those that win first: later layers, and in a layer those that `case.toml` names."""
    stated = dict(merged.settings.series)
    stated_files = {each.file for each in stated.values()} | {each.file for each in merged.settings.tables.values()}
    groups: list[list[tuple[str, SeriesSource]]] = []
    for layer in reversed(merged.layers):
        groups.append([(name, stated.pop(name)) for name in _stated_names(layer) if name in stated])
        found = series_files(layer.folder) if layer.folder else []
        groups.append([(file.stem, SeriesSource(file=file)) for file in found if file not in stated_files])
    ranks: list[list[SeriesFile]] = []
    for sources in groups:
        ranks.append([])
        for name, source in sources:
            try:
                ranks[-1].append(open_series(source, merged.clock, merged.settings.time.start.year, name, wanted))
            except InputError as error:
                problems += error.problems
    return ranks


def _stated_names(layer: Layer) -> list[str]:
    section = layer.document.get("series")
    return list(section) if isinstance(section, dict) else []


def _idle_sources(merged: Merged, used: list[SeriesSource]) -> list[Problem]:
    """A case may hold series for its scenarios, but a scenario that brings its own must mean to use them."""
    stated = merged.settings.series
    return [
        layer.problem(["series", name], "changes nothing, as no table names any of its series")
        for layer in merged.layers
        for name in _stated_names(layer)
        if layer.folder is None and name in stated and stated[name] not in used and not is_frame(stated[name].file)
    ]


def unused_frame_series(gathered: Gathered) -> list[str]:
    """Only a note, since a series may be added before the table that names it."""
    used = set(map(plain, gathered.series))
    frames = [file for file in gathered.files if is_frame(file.source.file)]
    given = [name for file in frames for name in file.columns if name != file.name]
    return [
        f"The series {quoted(name)} changes nothing, as no table names it{suggest(name, gathered.series) or '.'}"
        for name in given
        if plain(name) not in used
    ]


def _find(
    uses: dict[str, list[Use]], ranks: list[list[SeriesFile]], problems: list[Problem], report_unknown: bool, home: str
) -> list[tuple[SeriesFile, dict[str, str]]]:
    """Each file that is needed, with the tables' names for its series and its own."""
    offers: dict[str, list[tuple[int, SeriesFile, str]]] = defaultdict(list)
    for rank, files in enumerate(ranks):
        for file in files:
            for own in file.columns:
                offers[plain(own)].append((rank, file, own))
    wanted: dict[int, tuple[SeriesFile, dict[str, str]]] = {}
    for name, its_uses in uses.items():
        found = offers.get(plain(name), [])
        found = [offer for offer in found if offer[0] == found[0][0]]
        found = [offer for offer in found if offer[2] == name] or found
        if len(found) > 1:
            cause = f"the series {quoted(name)} is also in {found[0][1].file}; rename one of the two"
            problems.append(Problem(cause, found[1][1].file, None, found[1][2]))
        elif found:
            _, file, own = found[0]
            wanted.setdefault(id(file), (file, {}))[1][name] = own
        elif report_unknown:
            hint = suggest(name, (own for each in offers.values() for _, _, own in each))
            for file in (file for files in ranks for file in files if file.name == name and len(file.columns) > 1):
                choice = f"to take one, set columns = {{ {name} = ... }} under [series.{name}]"
                hint = hint or f"; {file.file.name} has {listed(file.columns, 12)}; {choice}"
            cause = f"no series is named {quoted(name)}{hint or f'; add it as a column of {home}'}"
            problems += [use.row.problem(use.column, cause) for use in its_uses]
    return list(wanted.values())


def _last_year(time: Time, dated: list[int]) -> int:
    """An open end reaches as far as the series with dates, or else as far as weather can have been recorded."""
    if time.end:
        return (time.end - timedelta(hours=1)).year
    return min(max(time.start.year, min(dated, default=datetime.now().year)), time.start.year + limits.YEARS)


def _gaps(series: Series, frame: pl.DataFrame, time: Time) -> list[Problem]:
    last = series.values["time"][-1] if series.values.height else time.start
    end = time.end or max(last, time.start) + timedelta(hours=1)
    missing = frame.filter(pl.col("time").is_between(time.start, end, closed="left"), pl.col("value").is_null())
    if missing.is_empty():
        return []
    first, row = missing["time"][0], missing["row"][0]
    cause = f"has no value for {hour_name(first)}"
    if series.origin.layout.zone.dst(first) or is_frame(series.origin.source.file):
        cause += " standard time"
    if missing.height > 1:
        cause += f", nor for {missing.height - 1:,} more of the case's hours"
    if is_frame(series.origin.source.file):
        return [series.problem(cause, row)]
    if series.values.is_empty() and series.origin.last_year:
        cause += '; to use another year\'s values, set align = "calendar" for this file in case.toml'
    elif "time" not in series.origin.layout.places.columns and series.origin.layout.zone.dst(first) and row is None:
        cause += "; a file with no year has no clock changes, so name any column of years in columns = { year = ... }"
    elif missing.height == 1 and first == time.start and row is None:
        cause += '; if its times are the ends of hours, set stamp = "end" for this file in case.toml'
    return [series.problem(cause, row)]
