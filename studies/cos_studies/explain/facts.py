"""What the scenario's published results say of where and when a remedy could help."""

from dataclasses import dataclass
from typing import NamedTuple

import polars as pl
from duckdb import DuckDBPyConnection

from cos_solver.arrays import Floats

# A zone whose price is not above zero while another curtails could take that power too.
_SPARE = """
    WITH zones AS (
        SELECT *, curtailed_wind_mw + curtailed_solar_mw AS own_mw, sum(own_mw) OVER (PARTITION BY time) AS all_mw
        FROM zone_hourly WHERE scenario = $scenario
    ),
    spare AS (SELECT *, if(price <= 1e-9, all_mw, own_mw) AS spare_mw FROM zones WHERE spare_mw > 1e-3),
    causes AS (
        SELECT time, cause, sum(curtailed_mwh) AS mw FROM curtailment_causes WHERE scenario = $scenario GROUP BY ALL
    ),
    buses AS (FROM bus_hourly WHERE scenario = $scenario),
    full_ties AS (
        SELECT time, tie, if(flow_mw > max_mw - 1e-3, from_zone, to_zone) AS zone,
            if(zone = from_zone, forward_limit_mw - max_mw, backward_limit_mw + min_mw) > 1 AS is_band
        FROM (
            SELECT * REPLACE (if(min_mw = max_mw, flow_mw + if(price_difference > 0, 0, -1), flow_mw) AS flow_mw)
            FROM tie_hourly WHERE scenario = $scenario
        )
        WHERE flow_mw > max_mw - 1e-3 OR flow_mw < min_mw + 1e-3
    )
"""
# By the kind of place: in each hour, how many MW a remedy there could at most recover.
_OPENINGS = {
    "zone": "SELECT zone, least(spare_mw, 2 * own_mw + spare_mw / 10) FROM spare ANTI JOIN buses USING (zone)",
    "bus": "SELECT bus, curtailed_mw FROM buses",
    "fleet": "SELECT zone, least(spare_mw, thermal_mw) FROM spare",
    "city": "SELECT city, least(spare_mw, heat_load_mw) FROM spare JOIN city_hourly USING (scenario, time, zone)",
    "chp": "SELECT city, least(spare_mw, chp_heat_mw) FROM spare JOIN city_hourly USING (scenario, time, zone)",
    "tie": "SELECT tie, spare_mw FROM full_ties JOIN spare USING (time, zone)",
    "band": "SELECT tie, spare_mw FROM full_ties JOIN spare USING (time, zone) WHERE is_band",
    "market": """
        SELECT market, spare_mw FROM spare JOIN market_hourly AS trade USING (scenario, time, zone)
        WHERE trade.price > 0 AND export_limit_mw > 0""",
    "branch": "SELECT cause[13:], mw FROM causes WHERE starts_with(cause, 'congestion: ')",
    "limit": "SELECT cause, mw FROM causes WHERE cause IN (SELECT name FROM limits WHERE scenario = $scenario)",
}


class Opening(NamedTuple):
    place: str
    energy_mwh: float
    usual_mw: float  # A quarter of the hours with any have more.


@dataclass(frozen=True)
class Facts:
    available_mwh: float
    curtailed_mwh: float
    cause_shares: dict[str, float]
    openings: dict[str, list[Opening]]  # by the kind of place, the largest first
    capacity_mw: dict[tuple[str, str], float]  # by zone and technology
    curtailed_by_hour: Floats  # and by zone and cause

    @property
    def full_ties(self) -> list[str]:
        return [each.place for each in sorted([*self.openings["tie"], *self.openings["market"]], key=lambda o: -o[1])]

    @property
    def full_branches(self) -> list[str]:
        return [each.place for each in self.openings["branch"]]


def read_facts(database: DuckDBPyConnection, scenario: str) -> Facts:
    def frame(query: str) -> pl.DataFrame:
        return database.sql(query, params={"scenario": scenario}).pl()

    def openings(query: str) -> list[Opening]:
        totals = "SELECT place, round(sum(mw), 3) AS mwh, round(quantile_cont(mw, 0.75), 3)"
        rows = f"FROM ({query}) AS hours (place, mw) WHERE mw > 1e-3 GROUP BY place ORDER BY mwh DESC, place"
        return [Opening(*row) for row in frame(f"{_SPARE} {totals} {rows}").rows()]

    available_mwh, curtailed_mwh = frame(
        "SELECT wind_available_mwh + solar_available_mwh, curtailed_mwh FROM summary WHERE scenario = $scenario"
    ).row(0)
    causes = frame(
        """
        SELECT time, zone || '/' || split_part(cause, ': ', 1) AS part, cause, curtailed_mwh
        FROM curtailment_causes WHERE scenario = $scenario ORDER BY ALL
        """
    )
    hours = frame("SELECT DISTINCT time FROM zone_hourly WHERE scenario = $scenario ORDER BY time")
    by_part = causes.pivot("part", index="time", values="curtailed_mwh", aggregate_function="sum", sort_columns=True)
    capacity = frame(
        """
        SELECT zone, max(wind_capacity_mw), max(solar_capacity_mw) FROM zone_monthly
        WHERE scenario = $scenario GROUP BY zone ORDER BY zone
        """
    )
    totals = causes.group_by("cause").agg(pl.sum("curtailed_mwh")).rows()
    return Facts(
        available_mwh=available_mwh,
        curtailed_mwh=curtailed_mwh if curtailed_mwh > 1e-3 else 0.0,
        cause_shares={cause: round(mwh / max(curtailed_mwh, 1e-9), 6) for cause, mwh in totals},
        openings={kind: openings(query) for kind, query in _OPENINGS.items()},
        capacity_mw={
            (zone, technology): size_mw
            for zone, *sizes_mw in capacity.rows()
            for technology, size_mw in zip(("wind", "solar"), sizes_mw, strict=True)
            if size_mw
        },
        curtailed_by_hour=hours.join(by_part, on="time", how="left", maintain_order="left")
        .select(pl.exclude("time"), none=pl.repeat(0.0, len(hours)))
        .fill_null(0)
        .to_numpy()
        .round(3),
    )
