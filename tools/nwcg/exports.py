"""What leaves the region: each line's yearly mean, and how the two to Central China vary by month."""

import numpy as np
import polars as pl

from tools.nwcg.balance import EXPORTS, YEAR_HOURS, net_sent_mwh
from tools.nwcg.sources import MONTH_HOURS, MWH_PER_TWH, Floats, Sources

# The region's trade with Central China from June to November, TWh (official monthly statistics, via
# energyandcleanair/china_co2). What it took adds up to the year's import over Debao.
PUBLISHED_MONTHS = np.arange(5, 11)
SENT_TWH = (2.8, 3.2, 4.1, 2.7, 1.6, 4.2)
TAKEN_TWH = (0.9, 1.8, 1.6, 1.7, 1.6, 0.05)
SICHUAN_WET_MONTHS = np.arange(5, 10)
LINGBAO_MW = 1110  # the third link, taken to run full; it is part of Shaanxi's unrecorded export
SEASON_SERIES = {"Hami-Zhengzhou": "season_Hami_Zhengzhou", "Debao": "season_Debao"}


def monthly_mwh(sources: Sources) -> dict[str, Floats]:
    """Debao sends in Sichuan's dry months, and Hami the rest of what was sent. Unpublished months are alike."""
    dry_h = MONTH_HOURS.astype(float)
    dry_h[SICHUAN_WET_MONTHS] = 0
    debao = sources.energy_mwh("Shaanxi", "sent_to_SC") * dry_h / dry_h.sum()
    known = np.array(SENT_TWH) * MWH_PER_TWH - (debao + LINGBAO_MW * MONTH_HOURS)[PUBLISHED_MONTHS]
    rest_mw = (net_sent_mwh(sources, "Xinjiang", "HA") - known.sum()) / np.delete(MONTH_HOURS, PUBLISHED_MONTHS).sum()
    hami = rest_mw * MONTH_HOURS
    hami[PUBLISHED_MONTHS] = known
    debao[PUBLISHED_MONTHS] -= np.array(TAKEN_TWH) * MWH_PER_TWH
    return {"Hami-Zhengzhou": hami, "Debao": debao}


def export_seasons_table(sources: Sources) -> pl.DataFrame:
    """Each month's departure from the year's mean, so that `power_mw` alone sets a year's energy."""
    departures_mw = {
        SEASON_SERIES[name]: np.repeat(mwh / MONTH_HOURS - mwh.sum() / YEAR_HOURS, 24).round().astype(int)
        for name, mwh in monthly_mwh(sources).items()
    }
    return pl.DataFrame({"month": np.repeat(range(1, 13), 24), "hour": np.tile(range(24), 12), **departures_mw})


def exports_table(sources: Sources) -> pl.DataFrame:
    published = [
        (name, province, round(net_sent_mwh(sources, province, far_end) / YEAR_HOURS), SEASON_SERIES.get(name))
        for name, (province, far_end) in EXPORTS.items()
    ]
    unrecorded = ("Shaanxi-unrecorded", "Shaanxi", 0, "export_Shaanxi_unrecorded")
    return pl.DataFrame([*published, unrecorded], schema=["export", "zone", "power_mw", "series"], orient="row")
