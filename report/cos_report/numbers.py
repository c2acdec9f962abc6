"""Numbers as people read them. A missing value is a dash."""

import math
from collections.abc import Sequence
from typing import NamedTuple

MISSING = "–"


class Scale(NamedTuple):
    """A unit of a size that suits the values, so that a column or an axis can state it once."""

    factor: float
    unit: str

    def figure(self, value: float | None, signed: bool = False) -> str:
        return number(None if value is None else value / self.factor, signed)

    def text(self, value: float | None, signed: bool = False) -> str:
        return MISSING if value is None else f"{self.figure(value, signed)} {self.unit}".strip()


def number(value: float | None, signed: bool = False) -> str:
    """Three significant figures or the whole part, with at most three decimals."""
    if value is None or not math.isfinite(value):
        return MISSING
    if round(value, 3) == 0:
        return "0"
    decimals = min(max(2 - math.floor(math.log10(abs(float(f"{value:.3g}")))), 0), 3)
    return format(value, f"{'+' * signed},.{decimals}f")


def percent(share: float | None, signed: bool = False, decimals: int = 1) -> str:
    return MISSING if share is None else format(share, f"{'+' * signed}z.{decimals}%")


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def utc_offset(minutes: int) -> str:
    return f"UTC{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def energy_scale(largest_mwh: float | None) -> Scale:
    return _scale(largest_mwh, ["MWh", "GWh", "TWh"])


def mass_scale(largest_t: float | None) -> Scale:
    return _scale(largest_t, ["t", "kt", "Mt"])


def money_scale(largest: float | None, currency: str) -> Scale:
    return _scale(largest, [f"{word}{currency}".strip() for word in ("", "thousand ", "million ", "billion ")])


def energy(mwh: float | None) -> str:
    return energy_scale(mwh).text(mwh)


def mass(tonnes: float | None) -> str:
    return mass_scale(tonnes).text(tonnes)


def money(amount: float | None, currency: str) -> str:
    return money_scale(amount, currency).text(amount)


def _scale(largest: float | None, units: Sequence[str]) -> Scale:
    step = sum(abs(largest or 0) >= 1000**power for power in range(1, len(units)))
    return Scale(1000.0**step, units[step])
