"""Each zone's capacity, and a map of the sites and ties (Liao et al., Figs. 10 and 11)."""

import numpy as np
import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Chart, Section
from cos_report.charts.outlines import Outlines
from cos_report.results import Results
from cos_report.style import COLOURS, figure, fill, rows_axis, rows_height

_CAPACITY = """
    SELECT *, max(peak_load_mw) OVER (PARTITION BY zone) AS peak_mw
    FROM zone_monthly WHERE scenario = $scenario
    QUALIFY month = max(month) OVER () ORDER BY peak_mw DESC, zone
"""
_SITES = "FROM sites WHERE scenario = $scenario AND lat NOT NULL AND lon NOT NULL ORDER BY capacity_mw DESC, site"
_LARGEST_MARKER_PX = 38


def section(results: Results) -> Section | None:
    if not results.has("zone_monthly"):
        return None
    zones, sites = results.frame(_CAPACITY), results.frame(_SITES)
    charts = []
    if not sites.is_empty():
        caption = (
            "A marker's area shows the capacity that the case states for the site. A zone's name stands above the "
            "middle of its sites. A dashed line is a tie, not its route, and is drawn only where both zones have sites."
        )
        if np.ptp(sites["lon"].to_numpy() % 360) < np.ptp(sites["lon"].to_numpy()) - 1:  # across the date line
            sites = sites.with_columns(pl.col("lon") % 360)
        under = Outlines(results, sites["lon"].to_numpy(), sites["lat"].to_numpy())
        caption += under.caption
        charts.append(Chart("Wind and solar sites", lambda _: _map(results, sites, under), caption, height=560))
    caption = f"Mean capacity in service in {zones['month'][0]:%B %Y}, and the peak load of all simulated hours."
    height = rows_height(len(zones))
    charts.append(Chart("Capacity and peak load", lambda _: _capacity(zones), caption, height=height))
    return Section("The grid", charts)


def _capacity(zones: pl.DataFrame) -> go.Figure:
    names = zones["zone"].to_list()
    traces = [
        go.Bar(
            name=kind.capitalize(), x=values.round(1).to_list(), y=names, orientation="h", marker=fill(COLOURS[kind])
        )
        for kind in ("thermal", "hydro", "wind", "solar")
        if (values := zones[f"{kind}_capacity_mw"]).sum()
    ]
    diamond = {"symbol": "diamond", "size": 12, "color": COLOURS["ink"], "line": {"color": "white", "width": 1}}
    loads = zones["peak_mw"].round(1).to_list()
    traces.append(go.Scatter(name="Peak load", x=loads, y=names, mode="markers", marker=diamond))
    return figure(traces, x="Power, MW", yaxis=rows_axis(), barmode="stack")


def _map(results: Results, sites: pl.DataFrame, under: Outlines) -> go.Figure:
    centres = sites.group_by("zone").agg(pl.mean("lon", "lat")).sort("zone")
    places = {zone: (lon, lat) for zone, lon, lat in centres.rows()}
    ties = results.frame("SELECT from_zone, to_zone FROM ties WHERE scenario = $scenario ORDER BY tie").rows()
    path = [place for a, b in ties if {a, b} <= set(places) for place in (places[a], places[b], (None, None))]
    line = {"color": COLOURS["muted"], "dash": "dash", "width": 1.5}
    lons, lats = [lon for lon, _ in path], [lat for _, lat in path]
    traces = [go.Scatter(name="Tie", x=lons, y=lats, mode="lines", line=line, hoverinfo="skip")] if path else []

    capacity_mw = pl.col("capacity_mw").fill_null(0)
    sites = sites.with_columns(size=(_LARGEST_MARKER_PX * (capacity_mw / capacity_mw.max()).sqrt()).fill_nan(12))
    for technology, symbol in (("wind", "circle"), ("solar", "square")):
        if len(own := sites.filter(technology=technology)):
            sizes = own["size"].clip(6).round(1).to_list()
            outline = {"color": COLOURS["ink"], "width": 1}
            traces.append(
                go.Scatter(
                    name=technology.capitalize(),
                    x=own["lon"].to_list(),
                    y=own["lat"].to_list(),
                    customdata=own.select("site", "zone", capacity_mw).rows(),
                    mode="markers",
                    marker={"symbol": symbol, "size": sizes, "color": COLOURS[technology], "line": outline},
                    hovertemplate="%{customdata[0]}, %{customdata[1]}<br>%{customdata[2]:,.5~r} MW<extra></extra>",
                )
            )
    label = {"showarrow": False, "bgcolor": "#ffffffd0", "bordercolor": COLOURS["muted"], "borderpad": 3}
    return figure(
        [*under.traces(), *traces],
        "Longitude east",
        "Latitude north",
        **under.axes(),
        annotations=[{"x": lon, "y": lat, "text": zone, "yshift": 30, **label} for zone, (lon, lat) in places.items()],
        legend={"itemsizing": "constant"},
        showlegend=True,
        plot_bgcolor="#fafbfc",
    )
