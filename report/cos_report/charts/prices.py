"""The price of power in every hour."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
import polars as pl

from cos_report.numbers import number
from cos_report.results import Results
from cos_report.span import Span
from cos_report.style import COLOURS, PALETTE
from cos_report.timeline import Timeline

_PRICES = """
    SELECT time, zone, price, curtailed_wind_mw + curtailed_solar_mw AS curtailed
    FROM zone_hourly WHERE scenario = $scenario AND list_contains($zones, zone) ORDER BY time, zone
"""
# Zones often share a price, and a dashed line lets the one below it show.
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "5px,8px", "longdashdot"]
_DECIMALS = 3
_USUAL_SHARE = 0.95
_SPIKE_RATIO = 5


def price_chart(results: Results, zones: Sequence[str], span: Span) -> go.Figure:
    """A line for each zone or, if they are too many to tell apart, their mean and range."""
    prices, price = span.rows_of(results.frame(_PRICES, zones=zones)), pl.col("price")
    if len(zones) > len(_DASHES):
        columns = {"Lowest": price.min(), "Highest": price.max(), f"Mean of {len(zones)} zones": price.mean()}
        styles = [(COLOURS["storage"], "dot"), (COLOURS["curtailed"], "dash"), (COLOURS["ink"], "solid")]
    else:
        columns = {zone: price.filter(pl.col("zone") == zone).first() for zone in zones}
        styles = list(zip(PALETTE, _DASHES, strict=False))
    lines = [column.alias(str(at)) for at, column in enumerate(columns.values())]
    # A shortfall's price is thousands of times the others, which must keep their digits beside it.
    hours = Timeline(prices.group_by("time", maintain_order=True).agg(pl.sum("curtailed"), *lines), _DECIMALS)
    traces = [hours.line(str(at), name, *styles[at], line_shape="hv") for at, name in enumerate(columns)]
    return _fit_usual(hours.figure(traces, f"Price, {results.price_unit} per MWh", focus="curtailed"), prices["price"])


def _fit_usual(chart: go.Figure, prices: pl.Series) -> go.Figure:
    """A few hours of scarcity would flatten all the others."""
    values = prices.drop_nulls().to_numpy()
    usual = np.quantile(np.abs(values), _USUAL_SHARE) if len(values) else 0
    if not usual or np.abs(values).max() < _SPIKE_RATIO * usual:
        return chart
    shown = values[np.abs(values) <= 2 * usual]
    low, high = min(shown.min(), 0), max(shown.max(), 0)
    text = f"Prices as far as {number(max(values, key=abs))} are off the scale. Double-click to see them."
    chart.add_annotation(text=text, xref="paper", yref="paper", x=1, y=1, showarrow=False, bgcolor="white")
    return chart.update_yaxes(fixedrange=False, range=[low - 0.03 * (high - low), high + 0.15 * (high - low)])
