"""Supply and demand in every hour (Liao et al., Fig. 13)."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section
from cos_report.charts.balance import balance_chart
from cos_report.results import Results
from cos_report.span import all_hours
from cos_report.timeline import HOW_TO_ZOOM


def section(results: Results) -> Section | None:
    if not results.has("zone_hourly"):
        return None

    def draw(choice: str) -> go.Figure:
        return balance_chart(results, results.zones[choice], all_hours(results))

    return Section(
        "Hourly balance",
        [
            "Supply is stacked above zero, with the curtailed power hatched on top. What it serves besides the load, "
            "such as exports, is below zero. The chart opens on the week with the most curtailment.",
            Chart("Power balance", draw, HOW_TO_ZOOM, "Zone", list(results.zones), height=500),
        ],
    )
