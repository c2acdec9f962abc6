"""Curtailment as a map of days and hours."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import plotly.graph_objects as go
import polars as pl

from cos_report.results import Results
from cos_report.span import Span
from cos_report.style import SEQUENTIAL, figure
from cos_report.timeline import rounded

CURTAILED = """
    SELECT time, sum(curtailed_wind_mw + curtailed_solar_mw) AS curtailed_mw
    FROM zone_hourly WHERE scenario = $scenario AND list_contains($zones, zone) GROUP BY time
"""
_DAY_MS = 86_400_000
_MOST_NAMED_DAYS = 45
_MOST_TICKS = 7


def timing_chart(results: Results, zones: Sequence[str], span: Span) -> go.Figure:
    first_day = span.first_hour.replace(hour=0)
    every_hour = pl.datetime_range(first_day, span.last_hour.replace(hour=23), "1h", eager=True)
    curtailed = span.rows_of(results.frame(CURTAILED, zones=zones))
    hours = every_hour.to_frame("time").join(curtailed, on="time", how="left", maintain_order="left")
    cells = go.Heatmap(
        z=rounded(hours["curtailed_mw"]).to_numpy().reshape(-1, 24).T,
        x0=str(first_day + timedelta(hours=12)),  # A cell is drawn about its middle.
        dx=_DAY_MS,
        zmin=0,
        zmax=max(*curtailed["curtailed_mw"], 1),
        colorscale=SEQUENTIAL,
        colorbar={
            "title": {"text": "Curtailed, MW", "side": "right", "font": {"size": 13}},
            "tickformat": ",",
            "thickness": 14,
            "outlinewidth": 0,
        },
        hoverongaps=False,
        hovertemplate="%{x|%a %-d %b %Y}, %{y}:00<br>%{z:,} MW<extra></extra>",
    )
    return figure(
        [cells],
        y="Hour of the day",
        xaxis={"type": "date", "showgrid": False, "ticks": "outside", **_day_ticks(first_day, len(hours) // 24)},
        yaxis={"dtick": 3, "showgrid": False, "zeroline": False},
        plot_bgcolor="#d5dae0",
    )


def _day_ticks(first_day: datetime, days: int) -> dict[str, Any]:
    """In a short case, a date stands under the middle of its column. Plotly would mark hours along the days."""
    if days > _MOST_NAMED_DAYS:
        return {}
    noons = [first_day + timedelta(days=day, hours=12) for day in range(0, days, math.ceil(days / _MOST_TICKS))]
    return {"tickvals": list(map(str, noons)), "tickformat": "%-d %b"}
