"""The price of power in every hour."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section
from cos_report.charts.prices import price_chart
from cos_report.results import Results
from cos_report.span import all_hours
from cos_report.timeline import HOW_TO_ZOOM


def section(results: Results) -> Section | None:
    if not results.has("zone_hourly"):
        return None

    def draw(choice: str) -> go.Figure:
        return price_chart(results, results.zones[choice], all_hours(results))

    return Section(
        "Prices",
        [
            "A price is the cost of one more MWh of load in a zone, with the commitment fixed. It includes penalties, "
            "so it is at or below zero while wind or solar is curtailed for lack of room. Zones part where a tie is "
            "at its limit.",
            Chart("Hourly price", draw, HOW_TO_ZOOM, "Zone", list(results.zones), height=420),
        ],
    )
