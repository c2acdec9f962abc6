"""Finds the time zone that a file states, in a header or above it."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from cos_etl.tables.cells import Cells
from cos_etl.tables.clock import standard_offset, time_zone
from cos_etl.tables.names import quoted
from cos_etl.tables.zone_names import OFFSETS_H, OWN_OFFSETS_H, REGIONS, STANDARD, SUMMER_OFFSETS_H, in_zone_symbols

UNIVERSAL = re.compile(r"(?<![a-z])(utc|gmt)(?:0+\b|(?![a-z\d]))( ?[+-] ?\d\d?(?::?\d\d)?)?")
# A zone that is run together with a word for time, as in `GMTIntervalEnd` or `startutc`.
TIME_WORD = "(?i:time|hour|date|stamp|interval|period|start|begin|end)"
ZONE_WORD = "(?:(?i:utc|gmt)|(?<![A-Za-z])[A-Z]{2,3}T(?=[A-Z][a-z]))"
RUN_TOGETHER = re.compile(rf"{TIME_WORD}(?=(?i:utc|gmt))|{ZONE_WORD}(?={TIME_WORD})")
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
    header = cells.header[columns[0]]
    around = {
        "the row of units": next(filter(None, (zone_in(cells.units[at]) for at in columns if cells.units)), None),
        "the lines above the header": cells.preamble.zone(header),
        "the lines below the table": cells.legend.zone(header),
    }
    for origin, words in around.items():
        if words:
            return StatedZone(words, origin, _meanings(words, usual, year))
    if cells.text(columns[0]).head(1).str.contains(PVGIS_TIME).any() and cells.preamble.place:
        return StatedZone("UTC", "the layout of PVGIS", (UTC,))
    if found := re.search(rf"(?i:{STANDARD})|(?<=\()[A-Z]{{2,3}}T(?=\))", header):
        words = STANDARD if " " in found[0] else found[0]
        return StatedZone(words, f"the header {quoted(header)}", _meanings(words, usual, year))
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
    if found := re.search(r"\(([+-]\d\d:?\d\d)\)", header):
        return f"UTC{found[1]}"
    text = RUN_TOGETHER.sub(r"\g<0> ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", in_zone_symbols(header)))
    known = {*OFFSETS_H, *SUMMER_OFFSETS_H, *REGIONS, "CST"} - {"GMT"}
    words = [word for word in re.findall(r"[A-Z]+", text.upper()) if word in known and (len(word) > 2 or word in text)]
    if universal := UNIVERSAL.search(text.lower()):
        return "GMT/BST" if words == ["BST"] else (universal[1] + (universal[2] or "")).upper().replace(" ", "")
    return "UTC+08:00" if "北京时" in header else "/".join(words) or None


def _meanings(words: str, usual: tzinfo, year: int) -> tuple[tzinfo, ...]:
    """Publishers write `EST` or `UTC+1` for one offset all year, but also for a clock that keeps it only in winter."""
    standard, last = standard_offset(usual, year), words.rpartition("/")[2]
    if standard / timedelta(hours=1) in OWN_OFFSETS_H.get(words, ()) or (words == STANDARD and usual != UTC):
        return timezone(standard), usual
    if last in REGIONS:
        region = ZoneInfo(REGIONS[last])
        changing = usual if standard_offset(region, year) == standard and isinstance(usual, ZoneInfo) else region
        offset_h = (OFFSETS_H | SUMMER_OFFSETS_H).get(words)
        if offset_h is None:
            return (changing,)
        fixed = timezone(timedelta(hours=offset_h))
        return (fixed, changing) if fixed == usual else (changing, fixed)
    try:
        zone = timezone(timedelta(hours=OFFSETS_H[words])) if words in OFFSETS_H else time_zone(words)
    except ValueError:
        return ()
    return (zone, usual) if words != "UTC" and zone.utcoffset(None) == standard else (zone,)
