"""How each province's available wind and sun are spread over the months."""

import numpy as np
import polars as pl
from scipy.optimize import brentq

from tools.nwcg.balance import MONTHS, generation_mwh
from tools.nwcg.renewables import CAPACITY_MW, available_mwh
from tools.nwcg.sources import MONTH_HOURS, PROVINCES, YEAR, Floats, Sources

# Percent of a year's full-load hours: generation over capacity and the published rate of use, as the median of January
# 2021 to April 2024 (official monthly statistics, via energyandcleanair/china_co2).
FLEET_SEASONS = {
    "Shaanxi": (8.1, 7.4, 8.8, 9.6, 9.7, 7.7, 8.6, 7.7, 7.3, 7.2, 9.2, 8.7),
    "Gansu": (6.8, 6.1, 9.3, 9.5, 10.0, 9.5, 8.6, 9.4, 8.2, 8.0, 7.4, 7.1),
    "Qinghai": (7.8, 7.0, 9.3, 10.9, 9.4, 9.0, 9.6, 8.2, 6.2, 5.6, 8.6, 8.2),
    "Ningxia": (8.1, 7.3, 8.7, 8.6, 9.9, 8.1, 8.8, 8.0, 7.7, 6.8, 9.2, 8.7),
    "Xinjiang": (6.6, 5.9, 8.6, 9.4, 11.3, 10.0, 10.1, 8.4, 7.7, 7.7, 7.5, 7.0),
}


def mean_capacity_mw(sources: Sources, province: str, technology: str) -> Floats:
    hours = np.arange(f"{YEAR}", f"{YEAR + 1}", dtype="datetime64[h]")
    by_date = CAPACITY_MW[technology](sources, province)
    hourly_mw = np.interp(hours.astype(int), np.array(list(by_date), hours.dtype).astype(int), list(by_date.values()))
    return np.add.reduceat(hourly_mw, (np.cumsum(MONTH_HOURS) - MONTH_HOURS).astype(int)) / MONTH_HOURS


def wind_hours(sources: Sources, province: str) -> tuple[Floats, Floats]:
    """Those of a usual year, and those of 2015, in which no month offers less than was generated."""
    capacity_mw, year_mwh = mean_capacity_mw(sources, province, "wind"), available_mwh(sources, province, "wind")
    season = np.array(FLEET_SEASONS[province])
    usual_h = season * year_mwh / (season @ capacity_mw)
    generated_h = generation_mwh(sources, province, "wind") / capacity_mw
    # One more MWh leaves a root where nothing was curtailed.
    factor = brentq(lambda factor: np.maximum(factor * usual_h, generated_h) @ capacity_mw - year_mwh - 1, 0, 1.01)
    return usual_h, np.maximum(factor * usual_h, generated_h)


def solar_hours(sources: Sources, province: str) -> tuple[Floats, Floats]:
    """Those of a usual year, which serve for 2015 too."""
    capacity_mw, year_mwh = mean_capacity_mw(sources, province, "solar"), available_mwh(sources, province, "solar")
    season = sources.monthly_sun(province) * MONTH_HOURS
    usual_h = season * year_mwh / (season @ capacity_mw)
    return usual_h, usual_h


def monthly_yields_table(sources: Sources) -> pl.DataFrame:
    rows = []
    for technology, full_load_hours in (("wind", wind_hours), ("solar", solar_hours)):
        for province in PROVINCES:
            if (province, technology) == ("Shaanxi", "solar"):  # its capacity is too doubtful to give a yield
                continue
            usual_h, own_h = (hours.round(1) for hours in full_load_hours(sources, province))
            by_month = dict(zip(map(str, range(1, 13)), usual_h, strict=True))
            by_month |= {month: own for month, own, usual in zip(MONTHS, own_h, usual_h, strict=True) if own != usual}
            rows += [(province, technology, month, hours) for month, hours in by_month.items()]
    return pl.DataFrame(rows, schema=["zone", "technology", "month", "full_load_h"], orient="row")
