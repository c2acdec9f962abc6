"""The price of power in every hour."""

from collections.abc import Sequence

import plotly.graph_objects as go
import polars as pl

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
    return hours.figure(traces, f"Price, {results.price_unit} per MWh", focus="curtailed")
