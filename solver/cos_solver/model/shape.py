"""What a compiled model depends on. A unit's shape is its technical limits, apart from its place and costs."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import inf
from typing import Any

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.units import Chp, Edge, Unit


@dataclass(frozen=True)
class Shape:
    """Limits that can never bind are written in one way (infinite ramps, limits at `max_mw`), so shapes match."""

    points_mw: tuple[float, ...]
    chp: Chp | None = None
    fixed_output_mw: float | None = None
    ramp_up_mw_per_h: float = inf
    ramp_down_mw_per_h: float = inf
    start_limit_mw: float = inf
    shutdown_limit_mw: float = inf
    min_up_h: int = 1
    min_down_h: int = 1
    must_run: bool = False
    # A start after fewer hours off than one of these is cheaper than the next category.
    warm_below_h: tuple[int, ...] = ()
    # Whether an hourly value limits its steam, or else sets its power.
    is_derated: bool = False
    is_scheduled: bool = False

    @classmethod
    def of(cls, unit: Unit, has_commitment: bool) -> "Shape":
        is_fixed = unit.fixed_output_mw is not None or unit.is_scheduled
        shape = cls(
            points_mw=(unit.fixed_output_mw,) if unit.fixed_output_mw is not None and not unit.chp else unit.points_mw,
            chp=unit.chp and replace(unit.chp, city=0),
            fixed_output_mw=unit.fixed_output_mw,
            must_run=unit.must_run or is_fixed,
            warm_below_h=unit.start_after_h[1:] if has_commitment else (),
            is_derated=unit.limit_row is not None and not unit.is_scheduled,
            is_scheduled=unit.is_scheduled,
        )
        if has_commitment and not shape.must_run:
            shape = replace(shape, min_up_h=max(unit.min_up_h, 1), min_down_h=max(unit.min_down_h, 1))
        if has_commitment and not is_fixed:
            span_mw = shape.max_mw - shape.lowest_mw
            shape = replace(
                shape,
                ramp_up_mw_per_h=unit.ramp_up_mw_per_h if unit.ramp_up_mw_per_h < span_mw else inf,
                ramp_down_mw_per_h=unit.ramp_down_mw_per_h if unit.ramp_down_mw_per_h < span_mw else inf,
                start_limit_mw=unit.start_limit_mw,
                shutdown_limit_mw=unit.shutdown_limit_mw,
            )
        return replace(
            shape,
            start_limit_mw=min(shape.start_limit_mw, shape.max_mw),
            shutdown_limit_mw=min(shape.shutdown_limit_mw, shape.max_mw),
        )

    @property
    def min_mw(self) -> float:
        return self.points_mw[0]

    @property
    def max_mw(self) -> float:
        return self.points_mw[-1]

    @property
    def power_loss_ratio(self) -> float:
        return self.chp.power_loss_ratio if self.chp else 0.0

    @property
    def has_ramps(self) -> bool:
        return min(self.ramp_up_mw_per_h, self.ramp_down_mw_per_h) < inf

    @property
    def holds_reserve(self) -> bool:
        is_fixed = self.fixed_output_mw is not None or self.is_scheduled
        return not is_fixed and not (self.chp and self.chp.kind == "backpressure")

    @property
    def follows_series(self) -> bool:
        return self.is_derated or self.is_scheduled

    @property
    def minds_outages(self) -> bool:
        """Whether it has any limit for an outage to override."""
        return self.has_ramps or self.min_up_h > 1 or self.shutdown_limit_mw < self.max_mw

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """The sides of the operating region besides the minimum and maximum."""
        if not self.chp:
            return ()
        line = Edge("lower", self.chp.power_to_heat_ratio, self.chp.offset_mw)
        edges = [line, *self.chp.edges]
        if self.chp.kind == "backpressure":
            edges.append(replace(line, side="upper"))
        if self.fixed_output_mw is not None:
            edges += [Edge("lower", 0.0, self.fixed_output_mw), Edge("upper", 0.0, self.fixed_output_mw)]
        return tuple(edges)

    @cached_property
    def corners(self) -> tuple[tuple[float, float], ...]:
        """(heat, power) at the corners of the operating region."""
        sides = [
            Edge("lower", -self.power_loss_ratio, self.min_mw),
            Edge("upper", -self.power_loss_ratio, self.max_mw),
            *self.edges,
        ]
        top_mw = self.chp.max_heat_mw if self.chp else 0.0
        heats = {0.0, top_mw} | {
            (b.intercept_mw - a.intercept_mw) / (a.slope - b.slope)
            for a, b in combinations(sides, 2)
            if a.slope != b.slope
        }
        corners = []
        for heat in sorted(heat for heat in heats if 0 <= heat <= top_mw and heat < inf):
            low = max(side.slope * heat + side.intercept_mw for side in sides if side.side == "lower")
            high = min(side.slope * heat + side.intercept_mw for side in sides if side.side == "upper")
            if low <= high + 1e-9:
                corners += [(heat, low), (heat, high)]
        return tuple(corners)

    @cached_property
    def lowest_mw(self) -> float:
        """The lowest power when on, at any heat."""
        return min((power for _, power in self.corners), default=self.min_mw)

    @cached_property
    def most_heat_mw(self) -> float:
        return max((heat for heat, _ in self.corners), default=0.0)

    def most_heat_at(self, limit_mw: Floats) -> Floats:
        """Under its hourly limit, by the back-pressure line."""
        assert self.chp
        slope = self.chp.power_to_heat_ratio + self.is_derated * self.power_loss_ratio
        most_mw = np.full(limit_mw.shape, self.most_heat_mw)
        if slope:
            most_mw = np.minimum(most_mw, (limit_mw - self.chp.offset_mw) / slope)
        if self.is_scheduled and self.power_loss_ratio:
            most_mw = np.minimum(most_mw, (self.max_mw - limit_mw) / self.power_loss_ratio)
        return most_mw.clip(0)

    def per_mw(self, size_mw: float) -> "Shape":
        """With power and heat in units of `size_mw`, rounded so that shapes which differ only in size are equal."""

        def share(mw: float) -> float:
            return float(f"{mw / size_mw:.14g}")

        def shares(record: Any, *names: str) -> Any:
            return replace(record, **{name: share(getattr(record, name)) for name in names})

        edges = tuple(shares(edge, "intercept_mw") for edge in self.chp.edges) if self.chp else ()
        return replace(
            shares(self, "ramp_up_mw_per_h", "ramp_down_mw_per_h", "start_limit_mw", "shutdown_limit_mw"),
            points_mw=tuple(map(share, self.points_mw)),
            chp=self.chp and replace(shares(self.chp, "max_heat_mw", "offset_mw"), edges=edges),
            fixed_output_mw=self.fixed_output_mw and share(self.fixed_output_mw),
        )

    def without_heat(self) -> "Shape":
        """The shape while its city needs no heat: a condensing unit's, if it can then run over its whole range."""
        if not self.chp:
            return self
        powers = [power for heat, power in self.corners if heat == 0]
        is_condensing = bool(powers) and np.allclose(powers, (self.min_mw, self.max_mw)) and self.holds_reserve
        return replace(self, chp=None) if is_condensing else self


@dataclass(frozen=True)
class Form:
    """What else decides a cluster's equations in one window."""

    outage_starts: tuple[int, ...] = ()  # periods
    reserve_within_ramp: bool = False
    has_down_reserve: bool = False
    big_m: bool = False
    has_commitment: bool = True
