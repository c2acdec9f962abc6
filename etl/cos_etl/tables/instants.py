"""Turns times on a clock that changes into standard time."""

from collections import Counter
from datetime import datetime, timedelta, timezone

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.tables.cells import Cells
from cos_etl.tables.clock import Clock, hour_name
from cos_etl.tables.places import repeat_flag
from cos_etl.tables.times import Stamp

MOMENT = timedelta(seconds=1)


def standard_times(cells: Cells, stamps: pl.DataFrame, clock: Clock, is_end: bool, is_blank: pl.Series) -> pl.Series:
    """A time that comes twice is taken in the file's order. It is null for a blank row in the hour that is skipped."""
    if isinstance(clock.zone, timezone) and not stamps["offset_min"].count():
        return stamps["clock"] + (clock.utc_offset - clock.zone.utcoffset(None))
    written = {at: Stamp(*row) for at, row in enumerate(stamps["clock", "offset_min"].iter_rows()) if row[0]}
    order, blanks, flags = list(written), is_blank.to_list(), _repeat_flags(cells, written)
    if order and written[order[0]].clock > written[order[-1]].clock:
        order.reverse()
    holders: dict[datetime, int] = {}
    times: list[datetime | None] = [None] * stamps.height
    for at in sorted(order, key=lambda at: (written[at].clock, flags[at])):
        options = _options(written[at], clock, is_end)
        time = next((each for each in options if each not in holders), options[-1] if options else None)
        rival = holders.get(time) if time else None
        # The hour that ends as the clocks go forward has two names, and a file may keep a row for each.
        if time is None or (rival is not None and is_end and clock.skips(written[rival])):
            if blanks[at]:
                continue
            if rival is None or not blanks[rival]:
                raise _skipped(cells, at if rival is None else rival, written, clock)
            times[rival] = None
        assert time is not None
        holders[time], times[at] = at, time
    return pl.Series(times, dtype=pl.Datetime("us"))


def _options(stamp: Stamp, clock: Clock, is_end: bool) -> list[datetime]:
    """An end may be written by the clock of its own interval, or by that of the next."""
    options = set()
    for shift in (timedelta(), MOMENT)[: 1 + is_end]:
        moved = Stamp(stamp.clock - shift, stamp.offset_min)
        first, second = clock.standard(moved), clock.standard(moved, repeated=True)
        if first <= second:
            options |= {first + shift, second + shift}
    return sorted(options)


def _repeat_flags(cells: Cells, written: dict[int, Stamp]) -> list[bool]:
    """A flag marks the second of two rows, unless it is also set on rows that have no twin, and so means summer."""
    if (column := repeat_flag(cells)) is not None:
        flags = cells.text(column).str.to_lowercase().is_in(["y", "yes", "true", "1"]).fill_null(False).to_list()
        counts = Counter(written.values())
        if all(counts[stamp] > 1 for at, stamp in written.items() if flags[at]):
            return flags
    return [False] * len(cells.rows)


def _skipped(cells: Cells, at: int, written: dict[int, Stamp], clock: Clock) -> InputError:
    cause = (
        f"{hour_name(written[at].clock)} does not exist in {clock.zone}, where the clocks go forward; "
        'if the file keeps one offset all year, set its `time_zone` to that, as "+01:00"'
    )
    return InputError(Problem(cause, cells.file, cells.rows[at]))
