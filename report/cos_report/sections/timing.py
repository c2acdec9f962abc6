"""When wind and solar are curtailed, as a map of days and hours."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section
from cos_report.charts.timing import timing_chart
from cos_report.results import Results
from cos_report.span import all_hours


def section(results: Results) -> Section | None:
    if not results.has("curtailment_causes"):
        return None

    def draw(choice: str) -> go.Figure:
        return timing_chart(results, results.zones[choice], all_hours(results))

    caption = "A column is a day, and darker is more. Hours that were not simulated are grey."
    return Section(
        "When it is curtailed",
        [
            "Dark winter nights point to heating and minimum output, and dark middays to solar power.",
            Chart("Wind and solar curtailed, by day and hour", draw, caption, "Zone", list(results.zones)),
        ],
    )
