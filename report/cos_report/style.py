"""The look of the charts.

Colours are Okabe and Ito's and Paul Tol's, which stay apart under the common kinds of colour blindness. Where many
meet, hatching, dashes or shapes tell them apart as well.
"""

from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go

COLOURS = {
    "ink": "#1c2733",
    "muted": "#5b6875",
    "grid": "#e4e8ec",
    "wind": "#56b4e9",
    "solar": "#f0e442",
    "hydro": "#0072b2",
    "thermal": "#b4b9bf",
    "chp": "#6b7178",
    "trade": "#cc79a7",
    "storage": "#009e73",
    "heat": "#e69f00",
    "flexible": "#332288",
    "curtailed": "#d55e00",
}
PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#1c2733", "#f0e442"]
PATTERNS = ["", "/", ".", "\\", "x", "-", "|", "+"]
# Darker is more, so that it reads in grey too.
SEQUENTIAL = ["#f7f7f2", "#fee391", "#fec44f", "#fb9a29", "#ec7014", "#cc4c02", "#993404", "#4d1c04"]

_AXIS = {
    "automargin": True,
    "gridcolor": COLOURS["grid"],
    "zerolinecolor": "#9aa5b0",
    "title": {"standoff": 10, "font": {"size": 13, "color": COLOURS["muted"]}},
    "ticklabelstandoff": 5,
    "exponentformat": "none",
    "separatethousands": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif", "size": 13, "color": COLOURS["ink"]},
        "colorway": PALETTE,
        "margin": {"l": 10, "r": 16, "t": 36, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {"bgcolor": "white", "namelength": -1},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def figure(traces: Iterable[Any], x: str = "", y: str = "", **layout: Any) -> go.Figure:
    """`x` and `y` are the titles of the axes, with their units."""
    drawn = go.Figure(list(traces), {"template": {}, "xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}}})
    return drawn.update_layout(layout)


def fill(colour: str, pattern: str = "") -> dict[str, Any]:
    """The marker of a bar."""
    hatching = {"shape": pattern, "fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.8, "size": 7}
    hatching["solidity"] = 0.08 if pattern == "." else 0.22
    return {"color": colour, "pattern": hatching, "line": {"color": "white", "width": 1}}


def rows_axis() -> dict[str, Any]:
    """For names down the side, first at the top. A name such as `330` is not a number."""
    return {"type": "category", "autorange": "reversed", "showgrid": False, "dtick": 1}


def rows_height(rows: int, row_px: int = 34) -> int:
    return 130 + rows * row_px
