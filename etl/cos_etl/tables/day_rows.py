"""Stacks a sheet with a day in each row, or in each column, into one column of values."""

import re
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from cos_etl.tables.cells import Cells
from cos_etl.tables.names import plain
from cos_etl.tables.places import DATE

VALUE = "value"
CLOCK = re.compile(r"(?:[TtHhVv]_?|1899-12-3\d )?([01]?\d|2[0-4])(?:[:：](?=\d\d)|时)([0-5]?\d)(?::00|分)?")
COMPACT_CLOCK = re.compile(r"[A-Za-z]?_?([01]\d|2[0-4])([0-5]\d)")
RANGE = re.compile(r"\d\d?(:\d\d)? ?[-–~] ?\d\d?(:\d\d)?")
NUMBER = re.compile(
    r"(?i:h|he|hr|hour|p|t|v|sp|period|point|power|value|hora|功率|负荷|点|第|时段)?[ _]?(\d{1,3})(?:时|点|h)?"
)
PER_DAY = (24, 48, 96, 288)


def stack_days(cells: Cells, places: dict[str, int], kept: Collection[str]) -> tuple[Cells, dict[str, str]] | None:
    """The stacked cells, with the headers of their places by role. A header in `kept` is a series, and not a time."""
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
        last = cells.header[max(times)]
        del times[max(times)]
        note = f"{cells.file.name}: the column {last} is ignored, since the next day starts with the same moment."
        cells = replace(cells, notes=(*cells.notes, note))
    if len(times) in PER_DAY:
        *others, final = times.values()
        if final == "00:00" and others == sorted(others):
            times[max(times)] = "24:00"
        return _stacked(cells, places, "time" if places.keys() & {"date", "year"} else "hour", times)
    numbers = {at: found[1] for at in free if (found := NUMBER.fullmatch(cells.header[at]))}
    counted = sorted(map(int, numbers.values()))
    is_day = any(count <= len(counted) <= count + count // 24 for count in PER_DAY)
    if is_day and counted[0] <= 1 and counted == [*range(counted[0], counted[0] + len(counted))]:
        return _stacked(cells, places, "hour", numbers)
    return None


def _time_of_day(header: str) -> str | None:
    if header.startswith("1900-01-01 00:00"):  # a workbook's 24:00
        return "24:00"
    if found := CLOCK.fullmatch(header) or COMPACT_CLOCK.fullmatch(header):
        return f"{int(found[1]):02}:{int(found[2]):02}"
    return header if RANGE.fullmatch(header) else None


def _wrapped(time: str) -> str:
    return time.replace("24:00", "00:00")


def _stacked(cells: Cells, places: dict[str, int], role: str, labels: dict[int, str]) -> tuple[Cells, dict[str, str]]:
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
