"""Coal units as counts by prefecture, kind, size class and month of entry."""

from datetime import date

import numpy as np
import polars as pl

from tools.nwcg.sources import PROVINCES, YEAR, Sources, short_name

SIZES_MW = np.array([50, 135, 200, 300, 330, 350, 600, 660, 1080])
MMBTU_PER_T = 27.778  # a tonne of coal equivalent
NO_LOAD_SHARE = 0.08  # of the fuel at full load
RAMP_SHARE_PER_H = 0.6
START_LIMIT_SHARE = 0.7  # leaves room for any plausible minimum output
START_COST_PER_MW = 117
START_MMBTU_PER_MW = 13.7
MIN_OUTPUT_SHARE = 0.5
MIN_TIME_H = 8
CAPTIVE_OUTPUT_SHARE = 0.95  # the most; their factories' load sets the rest
POWER_TO_HEAT_RATIO = 0.73
POWER_LOSS_RATIO = 0.21


def classified_units(sources: Sources) -> pl.DataFrame:
    """The unit list with each unit's place, kind and nominal size."""
    listed = sources.table("coal_units")
    nearest = np.abs(listed["capacity_mw"].to_numpy()[:, None] - SIZES_MW).argmin(axis=1)
    return listed.with_columns(
        size_mw=SIZES_MW[nearest],
        place=pl.Series([short_name(name) for name in listed["prefecture"]]),
        kind=pl.when("captive").then(pl.lit("captive")).when("chp").then(pl.lit("chp")).otherwise(pl.lit("condensing")),
    )


def entry_dates(sources: Sources, province: str, units: pl.DataFrame) -> list[date | None]:
    """When each of a province's units enters service, or None if it is there from the start.

    The units of 2015 enter in turn: at once while the official total has room for them, and otherwise in the month
    when official additions reach the share of the new units' capacity that is half-way through this one.
    """
    official_mw = np.maximum.accumulate(sources.month_end_capacity_mw(province, "thermal"))
    added_share = (official_mw - official_mw[0]) / (official_mw[-1] - official_mw[0])
    new_mw = float(units.filter(start_year=YEAR)["capacity_mw"].sum())
    old_mw = float(units["capacity_mw"].sum()) - new_mw
    entered_mw = 0.0
    dates: list[date | None] = []
    for start_year, capacity_mw in units.select("start_year", "capacity_mw").iter_rows():
        month = 0
        if start_year == YEAR:
            entered_mw += capacity_mw
            has_room = official_mw >= old_mw + entered_mw
            is_due = added_share >= (entered_mw - capacity_mw / 2) / new_mw
            month = int(np.argmax(has_room | is_due))
        dates.append(date(YEAR, month, 15) if month else None)
    return dates


def units_table(sources: Sources) -> pl.DataFrame:
    listed = classified_units(sources).sort(-pl.col("capacity_mw"), "unit_id")
    by_province = [(province, listed.filter(province=province)) for province in PROVINCES]
    dated = pl.concat(
        units.with_columns(start=pl.Series(entry_dates(sources, province, units), dtype=pl.Date))
        for province, units in by_province
    )
    heat_rate = (pl.col("heat_rate_btu_per_kwh") * pl.col("capacity_mw")).sum() / pl.col("capacity_mw").sum()
    classes = listed.group_by("size_mw").agg(full_load_t_per_mwh=heat_rate / 1000 / MMBTU_PER_T)
    keys = ("province", "place", "kind", "size_mw", "start")
    counts = dated.group_by(keys).len("count").join(classes, on="size_mw").sort(keys)

    size, full_load = pl.col("size_mw"), pl.col("full_load_t_per_mwh")
    label = pl.format("{}-{}", "kind", size)
    ramp = (RAMP_SHARE_PER_H * size).round(1)
    start_limit = (START_LIMIT_SHARE * size).round(1)
    dispatchable, chp = pl.when(pl.col("kind") != "captive"), pl.when(kind="chp")
    return counts.select(
        pl.concat_str("place", label, pl.col("start").dt.strftime("%b"), separator="-", ignore_nulls=True).alias(
            "unit"
        ),
        pl.col("province").alias("zone"),
        "count",
        label.alias("class"),
        fuel=pl.lit("coal"),
        max_mw=size,
        min_mw=MIN_OUTPUT_SHARE * size,
        no_load_fuel_t_per_h=(NO_LOAD_SHARE * full_load * size).round(2),
        fuel_t_per_mwh=((1 - NO_LOAD_SHARE) * full_load).round(4),
        start_cost=dispatchable.then(START_COST_PER_MW * size),
        start_fuel_t=dispatchable.then((START_MMBTU_PER_MW / MMBTU_PER_T * size).round(1)),
        ramp_up_mw_per_h=dispatchable.then(ramp),
        ramp_down_mw_per_h=dispatchable.then(ramp),
        start_limit_mw=dispatchable.then(start_limit),
        shutdown_limit_mw=dispatchable.then(start_limit),
        min_up_h=dispatchable.then(MIN_TIME_H),
        min_down_h=dispatchable.then(MIN_TIME_H),
        fixed_output_mw=pl.when(kind="captive").then(CAPTIVE_OUTPUT_SHARE * size),
        chp=chp.then(pl.lit("extraction")),
        city=chp.then("place"),
        max_heat_mw=chp.then(size),
        power_to_heat_ratio=chp.then(POWER_TO_HEAT_RATIO),
        power_loss_ratio=chp.then(POWER_LOSS_RATIO),
        start="start",
    )
