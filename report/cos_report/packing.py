"""Turns charts into compressed text that the page's script unpacks, within a limit on size."""

import base64
import gzip
import html
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from plotly.graph_objects import Figure
from plotly.utils import PlotlyJSONEncoder

from cos_report.blocks import Chart

# Plotly reads tags in every string. These are written by us and mean them.
_MARKUP_KEYS = {"hovertemplate", "texttemplate"}
# At most what the page adds around a figure, and for the name of its choice, which is escaped and written twice.
_FRAME_BYTES = 500
_BYTES_PER_LETTER = 10


def pack_charts(charts: Sequence[Chart], room_bytes: int) -> list[dict[str, str]]:
    """Each chart's figures, by choice. The charts take turns, so all keep their first choices if room runs out."""
    packed: list[dict[str, str]] = [{} for _ in charts]
    waiting = dict(enumerate(iter(chart.choices) for chart in charts))
    while waiting:
        for number, choices in list(waiting.items()):
            choice = next(choices, None)
            text = "" if choice is None else pack(charts[number].draw(choice))
            size = len(text) + _FRAME_BYTES + _BYTES_PER_LETTER * len(choice or "")
            if choice is None or size > room_bytes:
                del waiting[number]
            else:
                packed[number][choice] = text
                room_bytes -= size
    return packed


def pack(figure: Figure) -> str:
    text = json.dumps(as_plain_text(figure), cls=PlotlyJSONEncoder, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def as_plain_text(figure: Figure) -> dict[str, Any]:
    """The figure's data and layout, with no template, and with nothing that Plotly would take for markup."""
    layout = figure.layout.to_plotly_json()
    layout.pop("template", None)
    return _plain({"data": [trace.to_plotly_json() for trace in figure.data], "layout": layout})


def escaped(text: str) -> str:
    """In a notebook, Plotly typesets what stands between two dollar signs."""
    text = html.escape(text, quote=False)
    return text.replace("$", "&#36;") if text.count("$") > 1 else text


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, Mapping):
        return {key: item if key in _MARKUP_KEYS else _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return value if value.dtype.kind in "fiubM" else _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
