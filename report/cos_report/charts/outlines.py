"""What is drawn under a map: the case's own boundaries, or else the world's coasts, lakes and rivers.

The world's outlines have no borders, as any one drawing of those is disputed somewhere.
"""

import gzip
import json
import math
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from cos_etl.errors import InputError
from cos_etl.geography.outlines import Box, boundary_lines
from cos_report.results import Results

WORLD_FILE = "coasts.geojson.gz"
_LEAST_SPAN_DEG = 0.02
_LONE_SPAN_DEG = 4
# The world's outlines are good to some kilometres, and would mislead in a closer view.
_LEAST_WORLD_SPAN_DEG = 0.5
_MOST_POINTS = 12_000
_LINES = {
    "Boundaries": {"color": "#9aa5b0", "width": 1},
    "Coast": {"color": "#7fa6c0", "width": 1},
    "Lakes and rivers": {"color": "#c3dbea", "width": 1},
}


class Outlines:
    """Around some points, in degrees. Longitudes may run past 180."""

    def __init__(self, results: Results, lons: np.ndarray, lats: np.ndarray) -> None:
        self._middle = (lons.min() + lons.max()) / 2, (lats.min() + lats.max()) / 2
        # A degree of longitude shrinks with latitude.
        self._stretch = 1 / max(math.cos(math.radians(self._middle[1])), 0.1)
        span = max(np.ptp(lons) / self._stretch, np.ptp(lats))
        span = span if span > _LEAST_SPAN_DEG else _LONE_SPAN_DEG
        self._halves = tuple(np.ptp(each) / 2 + 0.12 * span * by for each, by in ((lons, self._stretch), (lats, 1)))
        if not np.ptp(lons) + np.ptp(lats) > _LEAST_SPAN_DEG:
            self._halves = span / 2 * self._stretch, span / 2
        # Enough to fill a wide chart or a tall one.
        (x, y), wide, high = self._middle, 2 * span * self._stretch, 1.5 * span
        self._lines, self.caption = _chosen(results, (x - wide, y - high, x + wide, y + high), span)
        self._tolerance = span / 800

    def axes(self) -> dict[str, Any]:
        x, y = ([at - half, at + half] for at, half in zip(self._middle, self._halves, strict=True))
        axis = {"zeroline": False, "showgrid": not self._lines.keys() & {"Boundaries", "Coast"}, "ticksuffix": "°"}
        return {
            "xaxis": axis | {"range": x},
            "yaxis": axis | {"range": y, "scaleanchor": "x", "scaleratio": self._stretch},
        }

    def traces(self) -> list[go.Scatter]:
        drawn = []
        for name, lines in self._lines.items():
            parts = shapely.get_parts(shapely.simplify(lines, self._tolerance, preserve_topology=False))
            parts = parts[np.argsort(-shapely.length(parts), kind="stable")]
            parts = parts[
                np.cumsum(shapely.get_num_coordinates(parts)) - shapely.get_num_coordinates(parts) < _MOST_POINTS
            ]
            points = np.vstack([row for part in parts for row in (shapely.get_coordinates(part), [[np.nan] * 2])])
            x, y = points.round(4).astype(np.float32).T
            style = {"mode": "lines", "line": _LINES[name], "hoverinfo": "skip", "showlegend": False}
            drawn.append(go.Scatter(x=x, y=y, name=name, **style))
        return drawn


def _chosen(results: Results, box: Box, span_deg: float) -> tuple[dict[str, shapely.Geometry], str]:
    caption = ""
    if stated := results.setting("geography", "boundaries"):
        file = Path(stated)
        try:
            own = _within(boundary_lines(file, results.setting("geography", "boundary_layer"), box), box)
            if not own.is_empty:
                terms = "whose terms apply if this page is passed on"
                return {"Boundaries": own}, f" The outlines are from the case's {file.name}, {terms}."
            caption = f" The case's {file.name} has no boundaries here."
        except InputError:
            caption = f" The case's {file.name} could not be read."
    found = {name: _within(lines, box) for name, lines in _world().items() if span_deg >= _LEAST_WORLD_SPAN_DEG}
    found = {name: lines for name, lines in found.items() if not lines.is_empty}
    return found, caption + " Coasts, lakes and rivers are from Natural Earth. No borders are drawn." * bool(found)


def _within(lines: shapely.Geometry, box: Box) -> shapely.Geometry:
    turns = [shapely.transform(lines, lambda xy, by=by: xy + np.array([by, 0])) for by in (-360, 0, 360)]
    return shapely.multilinestrings(shapely.get_parts(shapely.clip_by_rect(turns, *box)))


@cache
def _world() -> dict[str, shapely.Geometry]:
    collection = json.loads(gzip.decompress(files(__package__).joinpath(WORLD_FILE).read_bytes()))
    return {each["properties"]["name"]: shapely.geometry.shape(each["geometry"]) for each in collection["features"]}
