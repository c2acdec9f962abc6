"""Wind and solar bases, their capacity by date, and their available energy."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import shapely

from tools.nwcg.sources import PROVINCES, YEAR, Sources

TECHNOLOGIES = ("wind", "solar")
SMALLEST_BASE_SHARE = 0.04  # of a province's capacity
SOLAR_DATES = {
    "end-2014": date(YEAR, 1, 1),
    "2015-03-31": date(YEAR, 4, 1),
    "2015-06-30": date(YEAR, 7, 1),
    "end-2015": date(YEAR + 1, 1, 1),
}


def projects(sources: Sources) -> pl.DataFrame:
    return sources.table("wind_pv_projects").with_columns(pl.col("technology").replace("pv", "solar"))


def sites_table(sources: Sources) -> pl.DataFrame:
    """One base for each prefecture's projects, at their centre of capacity. Those outside their province drop out."""
    listed = projects(sources)
    located = pl.concat(
        listed.filter(shapely.contains_xy(prefecture.shape, listed.select("lon", "lat").to_numpy()))
        .filter(province=prefecture.province)
        .with_columns(place=pl.lit(prefecture.name))
        for prefecture in sources.prefectures
    )
    capacity = pl.col("capacity_mw")
    bases = located.group_by("province", "technology", "place").agg(
        capacity.sum(), ((pl.col("lat", "lon") * capacity).sum() / capacity.sum()).round(2)
    )
    return (
        bases.filter(capacity >= SMALLEST_BASE_SHARE * capacity.sum().over("province", "technology"))
        .sort("province", "technology", "place")
        .select(
            pl.format("{}-{}", "place", "technology").alias("site"),
            pl.col("province").alias("zone"),
            "technology",
            capacity.round(3).round().cast(int),
            "lat",
            "lon",
        )
    )


def wind_capacity_mw(sources: Sources, province: str) -> dict[date, float]:
    dates = [date(YEAR + month // 12, month % 12 + 1, 1) for month in range(13)]
    capacity_mw = dict(zip(dates, sources.month_end_capacity_mw(province, "wind"), strict=True))
    del capacity_mw[dates[1]]  # not published
    # December's generation shows no sign of December's jump in capacity, so the jump waits for the last day.
    capacity_mw[dates[-1] - timedelta(days=1)] = capacity_mw[dates[-2]]
    return dict(sorted(capacity_mw.items()))


def solar_capacity_mw(sources: Sources, province: str) -> dict[date, float]:
    if province == "Shaanxi":  # no official figures
        listed = projects(sources).filter(province=province, technology="solar")
        return {
            day: float(listed.filter(pl.col("connected") < day)["capacity_mw"].sum()) for day in SOLAR_DATES.values()
        }
    # Xinjiang's year-end figure leaves out the Production and Construction Corps, so it is below June's.
    rising_mw = np.maximum.accumulate([sources.figure(province, "capacity_solar", period) for period in SOLAR_DATES])
    return dict(zip(SOLAR_DATES.values(), rising_mw, strict=True))


CAPACITY_MW = {"wind": wind_capacity_mw, "solar": solar_capacity_mw}


def capacity_table(sources: Sources) -> pl.DataFrame:
    return pl.DataFrame(
        {"zone": province, "technology": technology, "date": day, "capacity_mw": round(capacity_mw)}
        for province in PROVINCES
        for technology, by_date in CAPACITY_MW.items()
        for day, capacity_mw in by_date(sources, province).items()
    )


def available_mwh(sources: Sources, province: str, technology: str) -> int:
    return round(sum(sources.energy_mwh(province, f"{part}_{technology}") for part in ("generation", "curtailed")))


def energy_targets_table(sources: Sources) -> pl.DataFrame:
    return pl.DataFrame(
        {"zone": province, "technology": kind, "year": YEAR, "available_mwh": available_mwh(sources, province, kind)}
        for province in PROVINCES
        for kind in TECHNOLOGIES
    )
