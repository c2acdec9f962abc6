"""The units as the model sees them: shapes, prices, and who may be clustered with whom."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.model.shape import Shape
from cos_solver.options import Objective, SolveOptions
from cos_solver.penalties import prices_in_force
from cos_solver.prices import Prices, rounded
from cos_solver.system import System
from cos_solver.units import Unit

_CO2 = Objective(per_money=0.0, per_t_co2=1.0, per_penalty=0.0)


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Equal keys get equal numbers, in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)


def unit_prices(unit: Unit, shape: Shape, objective: Objective, has_commitment: bool) -> Floats:
    """The price of an hour on, of each segment's energy, of a stop, of a cold start, and of each warmer start."""
    return _by_quantity(unit, shape, has_commitment, partial(objective.value, co2_t_per_fuel_t=unit.co2_t_per_fuel_t))


def unit_fuel_t(unit: Unit, shape: Shape, has_commitment: bool) -> Floats:
    """The fuel that each of those burns."""
    return _by_quantity(unit, shape, has_commitment, lambda _, fuel_t: np.array(fuel_t))


def _by_quantity(unit: Unit, shape: Shape, has_commitment: bool, value: Callable[[Any, Any], Floats]) -> Floats:
    curve = np.interp(shape.points_mw, unit.points_mw, value(unit.cost_per_h, unit.fuel_t_per_h))
    running = [curve[0], *np.diff(curve) / np.diff(shape.points_mw)]
    if not has_commitment:
        return rounded(running)
    stop = value([unit.shutdown_cost], [unit.shutdown_fuel_t])
    starts = value(unit.start_cost, unit.start_fuel_t)
    return rounded([*running, *stop, starts[-1], *-np.diff(starts)])


class Fleet:
    """Arrays by unit, made once for a span of windows."""

    def __init__(
        self, system: System, options: SolveOptions, price_tolerance: float = 0.0, steering: Prices | None = None
    ) -> None:
        self.steering = steering or prices_in_force(system, options)
        units, objective = system.units, self.steering.objective
        self.has_commitment = options.method != "relaxed"
        shapes = {unit: Shape.of(unit, self.has_commitment) for unit in set(units)}
        self.shapes = [shapes[unit] for unit in units]
        idle = {shape: shape.without_heat() for shape in set(self.shapes)}
        self.idle_shapes = [idle[shape] for shape in self.shapes]
        priced = {unit: unit_prices(unit, shape, objective, self.has_commitment) for unit, shape in shapes.items()}
        self.constant_prices = [priced[unit] for unit in units]
        # Only of the units whose fuel or CO2 changes in price. They are ranked and binned at its mean.
        self.fuel_t = {
            at: unit_fuel_t(unit, shapes[unit], self.has_commitment)
            for at, unit in enumerate(units)
            if system.fuel_prices.vary_for(unit)
        }
        self.prices = list(self.constant_prices)
        for at, fuel_t in self.fuel_t.items():
            mean_per_t = system.fuel_prices.weight_per_t(units[at], objective, system.hours).mean()
            self.prices[at] = rounded(self.prices[at] + mean_per_t * fuel_t)
        # Units that follow different series may be alike on average, and still unlike in every hour.
        self.series_id = numbered(
            (unit.limit_row, (unit.fuel_price_row, unit.co2_t_per_fuel_t) if at in self.fuel_t else None)
            for at, unit in enumerate(units)
        )
        self.zone: Ints = np.array([unit.zone for unit in units], dtype=np.int64)
        self.bus: Ints = np.array([-1 if unit.bus is None else unit.bus for unit in units], dtype=np.int64)
        self.keeps_day_ahead: Bools = np.array([unit.keeps_day_ahead for unit in units], dtype=bool)
        self.counts_footroom: Bools = np.array([unit.counts_for("footroom") for unit in units], dtype=bool)
        self.terms = [unit.terms for unit in units]
        # As `prices`, for the units whose CO2 a limit counts.
        self.co2_t = [
            unit_prices(unit, shapes[unit], _CO2, self.has_commitment) if unit.counts_for("co2") else np.zeros(0)
            for unit in units
        ]
        # Only units that every series, limit and forecast treats alike may share a cluster.
        self.role_id = numbered(
            (series, unit.bus, unit.terms, unit.keeps_day_ahead, co2_t.tobytes())
            for unit, series, co2_t in zip(units, self.series_id, self.co2_t, strict=True)
        )
        self.city: Ints = np.array([unit.chp.city if unit.chp else -1 for unit in units], dtype=np.int64)
        self.shape_id, self.idle_shape_id = np.split(numbered([*self.shapes, *self.idle_shapes]), 2)
        self.price_id = numbered(
            (prices.tobytes(), self.fuel_t[at].tobytes() if at in self.fuel_t else None)
            for at, prices in enumerate(self.prices)
        )
        self.full_load_cost = np.array([_costs(*each)[1] for each in zip(self.shapes, self.prices, strict=True)])
        self.earns = bool((self.full_load_cost < 0).any())
        self.price_bin = self._price_bins(price_tolerance)
        self.min_up_h, self.min_down_h = self.each("min_up_h"), self.each("min_down_h")
        self.min_mw, self.max_mw = self.each("min_mw"), self.each("max_mw")
        self.most_heat_mw = self.each("most_heat_mw")
        self.ramp_down_mw_per_h, self.shutdown_limit_mw = (
            self.each("ramp_down_mw_per_h"),
            self.each("shutdown_limit_mw"),
        )
        # A power of two near the size of the larger units.
        self.typical_mw = 2.0 ** np.ceil(np.log2(np.percentile(np.append(self.max_mw, 1), 95).clip(1, 1024)))
        self.must_run: Bools = (self.each("must_run") > 0) | np.array(list(map(_idles_for_free, units)), dtype=bool)
        self.has_ramps: Bools = self.each("has_ramps") > 0
        self.follows_series: Bools = self.each("follows_series") > 0
        self.cold_after_h = np.array([max(shape.warm_below_h, default=0) for shape in self.shapes], dtype=float)

    def __len__(self) -> int:
        return len(self.shapes)

    def each(self, limit: str) -> Floats:
        return np.array([getattr(shape, limit) for shape in self.shapes], dtype=float)

    def chp_capacity_mw(self, system: System) -> Floats:
        """By city and hour: the heat that its available units could give."""
        in_city = self.city == np.arange(len(system.cities))[:, None]
        capacity_mw = (in_city * self.most_heat_mw) @ system.unit_available
        for at in np.flatnonzero(self.follows_series & (self.city >= 0)):
            most_mw = self.shapes[at].most_heat_at(system.unit_limit_mw[system.units[at].limit_row])
            capacity_mw[self.city[at]] -= (self.most_heat_mw[at] - most_mw) * system.unit_available[at]
        return capacity_mw

    def _price_bins(self, tolerance: float) -> Ints:
        """Like units share a bin if the lowest of their prices understates no member's costs by `tolerance`."""
        bins = np.zeros(len(self), dtype=np.int64)
        members: list[int] = []
        kind = self.idle_shape_id + (self.idle_shape_id.max(initial=0) + 1) * self.series_id
        for unit in np.lexsort((self.price_id, self.full_load_cost, kind)).tolist():
            fits = bool(members) and kind[unit] == kind[members[0]]
            if fits and self.price_id[unit] != self.price_id[members[-1]]:
                prices = np.array([self.prices[member] for member in (*members, unit)])
                shape = self.shapes[unit]
                # Starts are a small part of the total, so they may differ more.
                allowed = tolerance * np.array([1, 1, 10, 10])
                dearest = np.max([_costs(shape, each) for each in prices], axis=0)
                fits = bool(np.all(dearest - _costs(shape, prices.min(axis=0)) <= allowed * np.abs(dearest)))
            members = [*members, unit] if fits else [unit]
            bins[unit] = members[0]
        return bins


def _idles_for_free(unit: Unit) -> bool:
    """Nothing is gained by stopping such a unit, and to leave that to chance would hide choices of equal cost."""
    costs = (unit.cost_per_h[0], unit.fuel_t_per_h[0], *unit.start_cost, *unit.start_fuel_t)
    is_nimble = min(unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h, unit.start_limit_mw) >= unit.max_mw
    is_plain = unit.chp is None and not unit.counts_for("on")
    return is_nimble and is_plain and unit.min_down_h <= 1 and not any((unit.min_mw, *costs))


def _costs(shape: Shape, prices: Floats) -> Floats:
    """An hour at minimum output, an hour at full output, a stop and cold start, and a stop and hot start."""
    segments = len(shape.points_mw) - 1
    full = prices[0] + prices[1 : 1 + segments] @ np.diff(shape.points_mw)
    return np.array([prices[0], full, prices[1 + segments : 3 + segments].sum(), prices[1 + segments :].sum()])
