"""Operating limits: each a bound on a sum of other quantities, in every hour or over a month or year.

A limit has a level, as a hydro budget does: the bound so far less the sum so far, which must not be negative as its
period closes. The plan then shares a long period's allowance among its months and days.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import ClassVar, Literal

import numpy as np

from cos_solver.algebra import Linear
from cos_solver.arrays import Bools, Floats
from cos_solver.components.holder import Holder, penalty_of, value_of
from cos_solver.components.network import Network


@dataclass(frozen=True)
class Term:
    """Of anything but a thermal unit, which carries its own."""

    result: str
    item: int
    factor: float


@dataclass(frozen=True)
class Limit:
    name: str
    sense: Literal["at_most", "at_least"]
    period: Literal["hour", "month", "year"] = "hour"
    terms: tuple[Term, ...] = ()
    # What a MW of its members typically adds to the sum. Its level, price and shortfall are in those MW.
    per_mw: float = 1.0
    members_mw: float = 1.0  # their size together
    # Its factors on headroom and footroom, by which a forecast's error releases it.
    up_factor: float = 0.0
    down_factor: float = 0.0
    final_mwh: None = None


@dataclass(frozen=True)
class Limits(Holder[Limit]):
    bound: Floats  # what each hour adds to it, less any terms that the solver does not know
    is_active: Floats
    is_closing: Floats  # whether the hour is the last of a period

    stem, key, level = "limit", "name", "allowance_mwh"
    shortfalls: ClassVar = {"limit_missed_mwh": "its bound"}
    results = (level, "unused_mwh", value_of(level), penalty_of(level), *shortfalls)

    @property
    def is_planned(self) -> Bools:
        return ~self._is("hour")

    @property
    def is_carried(self) -> Bools:
        return self._is("year")

    @property
    def capacity_mwh(self) -> Floats:
        return np.full(len(self), inf)

    @property
    def kept_share(self) -> Floats:
        return np.ones((len(self), 1))

    def _is(self, period: str) -> Bools:
        return np.array([limit.period == period for limit in self.items], dtype=bool)

    def opening(self) -> dict[str, Floats]:
        return {self.level: np.zeros(len(self))}

    def add_to(self, network: Network) -> None:
        """Its terms may be of any other kind, so all is left to `close`."""

    def close(self, network: Network) -> None:
        periods, hours = network.periods, network.hours
        is_active = periods.throughout(self.is_active > 0)
        closes = (periods.peak(self.is_closing) > 0) | ~is_active | (self._is("month")[:, None] & network.ends_month)
        sign = np.array([[1 if limit.sense == "at_most" else -1] for limit in self.items])
        gain_mw = (periods.mean(self.bound) - self._sum(network)) * (sign * is_active / self.each("per_mw"))
        price = network.prices.limit_shortfall / hours
        missed = network.shortfall("limit_missed_mwh", self, price, np.where(closes & is_active, inf, 0))
        unused = self._unused(network, closes)
        first = network.earlier(self.level, 0, np.where(self.is_planned[:, None], inf, 0))
        widest_mwh = np.where(closes, 0, inf)
        level = self.hold(network, -widest_mwh, widest_mwh, first, gain_mw + (missed - unused) / hours)
        network.report(unused_mwh=unused)
        if (aim := network.aims.get(self.level)) and periods.whole:
            # An allowance need not be used up, and a seam may spend what its month left unused.
            is_steered = ~np.isnan(aim.level_mwh) & self.is_planned[:, None]
            spare_mwh = np.nan_to_num(aim.level_mwh - aim.least_mwh, posinf=0)
            level += network.variables(self, np.where(is_steered, -inf, 0), np.where(is_steered, spare_mwh, 0))
        self.steer(network, level, self.each("members_mw"))

    def _sum(self, network: Network) -> Linear:
        by_result = defaultdict(list)
        for position, limit in enumerate(self.items):
            for term in limit.terms:
                by_result[term.result].append((position, term.item, term.factor))
        for result, terms in by_result.items():
            limits, items, factors = map(np.array, zip(*terms, strict=True))
            network.limited.add(limits, network.expression(result)[items] * factors[:, None])
        return network.total(network.limited, self)

    def _unused(self, network: Network, closes: Bools) -> Linear:
        """A plan spreads it evenly, so that every day may differ a little from the plan at no cost."""
        if network.periods.whole:
            return network.variables(self, upper=np.where(closes, inf, 0))
        rate_mw = network.variables(self)
        ends = closes | (aim.is_firm if (aim := network.aims.get(self.level)) else False)
        network.lp.require((rate_mw[:, 1:] - rate_mw[:, :-1])[~ends[:, :-1]], 0, 0)
        return rate_mw * network.hours

    def floor_mwh(self, due_mwh: Floats, ends_month: Bools) -> Floats:
        return np.full((len(self), due_mwh.shape[1] + 1), -inf)

    def leeway_mwh(self, rest: Mapping[str, Floats], reaches_end: bool) -> tuple[Floats, Floats]:
        """A year's lack can be made up in a later month, and a limit that is missed anyway can be missed by more."""
        closing = self._next_closing(rest)
        is_open = ~closing.any(axis=1) | ~self.is_planned | ((rest["limit_missed_mwh"] * closing).sum(axis=1) > 0)
        return np.where(is_open, inf, (rest["unused_mwh"] * closing).sum(axis=1)), np.full(len(self), inf)

    def carried_on(
        self, rest: Mapping[str, Floats], extra_mwh: Floats, ends_month: Bools, reaches_end: bool
    ) -> dict[str, Floats]:
        closing, extra_mwh = self._next_closing(rest), extra_mwh[:, None]
        left_mwh = rest["unused_mwh"] - rest["limit_missed_mwh"] + extra_mwh * closing
        level_mwh = rest[self.level] + extra_mwh * (closing.cumsum(axis=1) == 0)
        return {self.level: level_mwh, "unused_mwh": left_mwh.clip(0), "limit_missed_mwh": (-left_mwh).clip(0)}

    def _next_closing(self, rest: Mapping[str, Floats]) -> Bools:
        """By limit and hour of `rest`, which ends with the last of this component's hours."""
        shape = rest[self.level].shape
        closing = self.is_closing[:, -shape[1] :].reshape(shape) > 0
        return closing & (closing.cumsum(axis=1) == 1)
