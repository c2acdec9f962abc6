"""Stacks a sheet with a day in each row, or in each column, into one column of values."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from cos_etl.tables.cells import Cells
from cos_etl.tables.names import listed, plain, quoted
from cos_etl.tables.places import DATE

VALUE = "value"
CLOCK = re.compile(r"(?:[TtHhVv]_?|1899-12-3\d )?([01]?\d|2[0-4])(?:[:：](?=\d\d)|时)([0-5]?\d)(?::00|分)?")
COMPACT_CLOCK = re.compile(r"[A-Za-z]?_?([01]\d|2[0-4])([0-5]\d)")
RANGE = re.compile(r"\d\d?(:\d\d)? ?[-–~] ?\d\d?(:\d\d)?")
NUMBER = re.compile(
    r"(?i:h|he|hr|hour|p|t|v|sp|period|point|power|value|hora|功率|负荷|点|第|时段)?[ _]?(\d{1,3})(?:时|点|h)?"
)
ANY_NUMBER = re.compile(r"(\D*)(\d{1,3})(\D*)")
PER_DAY = (24, 48, 96, 288)


def stack_days(
    cells: Cells, places: dict[str, int], kept: Collection[str], name: str
) -> tuple[Cells, dict[str, str]] | None:
    """The stacked cells, with the headers of their places by role. A header in `kept` is a series, and not a time.

    Headers may count in any words only if the file's `name` is in `kept`, so that it must be one series.
    """
    free = [at for at, header in enumerate(cells.header) if header and at not in places.values()]
    if {plain(cells.header[at]) for at in free} & set(map(plain, kept)):
        return None
    if set(places) in ({"time"}, {"hour"}) and not cells.text(*places.values()).str.contains(r"^(19[1-9]|20)\d").any():
        days = {at: cells.header[at] for at in free if re.search(DATE, cells.header[at])}
        return _stacked(cells, places, "date", days) if days and len(days) == len(free) else None
    if set(places) == {"time"}:
        places = {"date": places["time"]}
    if set(places) not in ({"date"}, {"year", "month", "day"}, {"month", "day"}, {"month"}):
        return None
    times = {at: time for at in free if (time := _time_of_day(cells.header[at]))}
    if len(times) - 1 in PER_DAY and len({_wrapped(times[at]) for at in (min(times), max(times))}) == 1:
        last = max(times)
        del times[last]
        note = f"the column {cells.header[last]} is ignored, since the next day starts with the same moment."
        cells = cells.without_headers({last}).noting(note)
    if len(times) in PER_DAY:
        *others, final = times.values()
        if final == "00:00" and others == sorted(others):
            times[max(times)] = "24:00"
        return _stacked(cells, places, "time" if places.keys() & {"date", "year"} else "hour", times)
    numbers = {at: found[1] for at in free if (found := NUMBER.fullmatch(cells.header[at]))}
    if not _count_a_day(numbers) and plain(name) in map(plain, kept):
        numbers = _numbered_alike({at: cells.header[at] for at in free})
        about = " to ".join(quoted(cells.header[at]) for at in [*numbers][:1] + [*numbers][-1:])
        cells = cells.noting(f"the columns {about} are taken for the hours or periods of each day.")
    return _stacked(_without_fillers(cells, numbers), places, "hour", numbers) if _count_a_day(numbers) else None


def _numbered_alike(headers: dict[int, str]) -> dict[int, str]:
    """The numbers of the most headers that differ in nothing else."""
    groups: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for at, header in headers.items():
        if found := ANY_NUMBER.fullmatch(header):
            groups[found[1], found[3]][at] = found[2]
    return max(groups.values(), key=len, default={})


def _count_a_day(numbers: dict[int, str]) -> bool:
    counted = sorted(map(int, numbers.values()))
    is_day = any(count <= len(counted) <= count + count // 24 for count in PER_DAY)
    return is_day and counted[0] <= 1 and counted == [*range(counted[0], counted[0] + len(counted))]


def _without_fillers(cells: Cells, numbers: dict[int, str]) -> Cells:
    """The columns of a 25th hour may hold 0 on the days that have none."""
    usual = max(count for count in PER_DAY if count <= len(numbers))
    frame = cells.frame
    for at in sorted(numbers, key=lambda at: int(numbers[at]))[usual:]:
        is_zero = cells.text(at).str.contains(r"^0([.,]0*)?$").fill_null(False)
        if is_zero.sum() > max(1, len(is_zero) / 2):
            frame = frame.with_columns(cells.text(at).set(is_zero, None))
    return replace(cells, frame=frame)


def _time_of_day(header: str) -> str | None:
    if header.startswith("1900-01-01 00:00"):  # a workbook's 24:00
        return "24:00"
    if found := CLOCK.fullmatch(header) or COMPACT_CLOCK.fullmatch(header):
        return f"{int(found[1]):02}:{int(found[2]):02}"
    return header if RANGE.fullmatch(header) else None


def _wrapped(time: str) -> str:
    return time.replace("24:00", "00:00")


def _stacked(cells: Cells, places: dict[str, int], role: str, labels: dict[int, str]) -> tuple[Cells, dict[str, str]]:
    used = {*places.values(), *labels}
    if spare := [header for at, header in enumerate(cells.header) if header and at not in used]:
        cells = cells.noting(f"it is read as one series, and these columns are ignored: {listed(spare)}.")
    own = {name: cells.text(at) for name, at in places.items()}
    frame = pl.concat(
        pl.DataFrame({**own, VALUE: cells.text(at), "row": cells.rows}).with_columns(pl.lit(label).alias(role))
        for at, label in labels.items()
    )
    frame = frame if role == "date" else frame.sort("row", maintain_order=True)
    headers = {name: cells.header[at] or name for name, at in places.items()}
    headers[role] = "day" if role == "date" else "time of day"
    values = frame.select(*headers, VALUE)
    return replace(cells, header=(*headers.values(), VALUE), rows=frame["row"], frame=values), headers
