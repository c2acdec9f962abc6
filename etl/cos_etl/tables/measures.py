"""The unit of power or energy that a series' header states, and the way from it to MW."""

import re
import unicodedata
from math import isclose
from typing import Literal, NamedTuple

import polars as pl

# What a series is used as. A share is output over capacity, in whatever unit the two have in common.
Kind = Literal["power", "share", "other"]

PREFIXES_MW = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6, "万k": 10.0, "亿k": 1e5}
BRACKETED = re.compile(r"[(\[]\s*(?:in )?((?:万k|亿k|[kmgt])?)w[·. -]?(h?)\s*[)\]]", re.IGNORECASE)
# Not the end of a size, as in `unit 600 MW`. KW in capitals may be a zone's name, unless it ends in h.
WORD = re.compile(r"(?<![\dA-Za-z])(?<!\d )(?:(万k|亿k|[kmgMG])[wW](h?)|([KMGT])W([hH]))(?![\dA-Za-z])")
CAMEL_END = re.compile(r"(?<=[a-z])(k|M)W(h?)$")
RATIO = re.compile(r"[/€$£¥]\s*[kmgt]?w|[kmgt]?wh?\s*/(?!\s*h\b)|per[ _]?[kmgt]?w|price|cost|eur_|usd_|gbp_", re.I)
CHINESE = {"千瓦时": " kWh", "兆瓦时": " MWh", "千瓦": " kW", "兆瓦": " MW", "万 k": "万k", "亿 k": "亿k"}


class Measure(NamedTuple):
    name: str
    mw: float  # or MWh
    is_energy: bool


def measure_in(header: str) -> Measure | None:
    text = unicodedata.normalize("NFKC", header)
    for word, unit in CHINESE.items():
        text = text.replace(word, unit)
    found = BRACKETED.search(text) or WORD.search(text) or CAMEL_END.search(text)
    if not found or RATIO.search(text):
        return None
    prefix, hours = (part.lower() for part in [part for part in found.groups() if part is not None])
    is_energy = bool(hours) and not re.search(r"wh\s*/\s*h\b", text, re.IGNORECASE)
    name = f"{prefix if 'k' in prefix else prefix.upper()}W{'h' * is_energy}"
    return Measure(name, PREFIXES_MW[prefix], is_energy)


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
