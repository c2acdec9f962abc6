"""Finds the columns that place a series file's rows in time."""

import re

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells
from cos_etl.tables.names import choose_from, plain, quoted
from cos_etl.tables.times import UNIX_SECONDS
from cos_etl.tables.zones import zone_in

HEADERS = {
    "time": ("time", "datetime", "date_time", "timestamp", "time_utc", "utc_timestamp", "snapshot", "时间"),
    "date": ("date", "日期"),
    "year": ("year", "年"),
    "month": ("month", "月", "月份"),
    "day": ("day", "日"),
    "hour": ("hour", "hour_ending", "hour_of_year", "period", "小时", "时"),
}
# Looked for only where those leave rows that cannot be told apart, since HR and MO could be the names of series.
FURTHER_HEADERS = {
    "year": r"yr|jahr|a[ñn]o|anno|année|rok|jaar",
    "month": r"mo|monat|m[eê]s|mese|mois|maand",
    "day": r"dy|tag|d[ií]a|giorno|jour|dag",
    "hour": r"hr|he|sp|stunde|hora|.*(hour|period|^hr)(end|ending|beginning|number|no|id)?|oprhr"
    r"|ora|heure|uur|timme|saat|час|시간|tunti|godz(ina)?|hodina|per[ií]od[eo]|viertelstunde|pt[eu]|isp"
    r"|(time)?(block|slot)(no|number)?|時[間段]|时段|时刻|时点|点[号位]?|時(刻|間帯)コード",
    "interval": r"(delivery|opr|trading)?interval|quarter(hour)?",
    "minute": r"min|minut[eo]s?|分|分钟",
}
ROLES = (*HEADERS, "interval", "minute")
EXPECTED = (*(name for names in HEADERS.values() for name in names), "settlement_date", "delivery_date", "datum")
TIME_WORDS = r"time|date|hour|day|mtu|utc|gmt|interval|period|start|begin|from|end|datum|zeit|anfang|von|heure|fecha"
TIME_WORDS += r"|unix|epoch|hora|时|時|日|(^|_)(dt|bis|to)$"
END_WORDS = r"(^|_)(end|ending|ended|ende|einde?|bis|hasta|until|he|to)(_|$)|(hour|intervall?|period|time)end"
END_WORDS += (
    r"|(^|_)(end(time|date|zeit)|eindtijd|sluttid)|(de|date|heure|hora|fecha|ora)_fin(e|al)?(_|$)|结束|截止|終了"
)
REPEAT_FLAGS = ("dstflag", "repeatedhourflag", "repeathourflag")
DATE = r"\d{4}[-/.年]\d|\d[-/.]\d\d?[-/.]\d\d|\d[- ][A-Za-z]{3,}[-, ]+\d\d|[A-Za-z]{3,} \d\d?, \d{4}|^(19|20)\d{6}"
# Beyond doubt, whatever its header says.
WHOLE_DATE = r"^(19|20)\d\d([-/.年]\d\d?[-/.月]\d|(0[1-9]|1[0-2])[0-3]\d$)|^\d\d?[-/.]\d\d?[-/.](19|20)\d\d"
WHOLE_TIME_OF_DAY = r"^[012]?\d:[0-5]\d(:00)?$"
TIME_OF_DAY = r"^(\d\d?[ABab]?:\d\d|\d\d?[ABab]?\s*[-–]\s*\d\d?[ABab]?$|1899-12-3\d|1900-01-01)"
LAYOUTS = "time; date and hour; year, month, day and hour; month, day and hour; month and hour; month; or hour"


def place_columns(cells: Cells, source: SeriesSource) -> dict[str, int]:
    """The columns that place a row in time, by their role."""
    mapped = {name: column_of(cells, header) for name, header in source.columns.items()}
    found = {role: at for role, names in HEADERS.items() if (at := cells.find(*names)) not in mapped.values()}
    places = {role: at for role, at in (found | mapped).items() if role in ROLES and at is not None}
    if not places and not cells.header[0] and not _holds(cells, 0, r"^\d{1,4}$"):
        return {"time": 0}  # a data frame's index
    hour = None if "time" in places else places.get("hour")
    if hour is not None and _holds(cells, hour, DATE) and not _holds(cells, hour, TIME_OF_DAY):
        places["time"] = places.pop("hour")
    if _is_incomplete(cells, places):
        places = _further(cells, {*places.values(), *mapped.values()}, places) | places
    if places.keys() == {"date", "time"} and cells.text(places["time"]).str.contains(r"^\d{1,3}$").all():
        places["hour"] = places.pop("time")
    hour = places.get("hour") if "time" not in places and places.keys() & {"date", "year"} else None
    if hour is not None and _is_clock(cells, hour):
        places["time"] = places.pop("hour")
    if not places and not cells.header[0]:
        return {"time": 0}
    if not places:
        cause = f"has no column that places its rows in time; it needs {LAYOUTS}, by those names or through `columns`"
        raise InputError(Problem(cause, cells.file, cells.header_row))
    return places


def column_of(cells: Cells, header: str) -> int:
    at = cells.find(header)
    if at is None:
        cause = f"has no column {quoted(header)}{choose_from(header, cells.header)}"
        raise InputError(Problem(cause, cells.file, cells.header_row))
    return at


def other_time_columns(cells: Cells) -> set[int]:
    """Such as the end of each interval, or the same time on another clock. They are no series."""
    timed = [at for at, header in enumerate(cells.header) if re.search(TIME_WORDS, plain(header))]
    flags = [at for at in [repeat_flag(cells)] if at is not None]
    return {*flags, *(at for at in timed if _holds(cells, at, r"\d:\d\d|^\d+[-/.]\w+[-/.]\d+$"))}


def unnamed_year(cells: Cells, places: dict[str, int]) -> str | None:
    """The header of a column of years that stands with the months and days, but was not taken for one."""
    if "month" not in places or places.keys() & {"year", "date", "time"}:
        return None
    beside = [at for at in range(max(places.values())) if at not in places.values()]
    return next((cells.header[at] for at in beside if cells.text(at).str.contains(r"^(19|20)\d\d$").all()), None)


def repeat_flag(cells: Cells) -> int | None:
    return next((at for at, header in enumerate(cells.header) if _squeezed(header) in REPEAT_FLAGS), None)


def names_the_end(header: str) -> bool:
    return bool(re.search(END_WORDS, plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))))


def _is_clock(cells: Cells, at: int) -> bool:
    """Whether a column of hours holds what no count does: minutes, ranges, or an end at 00:00."""
    pattern = r"\d:(0[1-9]|[1-5]\d)|\d\s*[-–~]\s*\d" + r"|^0?0:00" * names_the_end(cells.header[at])
    return cells.text(at).str.contains(pattern).any()


def _is_incomplete(cells: Cells, places: dict[str, int]) -> bool:
    if not places or ("time" in places and "date" not in places and _holds(cells, places["time"], TIME_OF_DAY)):
        return True
    keys = cells.frame.select(pl.nth(sorted(set(places.values()))))
    return 1.5 * keys.n_unique() <= keys.height or (set(places) == {"hour"} and _holds(cells, places["hour"], ":"))


def _further(cells: Cells, taken: set[int], known: dict[str, int]) -> dict[str, int]:
    free = [at for at in range(len(cells.header)) if at not in taken]
    timed = [at for at in free if re.search(TIME_WORDS, plain(cells.header[at])) and not _is_aside(cells.header[at])]
    if not known and not any(_holds(cells, at, DATE) for at in timed):
        timed += [at for at in free if _holds(cells, at, WHOLE_DATE) and not _is_aside(cells.header[at])]
    # A time in UTC leaves the least doubt, and a start less than an end.
    timed.sort(key=lambda at: (zone_in(cells.header[at]) not in ("UTC", "GMT"), names_the_end(cells.header[at])))
    of_day = [at for at in timed if _holds(cells, at, TIME_OF_DAY)]
    dated = [at for at in timed if at not in of_day and _holds(cells, at, DATE)]
    stamps = [at for at in dated if cells.text(at).str.contains(r"[ T:]([1-9]|0[1-9]|[12]\d)[:h]?\d\d|\d时").any()]
    if not known and not dated:
        stamps = [at for at in timed if _holds(cells, at, UNIX_SECONDS)]
    if stamps and "time" not in known and "hour" not in known:
        return {"time": stamps[0]}
    dates = [at for at in dated if at not in stamps]
    found = {"date": dates[0]} if dates else {}
    for role, pattern in FURTHER_HEADERS.items():
        named = [at for at in free if re.fullmatch(pattern, _squeezed(cells.header[at])) and at not in dated]
        if named and _holds(cells, named[0], r"^\d"):
            found[role] = named[0]
    if "hour" not in found | known and "interval" in found:
        found["hour"] = found.pop("interval")
    if not of_day and (date := (found | known).get("date")) is not None and cells.text(date).is_duplicated().any():
        of_day = [at for at in free if _holds(cells, at, WHOLE_TIME_OF_DAY) and not _is_aside(cells.header[at])]
    if "hour" not in found | known and of_day:
        found["time"] = of_day[0]
    return found


def _is_aside(header: str) -> bool:
    return bool(re.search(r"publish|creat|updat|issue|version", header.lower()))


def _squeezed(header: str) -> str:
    return plain(re.sub(r"[(\[].*?[)\]]", "", header)).replace("_", "")


def _holds(cells: Cells, at: int, pattern: str) -> bool:
    """By its first cells, of which one may be a unit."""
    matches = cells.text(at).drop_nulls().head(3).str.contains(pattern)
    return 2 * int(matches.sum()) > len(matches)
