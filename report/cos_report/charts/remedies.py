"""What remedies cost against the energy that they recover, and what lifting each constraint recovers."""

import plotly.graph_objects as go
import polars as pl

from cos_report.explanation import Explanation, lever_label
from cos_report.numbers import energy_scale, money_scale, percent
from cos_report.style import COLOURS, figure, rows_axis

_POINT = "%{customdata}<br>Recovers %{x:,.3~r}, at a net cost of %{y:,.3~r}<extra></extra>"
_LABEL_LETTERS = 26


def cost_curve(found: Explanation, best: pl.DataFrame, needed_mwh: float, currency: str) -> go.Figure:
    """`best` are numbered, each on a line through its sizes. `needed_mwh` is what would reach the target."""
    sizes = [
        found.remedies.filter(kind=kind, place=place).sort("size_mw")
        for kind, place in best.select("kind", "place").rows()
    ]
    every = pl.concat([each.select("recovered_mwh", "net_cost") for each in (*sizes, found.package)])
    energy = energy_scale(max([*every["recovered_mwh"], needed_mwh]))
    money = money_scale(max(every["net_cost"].abs()), currency)

    def points(rows: pl.DataFrame, name: str, **style: object) -> go.Scatter:
        x, y = (rows["recovered_mwh"] / energy.factor).round(4), (rows["net_cost"] / money.factor).round(4)
        texts = rows["description"].to_list()
        return go.Scatter(x=x.to_list(), y=y.to_list(), name=name, customdata=texts, hovertemplate=_POINT, **style)

    traces = []
    if len(found.package):
        start = pl.DataFrame({"recovered_mwh": 0.0, "net_cost": 0.0, "description": "Nothing is changed"})
        steps = pl.concat([start, found.package.select(start.columns)])
        line = {"color": COLOURS["curtailed"], "width": 2.5}
        traces.append(points(steps, "Package", mode="lines+markers", line=line, marker_symbol="diamond"))
    for at, rows in enumerate(rows for rows in sizes if len(rows) > 1):
        line = {"color": COLOURS["hydro"], "width": 1, "dash": "dot"}
        grouped = {"legendgroup": "sizes", "showlegend": not at}
        traces.append(points(rows, "Other sizes", mode="lines+markers", line=line, **grouped))
    if len(best):
        numbers = {"text": list(map(str, range(1, len(best) + 1))), "textfont": {"color": "white", "size": 12}}
        marker = {"color": COLOURS["hydro"], "size": 19}
        traces.append(points(best, "Best fixes", mode="markers+text", marker=marker, **numbers))
    drawn = figure(
        traces,
        f"Energy recovered, {energy.unit}",
        f"Net cost, {money.unit}",
        xaxis={"rangemode": "tozero"},
        yaxis={"rangemode": "tozero"},
        legend={"tracegroupgap": 0},
        showlegend=True,
    )
    if needed_mwh > 0:
        line = {"color": COLOURS["ink"], "width": 1, "dash": "dash"}
        name = f"{percent(found.target_share)} curtailed"
        drawn.add_vline(needed_mwh / energy.factor, line=line, name=name, showlegend=True)
    return drawn


def lever_bars(levers: pl.DataFrame) -> go.Figure:
    labels = [lever_label(*row) for row in levers.select("lever", "kind").rows()]
    bars = go.Bar(
        x=(100 * levers["recovered_share"]).round(1).to_list(),
        y=list(range(len(labels))),
        customdata=labels,
        text=[percent(share, decimals=0) for share in levers["recovered_share"]],
        textposition="outside",
        cliponaxis=False,
        orientation="h",
        marker={"color": [COLOURS["thermal" if kind == "all" else "hydro"] for kind in levers["kind"]]},
        hovertemplate="%{customdata}: %{x}%<extra></extra>",
    )
    # A long name would leave a phone no room for the bars.
    ticks = [label if len(label) <= _LABEL_LETTERS else f"{label[: _LABEL_LETTERS - 1]}…" for label in labels]
    names = rows_axis() | {"tickmode": "array", "tickvals": bars.y, "ticktext": ticks}
    return figure([bars], "Recovered, % of curtailment", yaxis=names, margin={"t": 6, "r": 44})
