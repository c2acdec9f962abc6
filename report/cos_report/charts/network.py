"""A map of buses and branches, by loading, price or curtailment."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
import polars as pl

from cos_report.charts.layout import place_buses
from cos_report.charts.outlines import Outlines
from cos_report.numbers import energy, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS, SEQUENTIAL, figure

# The least peak loading of each band, with its colour and width. Width tells them apart in grey too.
_BANDS = {
    "Peak under 50%": (0.0, "#b4b9bf", 1.0),
    "50–80%": (0.5, COLOURS["wind"], 1.5),
    "Over 80%": (0.8, COLOURS["hydro"], 2.0),
}
_CONGESTED = ("Congested", COLOURS["curtailed"], 3.5)
_OVERLOADED = ("Overloaded", COLOURS["ink"], 5.0)
_MOST_NAMED = 30
_LARGEST_MARKER_PX = 34
_TEXT = "%{customdata[0]}<br>%{customdata[1]}<extra></extra>"


class NetworkMap:
    """From the views `buses` and `branches`."""

    def __init__(self, results: Results, buses: pl.DataFrame, branches: pl.DataFrame) -> None:
        row_of = {bus: at for at, bus in enumerate(buses["bus"])}
        pairs = branches.select("from_bus", "to_bus").rows()
        ends = np.array([[row_of[bus] for bus in pair] for pair in pairs], dtype=int).reshape(-1, 2)
        points, self.is_geographic = place_buses(buses, ends)
        points = points.round(5)
        self.outlines = Outlines(results, *points.T) if self.is_geographic else None
        self.buses = buses.with_columns(x=points[:, 0], y=points[:, 1])
        (x0, y0), (x1, y1) = points[ends[:, 0]].T, points[ends[:, 1]].T
        self.branches = branches.with_columns(x0=x0, y0=y0, x1=x1, y1=y1)
        # Marks shrink as the grid grows.
        self._scale = float(np.clip((100 / len(buses)) ** 0.25, 0.5, 1.5))

    def by_loading(self) -> go.Figure:
        band = pl.lit(None)
        for name, (least, _, _) in _BANDS.items():
            band = pl.when(pl.col("peak_loading").fill_null(0) >= least).then(pl.lit(name)).otherwise(band)
        band = pl.when(pl.col("congested_h") > 0).then(pl.lit(_CONGESTED[0])).otherwise(band)
        banded = self.branches.with_columns(
            band=pl.when(pl.col("overload_mwh") > 0).then(pl.lit(_OVERLOADED[0])).otherwise(band)
        )
        looks = [*((name, colour, width) for name, (_, colour, width) in _BANDS.items()), _CONGESTED, _OVERLOADED]
        traces = [trace for look in looks for trace in self._lines(banded.filter(band=look[0]), *look)]
        return self._figure([*traces, self._dots(), self._branch_labels()])

    def by_price(self, unit: str) -> go.Figure:
        prices = self.buses["mean_price"].to_numpy()
        # A few buses at a penalty's price would leave all others one colour.
        low, high = np.nanquantile(prices, [0.02, 0.98], method="nearest")
        bar = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom", "thickness": 12, "len": 0.8}
        marker = {
            "size": 12 * self._scale,
            "color": prices.round(3),
            "colorscale": SEQUENTIAL,
            **({"cmin": low, "cmax": high} if high - low > 1e-3 else {}),
            "colorbar": bar | {"title": {"text": f"Mean price, {unit} per MWh", "side": "top"}},
            "line": {"color": COLOURS["muted"], "width": 0.6 * self._scale},
        }
        texts = [f"{number(price)} {unit} per MWh" for price in self.buses["mean_price"]]
        return self._figure([*self._backdrop(), self._buses(self.buses, "Price", texts, marker, showlegend=False)])

    def by_curtailment(self) -> go.Figure:
        own = self.buses.filter(pl.col("curtailed_mwh") > 0).sort("curtailed_mwh", descending=True)
        curtailed_mwh = own["curtailed_mwh"].to_numpy()
        sizes = (_LARGEST_MARKER_PX * np.sqrt(curtailed_mwh / curtailed_mwh.max())).clip(5).round(1)
        marker = {
            "size": sizes,
            "color": COLOURS["wind"],
            "opacity": 0.8,
            "line": {"color": COLOURS["ink"], "width": 1},
        }
        texts = [f"{energy(mwh)} curtailed" for mwh in curtailed_mwh]
        name = f"Curtailed, up to {energy(curtailed_mwh.max())}"
        return self._figure([*self._backdrop(), self._dots(), self._buses(own, name, texts, marker)])

    def _backdrop(self) -> list[go.Scatter]:
        is_congested = pl.col("congested_h") > 0
        return [
            *self._lines(self.branches.filter(~is_congested), "Branch", "#b4b9bf", 1.0),
            *self._lines(self.branches.filter(is_congested), *_CONGESTED),
        ]

    def _lines(self, branches: pl.DataFrame, name: str, colour: str, width: float) -> list[go.Scatter]:
        """One trace draws many branches, with a gap after each. DC links are dotted."""
        traces: list[go.Scatter] = []
        for kind, dash in (("ac", "solid"), ("dc", "dot")):
            if len(own := branches.filter(kind=kind)):
                x, y = ([at for ends in own.select(f"{c}0", f"{c}1").rows() for at in (*ends, None)] for c in "xy")
                line = {"color": colour, "width": width * max(self._scale, 0.75), "dash": dash}
                legend = {"name": name, "legendgroup": name, "showlegend": not traces}
                traces.append(go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", **legend))
        return traces

    def _branch_labels(self) -> go.Scatter:
        """Plotly answers the pointer only at points. Parallel branches share theirs, and the most loaded speaks."""
        middles = self.branches.with_columns(x=(pl.col("x0") + pl.col("x1")) / 2, y=(pl.col("y0") + pl.col("y1")) / 2)
        middles = middles.sort("marginal_value", "peak_loading").unique(["x", "y"], keep="last", maintain_order=True)
        texts = [
            (
                f"{row['branch']}: {row['from_bus']} to {row['to_bus']}",
                "No rating"
                if row["peak_loading"] is None
                else f"Mean {percent(row['mean_loading'], decimals=0)}, peak {percent(row['peak_loading'], decimals=0)}"
                f", congested {row['congested_h']:,} h",
            )
            for row in middles.rows(named=True)
        ]
        x, y = middles["x"].to_list(), middles["y"].to_list()
        unseen = {"marker": {"opacity": 0, "color": COLOURS["muted"]}, "showlegend": False}
        return go.Scatter(name="Branches", x=x, y=y, mode="markers", customdata=texts, hovertemplate=_TEXT, **unseen)

    def _dots(self) -> go.Scatter:
        marker = {"size": min(4.5 * self._scale**2, 7), "color": COLOURS["muted"]}
        texts = [f"Load {energy(mwh)}" for mwh in self.buses["load_mwh"]]
        return self._buses(self.buses, "Buses", texts, marker, showlegend=False)

    def _buses(self, buses: pl.DataFrame, name: str, texts: list[str], marker: dict, **options: Any) -> go.Scatter:
        labels = [f"Bus {bus}, {zone}" for bus, zone in buses.select("bus", "zone").rows()]
        is_named = len(self.buses) <= _MOST_NAMED and buses is self.buses
        return go.Scatter(
            name=name,
            x=buses["x"].to_list(),
            y=buses["y"].to_list(),
            mode="markers+text" if is_named else "markers",
            text=buses["bus"].to_list() if is_named else None,
            textposition="top center",
            cliponaxis=not is_named,
            marker=marker,
            customdata=list(zip(labels, texts, strict=True)),
            hovertemplate=_TEXT,
            **options,
        )

    def _figure(self, traces: list[go.Scatter]) -> go.Figure:
        diagram: dict[str, Any] = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        return figure(
            [*self.outlines.traces(), *traces] if self.outlines else traces,
            **(self.outlines.axes() if self.outlines else diagram),
            legend={"tracegroupgap": 0},
            hovermode="closest",
            showlegend=True,
            plot_bgcolor="#fafbfc",
        )
