"""The load that factories serve from their own plants, as a share of their province's."""

from datetime import date

import numpy as np
import polars as pl

from tools.nwcg.balance import MONTHS, flat_load_mw, shaped_load_mwh
from tools.nwcg.fleet import units_table
from tools.nwcg.sources import MONTH_HOURS, PROVINCES, YEAR, Sources

UTILISATION_SHARE = 0.8  # captive plants' mean output in 2015 over their capacity, before case.toml's fitted factor
# Xinjiang's non-ferrous metal, Mt (official monthly statistics, via energyandcleanair/china_co2). January and February
# are published together, and December is taken at November's daily rate.
XINJIANG_METAL_MT = (0.9 * 31 / 59, 0.9 * 28 / 59, 0.5, 0.47, 0.52, 0.51, 0.52, 0.57, 0.61, 0.59, 0.62, 0.62 * 31 / 30)


def mean_output_mw(sources: Sources, province: str) -> float:
    captive = units_table(sources).filter(pl.col("fixed_output_mw").is_not_null(), zone=province)
    year_share = (date(YEAR + 1, 1, 1) - pl.col("start")).dt.total_days().fill_null(365) / 365
    return UTILISATION_SHARE * float(captive.select((pl.col("count") * pl.col("max_mw") * year_share).sum()).item())


def captive_loads_table(sources: Sources) -> pl.DataFrame:
    """Factories run steadily, so their share is highest when other load is low. Xinjiang's grew through 2015."""
    rows = []
    for province in PROVINCES:
        load_mw = shaped_load_mwh(sources, province) / MONTH_HOURS + flat_load_mw(sources, province)
        shares = mean_output_mw(sources, province) / load_mw
        by_month = dict(zip(map(str, range(1, 13)), shares, strict=True))
        if province == "Xinjiang":
            rate = np.array(XINJIANG_METAL_MT) / MONTH_HOURS
            by_month |= zip(MONTHS, shares * rate / np.average(rate, weights=MONTH_HOURS), strict=True)
        rows += [(province, month, round(share, 3)) for month, share in by_month.items()]
    return pl.DataFrame(rows, schema=["zone", "month", "load_share"], orient="row")
