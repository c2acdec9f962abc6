"""The published figures that results are set beside, each with its role."""

from collections.abc import Iterator

import polars as pl

from tools.nwcg.balance import generation_mwh
from tools.nwcg.renewables import TECHNOLOGIES, available_mwh
from tools.nwcg.sources import PROVINCES, WITH_HALF_YEARS, YEAR, Sources

Row = tuple[str, str, str, float, str, str]

WHOLE, H1, H2, Q3, Q4 = (f"{YEAR}{part}" for part in ("", "H1", "H2", "Q3", "Q4"))
TABLE_2 = "Liao et al. 2017, Table 2"
TABLE_3 = "Liao et al. 2017, Table 3"
YEARBOOK = "China Power Statistical Yearbook"
MONTHLY = "Official monthly statistics, via energyandcleanair/china_co2"
HALF_YEAR = "National Energy Administration, July 2015"
LATE_SOLAR = "Derived from the National Energy Administration's figures to June, to September and for the year"
# Xinjiang's follow from rounded rates, and its fourth quarter's lies between 45% and 50%.
LATE_SOLAR_SHARES = {"Gansu": {Q3: 0.28, Q4: 0.4}, "Xinjiang": {Q3: 0.2, Q4: 0.475}}


def curtailment_role(province: str) -> str:
    return "fitted" if province in WITH_HALF_YEARS else "test"


def curtailment(sources: Sources, technology: str) -> Iterator[Row]:
    figure, quantity = f"curtailed_{technology}", f"curtailed_{technology}_mwh"
    year_mwh = {province: sources.energy_mwh(province, figure) for province in PROVINCES}
    yield "NWCG", WHOLE, quantity, sum(year_mwh.values()), "fitted", TABLE_2
    for province in PROVINCES:
        yield province, WHOLE, quantity, year_mwh[province], curtailment_role(province), TABLE_2
    for province in WITH_HALF_YEARS:
        first_mwh = sources.energy_mwh(province, figure, H1)
        yield province, H1, quantity, first_mwh, "fitted", HALF_YEAR
        yield province, H2, quantity, year_mwh[province] - first_mwh, "fitted", f"{TABLE_2}, less the first half"


def seasonal_solar(sources: Sources, province: str) -> Iterator[Row]:
    if province in WITH_HALF_YEARS:
        first_share = sources.figure(province, "curtailment_rate_solar", H1) / 100
        yield province, H1, "curtailed_solar_share", first_share, "fitted", HALF_YEAR
        for quarter, share in LATE_SOLAR_SHARES[province].items():
            yield province, quarter, "curtailed_solar_share", share, "fitted", LATE_SOLAR


def seasonal_wind(sources: Sources, province: str) -> Iterator[Row]:
    """Where little was curtailed, these figures set the wind that each month offers."""
    role = "fitted" if province in WITH_HALF_YEARS else "input"
    for quarter, used_mwh in enumerate(generation_mwh(sources, province, "wind").reshape(4, 3).sum(axis=1), start=1):
        yield province, f"{YEAR}Q{quarter}", "wind_mwh", used_mwh, role, f"{MONTHLY}, scaled to the yearbook"


def inputs(sources: Sources, province: str) -> Iterator[Row]:
    """The energy balance is closed on the yearbook, so it largely sets thermal energy and utilisation hours too."""
    for technology in TECHNOLOGIES:
        energy_mwh = available_mwh(sources, province, technology)
        yield province, WHOLE, f"{technology}_available_mwh", energy_mwh, "input", f"{YEARBOOK}, plus {TABLE_2}"
    for kind, figure in (("thermal", "utilisation_coal"), ("hydro", "utilisation_hydro")):
        yield province, WHOLE, f"{kind}_mwh", sources.energy_mwh(province, f"generation_{kind}"), "input", YEARBOOK
        yield province, WHOLE, f"{kind}_utilisation_h", sources.figure(province, figure), "input", TABLE_3


def statistics_table(sources: Sources) -> pl.DataFrame:
    rows = [row for technology in TECHNOLOGIES for row in curtailment(sources, technology)]
    parts = (seasonal_solar, seasonal_wind, inputs)
    rows += [row for part in parts for province in PROVINCES for row in part(sources, province)]
    written = [(*row[:3], f"{row[3]:g}" if row[2].endswith("_share") else f"{row[3]:.0f}", *row[4:]) for row in rows]
    return pl.DataFrame(written, schema=["zone", "period", "quantity", "published", "role", "source"], orient="row")
