"""The price of power in every hour."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section, Table
from cos_report.charts.prices import price_chart
from cos_report.numbers import number, percent
from cos_report.results import Results
from cos_report.span import all_hours
from cos_report.timeline import HOW_TO_ZOOM

_BY_ZONE = """
    SELECT
        zone,
        avg(price) AS "Mean",
        median(price) AS "Median",
        max(price) AS "Highest",
        sum(price * load_mw) / nullif(sum(load_mw), 0) AS "Weighted by load",
        sum(price * wind_mw) / nullif(sum(wind_mw), 0) AS "By wind",
        sum(price * solar_mw) / nullif(sum(solar_mw), 0) AS "By solar",
        avg((price <= 1e-6)::INTEGER) AS free_share
    FROM zone_hourly WHERE scenario = $scenario GROUP BY zone ORDER BY zone
"""


def section(results: Results) -> Section | None:
    if not results.has("zone_hourly"):
        return None

    def draw(choice: str) -> go.Figure:
        return price_chart(results, results.zones[choice], all_hours(results))

    zones = results.frame(_BY_ZONE)
    table = {
        "Zone": zones["zone"].to_list(),
        **{each.name: list(map(number, each)) for each in zones.drop("zone", "free_share") if each.count()},
        "Hours at or below zero": [percent(share) for share in zones["free_share"]],
    }
    return Section(
        "Prices",
        [
            "A price is the cost of one more MWh of load in a zone, with the commitment fixed. It includes penalties, "
            "so it is at or below zero while wind or solar is curtailed for lack of room. Zones part where a tie is "
            "at its limit.",
            Chart("Hourly price", draw, HOW_TO_ZOOM, "Zone", list(results.zones), height=420),
            Table.of(table, caption=f"Prices with their penalties, {results.price_unit} per MWh"),
        ],
    )
