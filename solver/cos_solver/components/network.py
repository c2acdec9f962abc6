"""One window as the components see it: where they put their equations, and the balances that they share."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from cos_solver.algebra import Builder, Linear, Numbers, Rows
from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.cuts import Priced, Watch
from cos_solver.fuel_prices import FuelPrices
from cos_solver.periods import Periods
from cos_solver.prices import Prices


class Rule(IntEnum):
    """What decides between schedules of equal cost, in this order."""

    LEAST_CURTAILMENT = 1
    SPILL_PRO_RATA = 2
    STEADY = 3  # idle stores, smooth hydro, ties on their schedules
    CURTAILMENT_PRO_RATA = 4
    LEAST_FLOW = 5


@dataclass(frozen=True)
class Aim:
    """What one kind's levels should be as periods end. Arrays are by item and period."""

    level_mwh: Floats  # NaN where there is no aim
    # A firm level is one that another month starts from. Any other may be traded against `value_per_mwh`.
    is_firm: Bools
    value_per_mwh: Floats
    penalty_per_mwh: Floats  # the part of that value that is penalties
    floor_mwh: Floats  # from below this, a later level cannot be reached in time
    least_mwh: Floats
    most_mwh: Floats


class Balance:
    """A sum for each place, such as a zone or city, and period."""

    def __init__(self) -> None:
        self.terms: list[tuple[Ints, Linear]] = []
        self.rows = Rows(np.zeros((0, 0), dtype=np.int64))

    def add(self, places: Ints, term: Linear | Floats) -> None:
        """Each item's term goes to its place. One whose place is -1 goes nowhere."""
        self.terms.append((places[places >= 0], Linear.of(term)[places >= 0]))


@dataclass
class Network:
    periods: Periods
    prices: Prices
    fuel_prices: FuelPrices
    # The results of the hour before, by name and item; NaN where any value will do.
    before: Mapping[str, Floats]
    # Results that the last period must repeat, as a seam's does.
    after: Mapping[str, Floats]
    aims: Mapping[str, Aim]  # by the name of the level
    ends_month: Bools  # by period
    reaches_end: bool  # of the whole case
    # The look-ahead may always fall short, at a price. The kept hours may only once they are proved infeasible.
    may_fall_short: bool
    zone_of_city: Ints
    chp_capacity_mw: Floats  # by city and hour: the heat that its available units could give
    # Whether the rules for equal costs will be applied. The variables that only they need are left out otherwise.
    breaks_ties: bool
    # Whether a block of the look-ahead minds its lowest hour too, and counts only on what neighbours could spare.
    sees_extremes: bool
    # By store and period: 1 to charge only, 0 to discharge only, NaN for the search to choose. None leaves it open.
    directions: Floats | None
    kinds: Mapping[str, Any]  # all the components, by the name of their kind
    has_buses: Bools  # by zone
    is_secure: bool  # against any one AC outage
    # By farm and period: the share that was ordered off the day before.
    ordered_off_share: Floats | None

    lp: Builder = field(default_factory=Builder)
    power: Balance = field(default_factory=Balance)  # by node: the zones, and then the buses
    reserve_up: Balance = field(default_factory=Balance)
    reserve_down: Balance = field(default_factory=Balance)
    # By zone: how much more could be given or taken in a block's extreme hours, besides by reserve.
    intake_room: Balance = field(default_factory=Balance)
    supply_room: Balance = field(default_factory=Balance)
    heat: Balance = field(default_factory=Balance)
    limited: Balance = field(default_factory=Balance)  # by operating limit
    costs: list[Linear] = field(default_factory=list)
    penalties: list[Linear] = field(default_factory=list)
    # By rule: amounts to keep small, and amounts to share in each period in proportion to their sizes.
    dislikes: dict[Rule, list[Linear]] = field(default_factory=lambda: defaultdict(list))
    shares: dict[Rule, list[tuple[Ints, Floats]]] = field(default_factory=lambda: defaultdict(list))
    results: dict[str, Linear | Rows] = field(default_factory=dict)
    # Results that are worked out from the others, and from the prices of the rows that `watch` added.
    finishers: list[Callable[[dict[str, Floats], Priced], None]] = field(default_factory=list)
    watch: Watch | None = None
    shortfalls: dict[str, Ints] = field(default_factory=dict)
    switches: Ints = field(default_factory=lambda: np.zeros((0, 0), dtype=np.int64))  # the columns of `directions`
    # By zone: what firm capacity must serve in each hour, and how much more than scheduled ties could bring.
    firm_load_mw: Floats = field(init=False)
    import_room_mw: Floats = field(init=False)
    scheduled_import_mw: Floats = field(init=False)  # by zone and hour

    @property
    def hours(self) -> Floats:
        """Of each period."""
        return np.array(self.periods.durations_h, dtype=float)

    @property
    def is_last(self) -> Bools:
        return np.arange(len(self.periods)) == len(self.periods) - 1

    def nodes(self, zones: Ints, buses: Ints) -> Ints:
        return np.where(buses >= 0, len(self.has_buses) + buses, zones)

    def expression(self, result: str) -> Linear:
        found = self.results[result]
        assert isinstance(found, Linear)
        return found

    def variables(self, items: Sized, lower: Numbers = 0.0, upper: Numbers = np.inf) -> Linear:
        return self.lp.variables((len(items), len(self.periods)), lower, upper)

    def earlier(self, name: str, lower: Numbers, upper: Numbers) -> Linear:
        """A result in the hour before, as a column. Where it is not known, it is free within the bounds."""
        known = self.before[name][:, None]
        is_free = np.isnan(known)
        return self.lp.variables(known.shape, np.where(is_free, lower, known), np.where(is_free, upper, known))

    def shortfall(self, name: str, items: Sized, price_per_mwh: Numbers, most: Numbers = np.inf) -> Linear:
        is_allowed = self.may_fall_short | (np.arange(len(self.periods)) >= self.periods.kept)
        short = self.variables(items, upper=np.where(is_allowed, most, 0))
        self.penalise(price_per_mwh, short)
        self.shortfalls[name] = short.columns
        self.report(**{name: short * self.may_fall_short})
        return short

    def settle(self, balance: Balance, places: Sized, lower: Numbers, upper: Numbers) -> Rows:
        """Makes a balance into constraints, which the clusters of units then join."""
        balance.rows = self.lp.rows((len(places), len(self.periods)), lower, upper)
        for at, term in balance.terms:
            self.lp.add(balance.rows.positions[at], term)
        return balance.rows

    def total(self, balance: Balance, places: Sized) -> Linear:
        return self.lp.sums(self.settle(balance, places, -np.inf, np.inf).positions)

    def apportion(self, whole: Linear, parts: Linear, zones: Ints, where: Bools) -> None:
        """Makes the parts in each zone add up to its whole, in the zones and periods given."""
        balance = Balance()
        balance.add(np.arange(len(self.has_buses)), -whole)
        balance.add(zones, parts)
        self.settle(balance, self.has_buses, np.where(where, 0, -np.inf), np.where(where, 0, np.inf))

    def move(self, power_mw: Linear | Floats, from_nodes: Ints, to_nodes: Ints) -> None:
        self.power.add(from_nodes, -power_mw)
        self.power.add(to_nodes, power_mw)

    def pay(self, price_per_mwh: Numbers, power_mw: Linear) -> None:
        self.costs.append(power_mw * self.hours * price_per_mwh)

    def penalise(self, price_per_mwh: Numbers, power_mw: Linear) -> None:
        self.penalties.append(power_mw * self.hours * price_per_mwh)

    def report(self, **results: Linear | Rows) -> None:
        self.results.update(results)
