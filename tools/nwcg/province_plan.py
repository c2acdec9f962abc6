"""The fleet and the stand-in load of the case `province-plan` (doi 10.1007/s40565-015-0104-4)."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tools.nwcg.balance import shaped_load_mwh, typical_days_table
from tools.nwcg.fleet import MIN_TIME_H
from tools.nwcg.sources import MONTH_HOURS, Sources

PEAK_MW = 14_230
LARGEST_DAILY_RANGE_MW = 1_756


class UnitType(NamedTuple):
    kind: str
    max_mw: int
    units: int
    min_mw: int
    start_t: int
    shutdown_t: int
    a: int
    b: int
    cb: float | None = None
    cv: float | None = None

    def fuel_t_per_h(self, power_mw: float) -> float:
        """`b + a × loading` is read as grams of coal per kWh."""
        return (self.b + self.a * power_mw / self.max_mw) * power_mw / 1000


# The planning paper's Tables 1 to 3.
FLEET = (
    UnitType("condensing", 200, 2, 120, 20, 15, -20, 400),
    UnitType("condensing", 330, 21, 198, 30, 25, -35, 380),
    UnitType("condensing", 660, 8, 396, 60, 50, -45, 370),
    UnitType("backpressure", 60, 1, 30, 6, 4, -5, 500, 0.16),
    UnitType("extraction", 200, 11, 120, 30, 25, -45, 370, 0.73, 0.21),
    UnitType("extraction", 330, 15, 198, 20, 15, -20, 400, 0.89, 0.02),
)


def unit_row(unit: UnitType) -> dict[str, str | float | None]:
    full_t_per_h = unit.fuel_t_per_h(unit.max_mw)
    slope_t_per_mwh = (full_t_per_h - unit.fuel_t_per_h(unit.min_mw)) / (unit.max_mw - unit.min_mw)
    is_chp = unit.cb is not None
    return {
        "unit": f"{unit.kind}-{unit.max_mw}",
        "zone": "Province",
        "count": unit.units,
        "class": f"{unit.kind}-{unit.max_mw}",
        "fuel": "coal",
        "max_mw": unit.max_mw,
        "min_mw": unit.min_mw,
        "no_load_fuel_t_per_h": round(full_t_per_h - slope_t_per_mwh * unit.max_mw, 4),
        "fuel_t_per_mwh": round(slope_t_per_mwh, 4),
        "start_fuel_t": unit.start_t,
        "shutdown_fuel_t": unit.shutdown_t,
        "min_up_h": MIN_TIME_H,
        "min_down_h": MIN_TIME_H,
        "chp": unit.kind if is_chp else None,
        "city": "Heating" if is_chp else None,
        "max_heat_mw": unit.max_mw if is_chp else None,
        "power_to_heat_ratio": unit.cb,
        "power_loss_ratio": unit.cv,
        "backpressure_offset_mw": unit.min_mw if unit.kind == "backpressure" else None,
    }


def units_table() -> pl.DataFrame:
    return pl.DataFrame(map(unit_row, FLEET))


def load_table(sources: Sources) -> pl.DataFrame:
    """Ningxia's months and typical days, stretched to the planning paper's peak and largest daily range."""
    days = typical_days_table(sources)
    level = (shaped_load_mwh(sources, "Ningxia") / MONTH_HOURS)[:, None]
    swing = level * (days["load_Ningxia"].to_numpy().reshape(12, 24) - 1)
    swing_mw = swing * LARGEST_DAILY_RANGE_MW / np.ptp(swing, axis=1).max()
    load_mw = level * ((PEAK_MW - swing_mw) / level).min() + swing_mw
    return days.select("month", "hour", generated_load=load_mw.round().astype(int).ravel())
