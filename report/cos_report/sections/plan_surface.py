"""The objective over the planned capacities, with a search's path (the planning paper's Fig. 4)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import plotly.graph_objects as go
import polars as pl
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import ConvexHull, QhullError

from cos_report.numbers import Scale
from cos_report.style import COLOURS, PALETTE, SEQUENTIAL, figure

_CELLS = 200
_SYMBOLS = ("square", "diamond", "triangle-up", "pentagon")


@dataclass(frozen=True)
class Surface:
    """Each frame is a view's rows, with `mix_mw` as the list of its capacities."""

    names: list[str]
    full: pl.DataFrame
    estimates: pl.DataFrame
    comparisons: pl.DataFrame
    quantity: str
    scale: Scale

    @cached_property
    def varied(self) -> list[int]:
        mixes = np.array([*self.full["mix_mw"], *self.estimates["mix_mw"]])
        return np.flatnonzero(np.ptp(mixes, axis=0)).tolist() or [0]

    @cached_property
    def shaded_by(self) -> pl.DataFrame | None:
        """The full simulations, unless the relaxed ones span far more. None unless two capacities vary."""
        if len(self.varied) != 2:
            return None
        full = self.full.filter(shortfall_mwh=0)
        relaxed = self.estimates.filter(level="relaxed", shortfall_mwh=0)
        rows = relaxed if self._area(relaxed) > 1.25 * self._area(full) else full
        return rows if self._area(rows) else None

    @property
    def caption(self) -> str:
        path = "The line joins the mixes that were the search's best so far."
        if len(self.varied) > 2:
            return f"{path} Only two of the {len(self.varied)} capacities are shown."
        if self.shaded_by is None:
            return path
        kind = "relaxed estimates, which lie below full results" if "level" in self.shaded_by else "full simulations"
        return f"{path} The shading is interpolated between {self.shaded_by['mix_mw'].n_unique():,} {kind}."

    def draw(self, search: str) -> go.Figure:
        full, estimates = self.full.filter(search=search), self.estimates.filter(search=search)
        ink, blue = COLOURS["ink"], PALETTE[0]
        path = pl.concat([rows.filter("is_on_path") for rows in (estimates, full)], how="diagonal")
        traces = [
            self._shading(),
            self._points(path, "Path", mode="lines", line={"color": ink, "width": 1.5}, hoverinfo="skip"),
            self._marks(estimates, "Estimated", "circle-open", ink, 7),
            self._marks(full.filter("is_feasible", is_equally_good=False), "Simulated", "circle", ink, 6),
            self._marks(full.filter(is_feasible=False), "Shortfall or over the limit", "x", COLOURS["trade"], 9),
            self._marks(full.filter("is_equally_good"), "As good as the best", "circle", blue, 10),
            *(
                self._marks(rows, name, _SYMBOLS[number % len(_SYMBOLS)], COLOURS["storage"], 12)
                for number, ((name,), rows) in enumerate(self.comparisons.group_by("mix", maintain_order=True))
            ),
            self._marks(full.filter("is_best"), "Its answer", "star", blue, 18),
        ]
        titles = [*(f"{self.names[axis]}, MW" for axis in self.varied[:2]), self.label]
        return figure(filter(None, traces), x=titles[0], y=titles[1], showlegend=True)

    @property
    def label(self) -> str:
        return f"{self.quantity}, {self.scale.unit}"

    def _places(self, rows: pl.DataFrame) -> np.ndarray:
        """With one capacity, the objective takes the second axis."""
        columns = [rows["mix_mw"].list.get(axis) for axis in self.varied[:2]]
        return np.column_stack([*columns, rows["objective"] / self.scale.factor][:2])

    def _area(self, rows: pl.DataFrame) -> float:
        try:
            return ConvexHull(self._places(rows)).volume if len(rows) > 2 else 0.0
        except QhullError:  # They lie on a line.
            return 0.0

    def _shading(self) -> go.Contour | None:
        if self.shaded_by is None:
            return None
        places = self._places(self.shaded_by)
        x, y = np.linspace(places.min(axis=0), places.max(axis=0), _CELLS).T
        heights = LinearNDInterpolator(places, self.shaded_by["objective"] / self.scale.factor, rescale=True)
        return go.Contour(
            x=x,
            y=y,
            z=heights(*np.meshgrid(x, y)).astype(np.float32),
            colorscale=SEQUENTIAL[1:5],
            ncontours=16,
            line={"color": "white", "width": 0.5},
            colorbar={"title": {"text": self.label, "side": "right"}, "thickness": 14, "outlinewidth": 0},
            hoverinfo="skip",
            showlegend=False,
        )

    def _marks(self, rows: pl.DataFrame, name: str, symbol: str, colour: str, size: int) -> go.Scatter | None:
        outline = {"color": colour if symbol.endswith("open") else "white", "width": 1}
        texts = [
            f"{value / self.scale.factor:,.6g} {self.scale.unit}, {share:.2%} curtailed"
            for value, share in rows.select("objective", "curtailed_share").rows()
        ]
        marker = {"symbol": symbol, "color": colour, "size": size, "line": outline}
        return self._points(rows, name, mode="markers", marker=marker, text=texts, cliponaxis=False)

    def _points(self, rows: pl.DataFrame, name: str, **style: Any) -> go.Scatter | None:
        if rows.is_empty():
            return None
        x, y = self._places(rows).T
        return go.Scatter(x=x, y=y, name=name, **style)
