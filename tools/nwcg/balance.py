"""Load, hydro, ties and exports, set so that each province's energy closes on the yearbook."""

import numpy as np
import polars as pl

from tools.nwcg.sources import MONTH_HOURS, MWH_PER_TWH, PROVINCES, YEAR, Floats, Sources

YEAR_HOURS = float(MONTH_HOURS.sum())
MONTHS = [f"{YEAR}-{month:02}" for month in range(1, 13)]
# Liao et al. (2017), Table 1. Every tie has Gansu at one end: (from Gansu, to Gansu).
TIE_LIMITS_MW = {"Shaanxi": (5000, 4500), "Qinghai": (3800, 3800), "Ningxia": (4100, 4100), "Xinjiang": (2000, 2000)}
QINGHAI_SOLAR_SWING_SHARE = 0.5  # of its usual daily swing, which its tie passes on
HYDRO_RAMP_SHARE_PER_H = 0.2  # of a province's capacity
RESERVE_LOAD_SHARE = 0.12  # the rule `credible_share` adds the reserve for wind and solar
# Name: (province, the far end as the exchange statistics call it).
EXPORTS = {
    "Hami-Zhengzhou": ("Xinjiang", "HA"),
    "Ningdong-Shandong": ("Ningxia", "SD"),
    "Ningxia-Inner Mongolia": ("Ningxia", "NM"),
    "Debao": ("Shaanxi", "SC"),
    "Shaanxi-Shanxi": ("Shaanxi", "SX"),
    "Qinghai-outside": ("Qinghai", "Export"),
}


def net_sent_mwh(sources: Sources, sender: str, receiver: str) -> float:
    def sent(start: str, end: str) -> float:
        return sources.statistics.get((start, str(YEAR), f"sent_to_{end}"), 0.0)

    return (sent(sender, receiver) - sent(receiver, sender)) * MWH_PER_TWH


def net_export_mwh(sources: Sources, province: str) -> float:
    """Published exchanges with the other provinces and with the outside."""
    others = {*PROVINCES, *(far_end for _, far_end in EXPORTS.values())}
    return sum(net_sent_mwh(sources, province, other) for other in sorted(others))


def generation_mwh(sources: Sources, province: str, technology: str) -> Floats:
    """The yearbook's generation, spread over the months as the monthly statistics are, or for solar as ERA5 is."""
    if technology == "solar":
        shape = sources.monthly_sun(province) * MONTH_HOURS
    else:
        to_date = sources.monthly(province, f"{technology}_ytd_gwh")
        if np.isnan(to_date[0]):
            to_date[0] = to_date[1] * MONTH_HOURS[0] / MONTH_HOURS[:2].sum()
        shape = np.diff(to_date, prepend=0)
        if (province, technology) == ("Xinjiang", "hydro"):
            # December's figure is four times January's: a year-end catch-up, which belongs to every month.
            shape[-1] = (shape[-2] + shape[0]) / 2
    return sources.energy_mwh(province, f"generation_{technology}") * shape / shape.sum()


def total_generation_mwh(sources: Sources, province: str) -> Floats:
    return np.sum([generation_mwh(sources, province, kind) for kind in ("thermal", "hydro", "wind", "solar")], axis=0)


def unexplained_mwh(sources: Sources, province: str) -> float:
    """The year's generation less published consumption and net exports."""
    consumed_mwh = sources.energy_mwh(province, "consumption")
    return float(total_generation_mwh(sources, province).sum()) - consumed_mwh - net_export_mwh(sources, province)


def flat_load_mw(sources: Sources, province: str) -> int:
    """Xinjiang's factories use power of their own that its consumption figures leave out."""
    return round(unexplained_mwh(sources, province) / YEAR_HOURS) if province == "Xinjiang" else 0


def shaped_load_mwh(sources: Sources, province: str) -> Floats:
    """Monthly load, without the flat part."""
    year_mwh = sources.energy_mwh(province, "consumption")
    if province not in ("Shaanxi", "Xinjiang"):  # whose large remainders are an export and a flat load
        year_mwh += unexplained_mwh(sources, province)
    shape = sources.monthly(province, "consumption_gwh")
    return year_mwh * shape / shape.sum()


def zones_table(sources: Sources) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "zone": province,
            "region": "NWCG",
            "load_series": f"load_{province}",
            "flat_load_mw": flat_load_mw(sources, province),
            # Gigawatts of Qinghai's hydro stand idle above the band in every month, and are its reserve.
            "reserve_load_share": 0.0 if province == "Qinghai" else RESERVE_LOAD_SHARE,
        }
        for province in PROVINCES
    )


def load_targets_table(sources: Sources) -> pl.DataFrame:
    return pl.DataFrame(
        {"zone": province, "period": month, "energy_mwh": round(energy_mwh)}
        for province in PROVINCES
        for month, energy_mwh in zip(MONTHS, shaped_load_mwh(sources, province), strict=True)
    )


def day_shapes(sources: Sources) -> pl.DataFrame:
    """Each province's mean day of each month, over the month's mean."""
    time = pl.datetime(2018, 1, 1) + pl.duration(hours=pl.col("hour") - 1)
    days = sources.table("load_shape_2018").with_columns(month=time.dt.month(), hour=time.dt.hour())
    means = days.group_by("month", "hour").mean().sort("month", "hour")
    return means.select("month", "hour", pl.col(PROVINCES) / pl.col(PROVINCES).mean().over("month"))


def typical_days_table(sources: Sources) -> pl.DataFrame:
    """Load is at 2015's level, so that a year with no monthly targets keeps the seasons."""
    mean_mw = {name: pl.Series(np.repeat(shaped_load_mwh(sources, name) / MONTH_HOURS, 24)) for name in PROVINCES}
    export_mw = pl.col("Shaanxi") * unexplained_mwh(sources, "Shaanxi") / YEAR_HOURS
    return day_shapes(sources).select(
        "month",
        "hour",
        **{f"load_{name}": (pl.col(name) * mean_mw[name]).round().cast(int) for name in PROVINCES},
        export_Shaanxi_unrecorded=export_mw.round().cast(int),
    )


def tie_schedules_table(sources: Sources) -> pl.DataFrame:
    """Qinghai lives on hydro and sun, so its import follows its monthly balance, and is higher by night than by day."""
    deficit_mwh = shaped_load_mwh(sources, "Qinghai") - total_generation_mwh(sources, "Qinghai")
    mean_mw = deficit_mwh / MONTH_HOURS + net_sent_mwh(sources, "Qinghai", "Export") / YEAR_HOURS
    solar_mw = generation_mwh(sources, "Qinghai", "solar") / MONTH_HOURS
    time = pl.col("time_utc8") - pl.duration(hours=1)  # stamps end their hour
    hours = sources.table("capacity_factors_era5_2020").group_by(month=time.dt.month(), hour=time.dt.hour())
    days = hours.agg(sun=pl.mean("solar_Qinghai")).sort("month", "hour")
    sun = days["sun"].to_numpy().reshape(12, 24)
    swing_mw = solar_mw[:, None] * (sun / sun.mean(axis=1, keepdims=True) - 1)
    flow_mw = mean_mw[:, None] - QINGHAI_SOLAR_SWING_SHARE * swing_mw
    return days.select("month", "hour", schedule_Gansu_Qinghai=flow_mw.round().astype(int).ravel())


def ties_table(sources: Sources) -> pl.DataFrame:
    # Ningxia and Shaanxi have no tie, so what they trade passes through Gansu.
    def received_mw(province: str) -> int:
        return round(sum(net_sent_mwh(sources, other, province) for other in PROVINCES) / YEAR_HOURS)

    return pl.DataFrame(
        {
            "tie": f"Gansu-{province}",
            "from_zone": "Gansu",
            "to_zone": province,
            "forward_mw": forward_mw,
            "backward_mw": backward_mw,
            "schedule_mw": None if province == "Qinghai" else received_mw(province),
            "schedule_series": "schedule_Gansu_Qinghai" if province == "Qinghai" else None,
        }
        for province, (forward_mw, backward_mw) in TIE_LIMITS_MW.items()
    )


def hydro_table(sources: Sources) -> pl.DataFrame:
    # Only the year-end figures include small plants, as the yearbook's energy does.
    def capacity_mw(province: str) -> int:
        return round(np.mean([sources.figure(province, "capacity_hydro", end) for end in ("end-2014", "end-2015")]))

    plants = pl.DataFrame(
        {"plant": f"{province}-hydro", "zone": province, "capacity_mw": capacity_mw(province)} for province in PROVINCES
    )
    return plants.with_columns(ramp_mw_per_h=(HYDRO_RAMP_SHARE_PER_H * pl.col("capacity_mw")).round().cast(int))


def hydro_energy_table(sources: Sources) -> pl.DataFrame:
    """The months have no year, so 2015's water serves any other."""
    return pl.DataFrame(
        {"plant": f"{province}-hydro", "month": month, "energy_mwh": round(energy_mwh)}
        for province in PROVINCES
        for month, energy_mwh in enumerate(generation_mwh(sources, province, "hydro"), start=1)
    )
