"""One window as the components see it: where they put their equations, and the balances that they share."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass, field

import numpy as np

from cos_solver.algebra import Builder, Linear, Numbers, Rows
from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.options import Objective, Penalties
from cos_solver.periods import Periods

# Breaks ties between equal optima: no needless flow off a schedule, cycling of a store, or water at a trough.
NUDGE_PER_MWH = 0.001


@dataclass(frozen=True)
class HydroPlan:
    """By plant and hour of a window."""

    planned_mw: Floats
    # What later hours of the same month could give up and still keep their minimum.
    spare_later_mwh: Floats
    ends_budget: Bools  # by hour
    net_load_mw: Floats


class Balance:
    """A sum for each zone or city, and period."""

    def __init__(self) -> None:
        self.terms: list[tuple[Ints, Linear]] = []
        self.rows = Rows(np.zeros((0, 0), dtype=np.int64))

    def add(self, places: Ints, term: Linear | Floats) -> None:
        """Each item's term goes to its place. One whose place is -1 goes nowhere."""
        self.terms.append((places[places >= 0], Linear.of(term)[places >= 0]))


@dataclass
class Network:
    periods: Periods
    objective: Objective
    penalties: Penalties
    # The results of the hour before, by name and item; NaN where any value will do.
    before: Mapping[str, Floats]
    # The look-ahead may always fall short, at a price. The kept hours may only once they are proved infeasible.
    may_fall_short: bool
    zone_of_city: Ints
    chp_capacity_mw: Floats  # by city and hour: the heat that its available units could give
    hydro: HydroPlan
    # Where a seam must end: the period, and each store's level after it.
    target_levels: tuple[int, Floats] | None = None

    lp: Builder = field(default_factory=Builder)
    power: Balance = field(default_factory=Balance)
    reserve_up: Balance = field(default_factory=Balance)
    reserve_down: Balance = field(default_factory=Balance)
    heat: Balance = field(default_factory=Balance)
    costs: list[Linear] = field(default_factory=list)
    results: dict[str, Linear | Rows] = field(default_factory=dict)
    shortfalls: dict[str, Ints] = field(default_factory=dict)
    # By zone: what firm capacity must serve in each hour, and how much more than scheduled ties could bring.
    firm_load_mw: Floats = field(init=False)
    import_room_mw: Floats = field(init=False)

    @property
    def hours(self) -> Floats:
        """Of each period."""
        return np.array(self.periods.durations_h, dtype=float)

    def variables(self, items: Sized, lower: Numbers = 0.0, upper: Numbers = np.inf) -> Linear:
        return self.lp.variables((len(items), len(self.periods)), lower, upper)

    def shortfall(self, name: str, items: Sized, price_per_mwh: float) -> Linear:
        is_allowed = self.may_fall_short | (np.arange(len(self.periods)) >= self.periods.kept)
        short_mw = self.variables(items, upper=np.where(is_allowed, np.inf, 0))
        self.pay(price_per_mwh, short_mw)
        self.shortfalls[name] = short_mw.columns
        self.report(**{name: short_mw * self.may_fall_short})
        return short_mw

    def settle(self, balance: Balance, places: Sized, lower: Numbers, upper: Numbers) -> Rows:
        """Makes a balance into constraints, which the clusters of units then join."""
        balance.rows = self.lp.rows((len(places), len(self.periods)), lower, upper)
        for at, term in balance.terms:
            self.lp.add(balance.rows.positions[at], term)
        return balance.rows

    def pay(self, price_per_mwh: Numbers, power_mw: Linear) -> None:
        self.costs.append(power_mw * self.hours * price_per_mwh)

    def report(self, **results: Linear | Rows) -> None:
        self.results.update(results)
