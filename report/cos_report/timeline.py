"""Charts of every hour. The hours are stated once, as a start and a step, which keeps the page small."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import plotly.graph_objects as go
import polars as pl

from cos_report.span import HOUR, greatest_days
from cos_report.style import COLOURS, figure

HOW_TO_ZOOM = "Drag across the chart to zoom, move the window below it, or pick a date. Double-click to see all hours."
_HOUR_MS = 3_600_000


class Timeline:
    def __init__(self, hours: pl.DataFrame, decimals: int | None = None) -> None:
        """`hours` has `time` in order, and may have gaps. By default, values are `rounded`."""
        self._decimals = decimals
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
        slider = {"visible": True, "thickness": 0.09, "bordercolor": COLOURS["grid"], "borderwidth": 1}
        x_axis = {
            "type": "date",
            "range": list(map(str, greatest_days(self._hours, focus, days))),
            "rangeslider": slider | {"autorange": False, "range": [str(self._times[0]), str(self._times[-1])]},
            "rangebreaks": [{"bounds": [str(last + HOUR), str(following)]} for last, following in gaps.rows()],
            "hoverformat": "%a %-d %b %Y, %H:%M",
        }
        y_axis = {"rangemode": "tozero", "hoverformat": ",.5~r"}
        return figure(filter(None, traces), y=y, xaxis=x_axis, yaxis=y_axis, hovermode="x unified", showlegend=True)

    def _trace(self, column: str, name: str, **options: Any) -> go.Scatter:
        exact = self._hours[column]
        values = (rounded(exact) if self._decimals is None else exact.round(self._decimals)).to_numpy()
        return go.Scatter(x0=str(self._times[0]), dx=_HOUR_MS, y=values, name=name, mode="lines", **options)


def rounded(values: pl.Series) -> pl.Series:
    """To four digits of the largest value: finer than any screen shows, and a quarter of the size."""
    largest = max(map(abs, values.drop_nulls()), default=0)
    return values.cast(pl.Float64).round(max(3 - math.floor(math.log10(max(largest, 1e-3))), 0))
