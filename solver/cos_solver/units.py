"""Thermal units. Their equations are in `model/`."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal

# By unit. `online` is 0 or 1, except under `relaxed`, where it is a share and starts are free. `cost` is that of
# fuel, no-load, starts and stops, without the CO2 price.
UNIT_RESULTS = ("online", "power_mw", "heat_mw", "fuel_t", "cost")
# With more notice than this, a unit or site keeps what it was told the day before.
SHORT_NOTICE_H = 3


@dataclass(frozen=True)
class UnitTerm:
    """A unit's part in an operating limit."""

    limit: int
    quantity: str  # power, on, headroom, footroom or co2
    factor: float
    most_mw: float = inf  # of headroom or footroom: what its ramp reaches in the time allowed


@dataclass(frozen=True, order=True)
class Edge:
    """A further side of a CHP unit's region: power is at least or at most `slope × heat + intercept_mw`."""

    side: Literal["lower", "upper"]
    slope: float
    intercept_mw: float


@dataclass(frozen=True)
class Chp:
    """How a unit's heat limits its power.

    Both kinds keep `power + power_loss_ratio × heat` between the unit's minimum and maximum, and pay for that sum.
    Power is at least (extraction) or exactly (back-pressure) `power_to_heat_ratio × heat + offset_mw`.
    """

    kind: Literal["extraction", "backpressure"]
    city: int
    max_heat_mw: float
    power_to_heat_ratio: float
    power_loss_ratio: float = 0.0
    offset_mw: float = 0.0
    edges: tuple[Edge, ...] = ()


@dataclass(frozen=True)
class Unit:
    """A thermal unit. Units that differ only in name and initial state compare equal."""

    name: str = field(compare=False)
    zone: int
    # Convex curves through the same points, from minimum to maximum output; one point if the two are equal.
    points_mw: tuple[float, ...]
    cost_per_h: tuple[float, ...]
    fuel_t_per_h: tuple[float, ...]
    co2_t_per_fuel_t: float = 0.0
    # A start is of the last category whose `start_after_h` is at most the hours off, else of the first.
    start_after_h: tuple[int, ...] = (0,)
    start_cost: tuple[float, ...] = (0.0,)
    start_fuel_t: tuple[float, ...] = (0.0,)
    shutdown_cost: float = 0.0
    shutdown_fuel_t: float = 0.0
    ramp_up_mw_per_h: float = inf
    ramp_down_mw_per_h: float = inf
    start_limit_mw: float = inf
    shutdown_limit_mw: float = inf
    min_up_h: int = 1
    min_down_h: int = 1
    # On exactly when available, whatever its minimum times.
    must_run: bool = False
    # Implies must-run. Such a unit has no ramp, start or shutdown limit and holds no reserve.
    fixed_output_mw: float | None = None
    chp: Chp | None = None
    bus: int | None = None
    terms: tuple[UnitTerm, ...] = ()
    keeps_day_ahead: bool = False
    # Its fuel's row in `FuelPrices`. The costs above then leave the fuel out.
    fuel_price_row: int | None = None
    # Its row in `System.unit_limit_mw`: a limit on its steam or, if it is scheduled, its power, as for a fixed output.
    limit_row: int | None = None
    is_scheduled: bool = False
    # Hours on (positive) or off (negative) before the first hour. None: the first hour is free, with no start or
    # stop in it, and counts as having lasted for ever.
    initial_status_h: int | None = field(default=None, compare=False)
    # None: no ramp or shutdown limit into the first hour.
    initial_power_mw: float | None = field(default=None, compare=False)

    def counts_for(self, quantity: str) -> bool:
        return any(term.quantity == quantity for term in self.terms)

    @property
    def min_mw(self) -> float:
        return self.points_mw[0]

    @property
    def max_mw(self) -> float:
        return self.points_mw[-1]
