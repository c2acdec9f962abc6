"""The unit of power or energy that a series' header states, and the way from it to MW."""

import re
import unicodedata
from math import isclose
from typing import Literal, NamedTuple

import polars as pl

# What a series is used as. A share is output over capacity, in whatever unit the two have in common.
Kind = Literal["power", "share", "other"]

PREFIXES_MW = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
HEAT_MWH = {"MJ": 1 / 3600, "GJ": 1 / 3.6, "TJ": 1000 / 3.6, "Gcal": 1.163, "MMBtu": 0.293071}
COUNTS = {"": 1, "千": 1e3, "万": 1e4, "百万": 1e6, "千万": 1e7, "亿": 1e8}
# Applied in this order, they leave the usual symbols.
SPELLINGS = {
    "萬": "万",
    "億": "亿",
    r"(?:千瓦|瓩)小?[时時]|(?<=[万亿])度": "kWh",
    r"兆瓦小?[时時]": "MWh",
    "千瓦|瓩|кВт": "kW",
    "兆瓦|МВт": "MW",
    "ГВт": "GW",
    "Гкал": "Gcal",
    "吉焦": "GJ",
    r"(?<=[Wl/·*])ч": "h",
    r"(?i)(k)ilo-?watts?|(m)ega-?watts?|(g)iga-?watts?|(t)era-?watts?": r"\1\2\3\4W",
    r"(?<=[kmgtKMGT]W)(?:[·⋅*.-]h\b|[ -]?(?i:hours?|stunden?|heures?)(?=\s*[)\]/]|$))": "h",
    r"(?<=[kMG]W)(h?)(?:el?|th|t|ac|dc)\b": r"\1",
}
COUNT = r"(?P<count>(?:[百千]万|[千万亿]|10\^\d|[x×] ?10+) ?)?"
WATTS = r"(?P<prefix>[kmgt]?)w ?(?P<hours>h?)"
BRACKETED = re.compile(rf"[(\[]\s*(?:in )?{COUNT}{WATTS}\s*[)\]]", re.IGNORECASE)
# Not the end of a size, as in `unit 600 MW` or `2x100 MW`. KW in capitals may be a zone's name, unless it ends in h.
WORD = re.compile(
    rf"(?<![\dA-Za-z百千万亿×])(?<!\d ){COUNT}(?P<prefix>[kmgMG]|[KT](?=W[hH]))[wW](?P<hours>[hH]?)(?![\dA-Za-z])"
)
CAMEL_END = re.compile(
    r"(?P<count>)(?:(?<=[a-z])|(?<=[A-Z]\d)|(?<=[A-Z])(?=.Wh))(?P<prefix>[kM]|[GT](?=Wh))W(?P<hours>h?)$"
)
HEAT = re.compile(rf"(?<![\dA-Za-z])(?<!\d ){COUNT}(?P<name>{'|'.join(HEAT_MWH)})(?![\dA-Za-z])", re.IGNORECASE)
# GJ and TJ are also the codes of provinces.
SURELY_HEAT = re.compile(r"^\(.*\)$|heat|energ|w[äa]e?rme|热|j\s*/|gcal|mmbtu", re.IGNORECASE)
RATE_H = {r"\s*/\s*(?:h|hr|hour)(?![a-z])": 1, r"\s*/\s*(?:d|day)(?![a-z])": 24}
# `Load/kW` names a unit. After a currency or another unit, which are short, a stroke makes a ratio.
RATIO = re.compile(
    r"(?:[€$£¥₹元円]|(?<![a-z])(?:[a-z]{1,3}|euro|cents?|co2e?|mmbtu|tonnes?))\s*/\s*[kmgt]?[wj]h?(?![a-z])"
    r"|[(\[][^()\[\]]*/\s*[kmgt]?wh?\s*[)\]]"
    r"|[€$£¥]\s*[kmgt]?w|per[ _]?[kmgt]?w|price|cost|eur_|usd_|gbp_"
    r"|(?<![a-z])[kmgt]?[wj]h?\s*/(?!\s*(?:hh?|hr|hour|d|day|\d+ ?min\w*|interval|period)\b)",
    re.IGNORECASE,
)
# What may be a unit other than MW, however it stands.
MENTION = re.compile(r"(?:(?<![\d×x])10+ ?MW(?=[)\]])|(?<![A-Za-z])(?i:[kg]wh?|[mt]wh|[gt]j|gcal|mmbtu))(?![A-Za-z])")


class Measure(NamedTuple):
    name: str
    mw: float  # or MWh
    is_energy: bool


def measure_in(header: str) -> Measure | None:
    text = _in_symbols(header)
    if RATIO.search(text):
        return None
    if found := BRACKETED.search(text) or WORD.search(text) or CAMEL_END.search(text):
        prefix, is_energy = found["prefix"].lower(), bool(found["hours"])
        name, mw = f"{prefix if prefix == 'k' else prefix.upper()}W{'h' * is_energy}", PREFIXES_MW[prefix]
    elif (found := HEAT.search(text)) and SURELY_HEAT.search(text):
        name = next(each for each in HEAT_MWH if each.lower() == found["name"].lower())
        mw, is_energy = HEAT_MWH[name], True
    else:
        return None
    count = found["count"] or ""
    name, mw = count + name, mw * _count(count.strip())
    for pattern, hours in RATE_H.items():
        if is_energy and re.match(pattern, text[found.end() :], re.IGNORECASE):
            return Measure(f"{name}/{'h' if hours == 1 else 'day'}", mw / hours, False)
    return Measure(name, mw, is_energy)


def mentioned_unit(text: str) -> str | None:
    found = MENTION.search(_in_symbols(text))
    return found[0] if found else None


def _in_symbols(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("10(?=[³⁴⁶⁸])", "10^", text))
    for pattern, symbol in SPELLINGS.items():
        text = re.sub(pattern, symbol, text)
    return text


def _count(text: str) -> float:
    if text in COUNTS:
        return COUNTS[text]
    return 10.0 ** int(text[-1]) if "^" in text else float(text[1:])


def multiplier(measure: Measure | None, kind: Kind, factor: float, lengths_h: pl.Series) -> pl.Series | float:
    """What the values need besides `factor`. A factor is taken to include the prefix, and may include the step."""
    if measure is None or kind == "other":
        return 1.0
    scale = measure.mw if kind == "power" and abs(factor) == 1 else 1.0
    if not measure.is_energy:
        return scale
    per_hour = 1 / lengths_h.mode().sort()[0]
    if per_hour != 1 and any(isclose(abs(factor), each * per_hour, rel_tol=0.02) for each in (1, measure.mw)):
        return 1.0
    return scale / lengths_h
