"""The solver's input. Items refer to each other by position."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray

from cos_solver.arrays import Bools, Floats, Ints, no_rows
from cos_solver.components.branches import Branches
from cos_solver.components.buses import Buses
from cos_solver.components.cities import Cities
from cos_solver.components.component import Component
from cos_solver.components.farms import Farms
from cos_solver.components.flexible_loads import FlexibleLoads
from cos_solver.components.heaters import Heaters
from cos_solver.components.holder import Holder
from cos_solver.components.hydro import Hydro
from cos_solver.components.limits import Limits
from cos_solver.components.markets import Markets
from cos_solver.components.storage import Stores
from cos_solver.components.ties import Ties
from cos_solver.components.zones import Zones
from cos_solver.forecast import Forecast
from cos_solver.fuel_prices import FuelPrices
from cos_solver.options import Penalties
from cos_solver.units import Unit


@dataclass(frozen=True)
class System:
    """Consecutive hours of one scenario. Items are sorted by name, so the order of input rows cannot matter."""

    time: NDArray[np.datetime64]  # datetime64[h]
    units: tuple[Unit, ...]
    # An outage stops a unit whatever its ramp, shutdown limit and minimum up time. The stop is otherwise ordinary.
    unit_available: Bools
    # Each kind of component, named as its table is.
    zones: Zones
    ties: Ties
    hydro: Hydro
    cities: Cities
    heaters: Heaters
    storage: Stores
    markets: Markets = field(default_factory=Markets.none)
    flexible_loads: FlexibleLoads = field(default_factory=FlexibleLoads.none)
    farms: Farms = field(default_factory=Farms.none)
    branches: Branches = field(default_factory=Branches.none)
    buses: Buses = field(default_factory=Buses.none)
    limits: Limits = field(default_factory=Limits.none)  # last, as it counts the others
    forecast: Forecast | None = None
    is_secure: bool = False  # against any one AC outage
    fuel_prices: FuelPrices = field(default_factory=FuelPrices)
    # By `Unit.limit_row` and hour: the limit, and its fall from the hour before, by which a unit may outrun its ramp.
    unit_limit_mw: Floats = field(default_factory=no_rows)
    unit_limit_fall_mw: Floats = field(default_factory=no_rows)
    penalties: Penalties = field(default_factory=Penalties)
    co2_price_per_t: float = 0.0
    # Whether a unit's upward reserve must also fit its ramp, start and shutdown limits.
    reserve_within_ramp: bool = False
    # Whether its last hour is the case's, after which final levels are due.
    reaches_end: bool = True

    @property
    def hours(self) -> int:
        return len(self.time)

    @property
    def components(self) -> list[Component]:
        return [getattr(self, name) for name in KINDS]

    @property
    def holders(self) -> list[Holder]:
        return [each for each in self.components if isinstance(each, Holder)]

    @property
    def ends_month(self) -> Bools:
        """By hour. The case's last hour counts as one."""
        ends = (self.time + np.timedelta64(1, "h")).astype("datetime64[M]") != self.time.astype("datetime64[M]")
        ends[-1] |= self.reaches_end
        return ends

    def as_forecast(self, is_known: Bools | None = None) -> "System":
        """As it was expected, but for the hours that are known."""
        if self.forecast is None:
            return self
        is_known = np.zeros(self.hours, dtype=bool) if is_known is None else is_known
        return replace(self, forecast=None, **self.forecast.overtaken(self.zones, self.farms, self.limits, is_known))

    def hours_between(self, start: int, stop: int) -> "System":
        """Some of the hours, as views."""
        return replace(_sliced(self, slice(start, stop)), reaches_end=self.reaches_end and stop >= self.hours)

    def stitched(self, hours: Ints) -> "System":
        """Any of the hours, as if they followed each other from the first of them."""
        return replace(_sliced(self, hours), time=self.time[hours[0]] + np.arange(len(hours)))

    def between(self, start: int, stop: int) -> "System":
        """Some of the hours as a system of their own: the units' initial state holds for the first hour only."""
        part = self.hours_between(start, stop)
        if start == 0:
            return part
        free = tuple(
            unit if unit.initial_status_h is None else replace(unit, initial_status_h=None, initial_power_mw=None)
            for unit in self.units
        )
        return replace(part, units=free)


KINDS: dict[str, type[Component]] = {
    name: kind
    for name, kind in get_type_hints(System).items()
    if isinstance(kind, type) and issubclass(kind, Component)
}


def _sliced(record: Any, hours: slice | Ints) -> Any:
    changes = {}
    for name in (each.name for each in fields(record)):
        value = getattr(record, name)
        if isinstance(value, np.ndarray) and value.shape[-1]:
            changes[name] = value[..., hours]
        elif is_dataclass(value):
            changes[name] = _sliced(value, hours)
    return replace(record, **changes)
