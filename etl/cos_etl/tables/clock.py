"""Time zones. Inside the project every time is naive, in the standard time of the case's zone."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from cos_etl.tables.names import quoted, suggest
from cos_etl.tables.times import Stamp

OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?(00|15|30|45))?", re.IGNORECASE)


def time_zone(name: str) -> tzinfo:
    """Raises ValueError with the cause."""
    if name.upper() in ("UTC", "Z", "GMT"):
        return UTC
    if match := OFFSET.fullmatch(name):
        return timezone(int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = suggest(name, sorted(available_timezones())) or "; write a name like Asia/Shanghai, or +08:00"
        raise ValueError(f"{quoted(name)} is not a time zone{hint}") from None


def standard_offset(zone: tzinfo, year: int) -> timedelta:
    return min(zone.utcoffset(datetime(year, month, 1)) or timedelta() for month in (1, 7))


@dataclass(frozen=True)
class Clock:
    zone: tzinfo  # of the times that are read
    utc_offset: timedelta  # of the times that are returned

    def standard(self, stamp: Stamp, repeated: bool = False) -> datetime:
        """`repeated` takes the second of the two hours that share a name when the clocks go back."""
        if stamp.offset_min is not None:
            return stamp.clock - timedelta(minutes=stamp.offset_min) + self.utc_offset
        offset = self.zone.utcoffset(stamp.clock.replace(fold=int(repeated))) or timedelta()
        return stamp.clock - offset + self.utc_offset

    def without_changes(self) -> "Clock":
        """For frames, whose times are in standard time, like those of the frames that cosf gives."""
        return Clock(timezone(self.utc_offset), self.utc_offset)

    def skips(self, stamp: Stamp) -> bool:
        """Whether the clocks jump over this time."""
        return self.standard(stamp, repeated=True) < self.standard(stamp)


def hour_name(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"
