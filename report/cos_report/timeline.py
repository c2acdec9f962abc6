"""Charts of every hour. The hours are stated once, as a start and a step, which keeps the page small."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import plotly.graph_objects as go
import polars as pl

from cos_report.style import COLOURS, figure

HOW_TO_ZOOM = "Drag across the chart to zoom, or move the window below it. Double-click to see all hours."
_HOUR = timedelta(hours=1)
_HOUR_MS = 3_600_000


class Timeline:
    def __init__(self, hours: pl.DataFrame) -> None:
        """`hours` has `time` in order, and may have gaps."""
        self._times = hours["time"]
        self._hours = hours.upsample("time", every="1h")

    def line(self, column: str, name: str, colour: str, dash: str = "solid", **options: Any) -> go.Scatter:
        return self._trace(column, name, **{"line": {"color": colour, "width": 1.5, "dash": dash}, **options})

    def area(self, column: str, name: str, colour: str, pattern: str = "", stack: str = "up") -> go.Scatter | None:
        """None where there is nothing to show."""
        if not (self._hours[column].abs() > 1e-3).any():
            return None
        hatching = {"shape": pattern, "bgcolor": colour, "fgcolor": "white", "size": 6, "solidity": 0.25}
        style = {
            "fillcolor": colour,
            "fillpattern": hatching if pattern else None,
            "line": {"width": 0, "color": colour},
        }
        return self._trace(column, name, stackgroup=stack, **style)

    def figure(self, traces: Iterable[go.Scatter | None], y: str, focus: str, days: int = 7) -> go.Figure:
        """Opens on the days in which the column `focus` is greatest."""
        gaps = pl.DataFrame({"last": self._times, "next": self._times.shift(-1)})
        gaps = gaps.filter(pl.col("next") - pl.col("last") > timedelta(days=7))
        x_axis = {
            "type": "date",
            "range": self._greatest(focus, days),
            "rangeslider": {"visible": True, "thickness": 0.09, "bordercolor": COLOURS["grid"], "borderwidth": 1},
            "rangebreaks": [{"bounds": [str(last + _HOUR), str(following)]} for last, following in gaps.rows()],
            "hoverformat": "%a %-d %b %Y, %H:%M",
        }
        y_axis = {"rangemode": "tozero", "hoverformat": ",.5~r"}
        return figure(filter(None, traces), y=y, xaxis=x_axis, yaxis=y_axis, hovermode="x unified", showlegend=True)

    def _trace(self, column: str, name: str, **options: Any) -> go.Scatter:
        values = rounded(self._hours[column]).to_numpy()
        return go.Scatter(x0=str(self._times[0]), dx=_HOUR_MS, y=values, name=name, mode="lines", **options)

    def _greatest(self, column: str, days: int) -> list[str]:
        windows = self._hours.select("time", total=pl.col(column).rolling_sum(24 * days).shift(1 - 24 * days))
        whole = (
            windows.drop_nulls().filter(pl.col("time").dt.hour() == 0).sort("total", "time", descending=[True, False])
        )
        if whole.is_empty():
            return [str(self._times[0]), str(self._times[-1])]
        start = whole["time"][0]
        return [str(start), str(start + timedelta(days=days) - _HOUR)]


def rounded(values: pl.Series) -> pl.Series:
    """To four digits of the largest value: finer than any screen shows, and a quarter of the size."""
    largest = max(map(abs, values.drop_nulls()), default=0)
    return values.cast(pl.Float64).round(max(3 - math.floor(math.log10(max(largest, 1e-3))), 0))
