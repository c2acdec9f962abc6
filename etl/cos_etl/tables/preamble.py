"""What a file says of itself above its header: its time zone, its place, its units and its mark for no value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile, takewhile

from cos_etl.tables.zone_names import in_zone_symbols, offset_name

NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
# What may stand between a name and its value: `Latitude (decimal degrees): `, `"lat": "`.
JOINT = r"""(?: ?\([^)]*\))?["']?[\s:=]+["']?"""
ZONE = r"(?:UTC|GMT)(?: ?[+-] ?\d\d?(?::?\d\d)?)?|(?-i:[A-Z][a-z]+(?:/[\w+-]+)+|[A-Z]{1,4}T(?:/[A-Z]{1,4}T)?)"
UNIT_WORDS = r"units?|einheit|unité|unidad|unità|eenheid|enhe[dt]"
ZONE_WORDS = r"time[ _]?zone|zeitzone|fuseau horaire|zona horaria|fuso orario|tijdzone|tidszone?"
HOURS = r"([-+]?\d\d?(?:\.\d+)?)(?![\d:])"


@dataclass(frozen=True)
class Preamble:
    rows: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, facts: Mapping[str, object]) -> "Preamble":
        return cls(tuple((f"{name}: {value}",) for name, value in facts.items()))

    @cached_property
    def text(self) -> str:
        """A line for each row, and for each cell of a small table, as `name: value`."""
        pairs = [f"{name}: {value}" for record in self.records for name, value in record.items()]
        return "\n".join([*pairs, *(" ".join(row) for row in self.rows)])

    @property
    def records(self) -> list[dict[str, str]]:
        """The rows of a small table, whose header has no number."""
        for at, names in enumerate(self.rows):
            if len(names) > 1 and not any(re.search(r"^[-+]?\d|:", name) for name in names):
                rest = dropwhile(_is_units, self.rows[at + 1 :])
                below = takewhile(lambda row: len(row) > 1 and _has_number(row), rest)
                if records := [dict(zip(map(str.lower, names), row, strict=False)) for row in below]:
                    return records
        return []

    @property
    def place(self) -> tuple[float, float] | None:
        lat, lon = self._number(r"lat(?:itude)?", "S"), self._number(r"lon(?:g|gitude)?", "W")
        return None if lat is None or lon is None else (lat, lon)

    @property
    def no_value(self) -> float | None:
        found = re.search(r"(?:missing|fill value|no.?data)[^\n]*?[\s:=](-9+(?:\.\d+)?|9{3,})\b", self.text, re.I)
        return float(found[1]) if found else None

    @property
    def names_the_end(self) -> bool:
        """Whether it says that a time is the end of its interval, and nothing of a start."""
        end = r"\b(?:time|stamp)[^\n]*\bend of (?:the |each |its )?(?:hour|interval|period)"
        end += r"|(?:hour|interval|period)[ -]end(?:ing|ed)|\bvalues\b[^\n]*\bpreceding (?:hour|interval)"
        lines = (line for line in self.text.lower().splitlines() if re.search(end, line))
        return any(not re.search(r"start|beginning", line) for line in lines)

    def zone(self, time_header: str) -> str | None:
        """The zone of this column's times, in the file's words or as an offset."""
        text = in_zone_symbols(self.text)
        if offsets_s := set(re.findall(rf"^utc_offset_seconds{JOINT}(-?\d+)", text, re.M)):
            return " and ".join(sorted(offset_name(int(each) / 3600) for each in offsets_s))
        if time_header and (found := re.search(rf"\b{re.escape(time_header)} in ({ZONE})\b", text, re.I)):
            return self._solar(found[1])
        if "local" in time_header.lower():
            return None
        named = rf"(?:(?<!local )(?<!local_)\b(?:{ZONE_WORDS})|时区){JOINT}"
        if found := re.search(named + HOURS, text, re.I):
            return offset_name(float(found[1]))
        sentence = r"\b(?:time|timestamp|date|hour)s?\b[^\n]*?(?: in| are|:) \(?"
        surest_first = (
            rf"(?:{named}|{sentence}(?!(?-i:[A-Z]{{4}})))({ZONE})\b",
            rf"\b(?:times|timestamps|zeiten|zeitangaben)(?: in)? (?=UTC|GMT)({ZONE})",
            rf"{named}(\S[^\n]*)",
            rf"\A[^\n:]*[(\[](?=UTC|GMT)({ZONE})[)\]] *$",
        )
        for pattern in surest_first:
            if found := re.search(pattern, text, re.I | re.M):
                return self._solar(found[1])
        return None

    def unit(self, header: str) -> str:
        """From a line about this column, or else from one about them all."""
        name, text = re.escape(header), self.text
        own = (rf"^{name}[:\s].*[(\[]([^()\[\]]+)[)\]]\s*$", rf"\b(?i:units?)\b.*\b{name} in ([^\s,;]+)")
        label = rf"\b(?i:{UNIT_WORDS})\s*[:=]|[单単單]位\s*[:：=]?"
        patterns = (*own, rf"(?:{label})\s*\[?([^\s,;)）\]]+)[)）\]]?\s*$")
        return next((found[1] for each in patterns if (found := re.search(each, text, re.M))), "")

    @property
    def power_unit(self) -> str:
        """From `All values in kWh`, or from the end of a title that is about no one column."""
        lead = rf"(?:alle? )?(?:values|data|figures|werte|angaben)(?: are)?(?: given)? in|{UNIT_WORDS}"
        values = rf"^\W*(?i:{lead}) ([kMG]Wh?)\W*$"
        title = r"\A(?!#|.*(?i:capacity|install|peak|size))[^\n:]*[(\[]([kMG]Wh?)[)\]] *$"
        found = re.search(values, self.text, re.M) or re.search(title, self.text, re.M)
        return found[1] if found and len(set(re.findall(r"\b[kMG]Wh?\b", self.text))) == 1 else ""

    def _solar(self, zone: str) -> str:
        """Local solar time is that of the 15° band around the place."""
        place = self.place
        return offset_name(round(((place[1] + 180) % 360 - 180) / 15)) if zone == "LST" and place else zone

    def _number(self, name: str, negative: str) -> float | None:
        found = re.search(rf"\b{name}{JOINT}({NUMBER})(?:\s?°)?( ?{negative}\b)?", self.text, re.I)
        return float(found[1].replace(",", ".")) * (-1 if found[2] else 1) if found else None


def _is_units(row: Sequence[str]) -> bool:
    return len(row) > 1 and all(len(cell) < 8 for cell in row) and not _has_number(row)


def _has_number(row: Sequence[str]) -> bool:
    return any(re.fullmatch(NUMBER, cell) for cell in row)
