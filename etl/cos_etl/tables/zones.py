"""Finds the time zone that a file states, in a header or above it."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from cos_etl.tables.cells import Cells
from cos_etl.tables.clock import standard_offset, time_zone
from cos_etl.tables.names import quoted

# Hours from UTC. CST and IST each name several zones, so they count only where they are the case's own.
OFFSETS_H = {"GMT": 0, "WET": 0, "CET": 1, "MEZ": 1, "EET": 2, "JST": 9, "KST": 9, "AEST": 10, "NZST": 12}
OFFSETS_H |= {"EST": -5, "MST": -7, "PST": -8}
SUMMER_OFFSETS_H = {"BST": 1, "WEST": 1, "CEST": 2, "MESZ": 2, "EEST": 3, "AEDT": 11, "NZDT": 13}
SUMMER_OFFSETS_H |= {"EDT": -4, "CDT": -5, "MDT": -6, "PDT": -7}
CHANGING = {
    "Europe/London": "BST",
    "Europe/Lisbon": "WET WEST",
    "Europe/Berlin": "CET CEST MEZ MESZ",
    "Europe/Athens": "EET EEST",
    "America/New_York": "EPT ET EDT",
    "America/Chicago": "CPT CT CDT",
    "America/Denver": "MPT MT MDT",
    "America/Los_Angeles": "PPT PT PDT",
}
REGIONS = {word: region for region, words in CHANGING.items() for word in words.split()}
UNIVERSAL = re.compile(r"(?<![a-z])(utc|gmt)(?![a-z\d])( ?[+-] ?\d\d?(?::?\d\d)?)?")
ZONE_HEADER = re.compile(r"time[ _]?zone|zeitzone|时区", re.IGNORECASE)
# PVGIS alone writes its times so, and always in UTC.
PVGIS_TIME = r"^\d{8}:\d{4}$"


@dataclass(frozen=True)
class StatedZone:
    words: str
    origin: str
    # The zones that the words may mean, the likeliest first. Empty if they are not understood.
    meanings: tuple[tzinfo, ...]


def stated_zone(cells: Cells, columns: list[int], usual: tzinfo, year: int) -> StatedZone | None:
    """`columns` place the rows, and `usual` is the zone that would be taken otherwise."""
    for at in columns:
        if words := zone_in(cells.header[at]):
            return StatedZone(words, f"the header {quoted(cells.header[at])}", _meanings(words, usual, year))
    if (stated := _in_cells(cells, columns[0], usual, year)) and stated.meanings:
        return stated
    if words := cells.preamble.zone(cells.header[columns[0]]):
        return StatedZone(words, "the lines above the header", _meanings(words, usual, year))
    if cells.text(columns[0]).head(1).str.contains(PVGIS_TIME).any() and cells.preamble.place:
        return StatedZone("UTC", "the layout of PVGIS", (UTC,))
    return None


def _in_cells(cells: Cells, at: int, usual: tzinfo, year: int) -> StatedZone | None:
    """In brackets after every time, or in a column of its own."""
    own = next((each for each, header in enumerate(cells.header) if ZONE_HEADER.match(header)), None)
    text = cells.text(at).str.extract(r"\(([A-Z/]{3,9})\)$") if own is None else cells.text(own)
    names = sorted(text.drop_nulls().unique(), key=lambda name: name in SUMMER_OFFSETS_H)
    if text.has_nulls() or not names or not set(names[1:]) <= SUMMER_OFFSETS_H.keys():
        return None
    words = "/".join(names)
    origin = f"the column {quoted(cells.header[at if own is None else own])}"
    return StatedZone(words, origin, _meanings(words, usual, year))


def zone_in(header: str) -> str | None:
    """`UTC` from `HourUTC`, and `CET/CEST` from `Time (CET/CEST)`."""
    if found := re.search(r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/-]+", header):
        return found[0]
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    known = {*OFFSETS_H, *SUMMER_OFFSETS_H, *REGIONS, "CST"} - {"GMT"}
    words = [word for word in re.findall(r"[A-Z]+", text.upper()) if word in known and (len(word) > 2 or word in text)]
    if universal := UNIVERSAL.search(text.lower().replace("timeutc", "time utc").replace("hourutc", "hour utc")):
        return "GMT/BST" if words == ["BST"] else universal[0].upper().replace(" ", "")
    return "UTC+08:00" if "北京时" in header else "/".join(words) or None


def _meanings(words: str, usual: tzinfo, year: int) -> tuple[tzinfo, ...]:
    """Publishers write `EST` or `UTC+1` for one offset all year, but also for a clock that keeps it only in winter."""
    standard, last = standard_offset(usual, year), words.rpartition("/")[2]
    if last in REGIONS:
        region = ZoneInfo(REGIONS[last])
        changing = usual if standard_offset(region, year) == standard and isinstance(usual, ZoneInfo) else region
        offset_h = (OFFSETS_H | SUMMER_OFFSETS_H).get(words)
        if offset_h is None:
            return (changing,)
        fixed = timezone(timedelta(hours=offset_h))
        return (fixed, changing) if fixed == usual else (changing, fixed)
    if words == "CST" and standard in (timedelta(hours=8), timedelta(hours=-6)):
        return timezone(standard), usual
    try:
        zone = timezone(timedelta(hours=OFFSETS_H[words])) if words in OFFSETS_H else time_zone(words)
    except ValueError:
        return ()
    return (zone, usual) if words != "UTC" and zone.utcoffset(None) == standard else (zone,)
