"""Loads that choose their hours: for a value, or to take an energy that is due each day.

What a load hands from hour to hour is how far it is ahead of an even pace through its day. That is zero at midnight
and wherever a solve begins, so a part of a day owes its share.
"""

from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from cos_solver.algebra import Linear
from cos_solver.arrays import Floats, Ints
from cos_solver.components.component import Component
from cos_solver.components.network import Network


@dataclass(frozen=True)
class FlexibleLoad:
    name: str
    zone: int
    max_mw: float
    value_per_mwh: float | None = None  # With none, it takes no more than is due.
    daily_mwh: float = 0.0
    bus: int | None = None
    holds_reserve: bool = False


@dataclass(frozen=True)
class FlexibleLoads(Component[FlexibleLoad]):
    hours_left: Floats  # after each hour, until its day or the case ends

    stem, key = "flexible_load", "load"
    shortfalls: ClassVar = {"daily_shortfall_mwh": "daily energy"}
    results = ("flexible_mw", "ahead_mwh", *shortfalls)

    def opening(self) -> dict[str, Floats]:
        return {"ahead_mwh": np.zeros(len(self))}

    def add_to(self, network: Network) -> None:
        power = network.variables(self, upper=self.each("max_mw"))
        network.power.add(self.nodes(network), -power)
        network.intake_room.add(self.positions("zone"), self.each("max_mw") - power)
        network.reserve_up.add(np.where(self.each("holds_reserve")[:, 0] > 0, self.positions("zone"), -1), power)
        network.pay(-network.prices.objective.per_money * np.nan_to_num(self.each("value_per_mwh")), power)
        network.report(flexible_mw=power)
        self._daily_energy(network, power)

    def _daily_energy(self, network: Network, power: Linear) -> None:
        """A block of the look-ahead may span midnight, so the days are counted in pieces: periods, cut there."""
        lp, periods, max_mw, daily_mwh = network.lp, network.periods, self.each("max_mw"), self.each("daily_mwh")
        last_hours = np.union1d(periods.last_hours, np.flatnonzero(self.hours_left[0] == 0))
        period, length_h = np.searchsorted(periods.last_hours, last_hours), np.diff(last_hours, prepend=-1)
        left_h, pace_mw, has_value = self.hours_left[:, last_hours], daily_mwh / 24, self.each("value_per_mwh") < inf
        # At the window's end, the rest of the day must be enough to catch up.
        is_due = (left_h == 0) | (last_hours == last_hours[-1])
        lowest_mwh = np.where(is_due, np.minimum(pace_mw - max_mw, 0) * left_h, -inf)
        ahead = lp.variables(left_h.shape, lowest_mwh, np.where(has_value & (left_h > 0), inf, pace_mw * left_h))
        taken = lp.variables(left_h.shape, upper=max_mw * length_h)
        beyond = lp.variables(left_h.shape, upper=np.where(has_value & (left_h == 0), inf, 0))
        lacking = lp.variables(left_h.shape, upper=is_due * daily_mwh)
        first = network.earlier("ahead_mwh", -daily_mwh, daily_mwh)
        lp.require(ahead.previous(first) + taken + lacking - beyond - pace_mw * length_h - ahead, 0, 0)

        shortfall = network.shortfall("daily_shortfall_mwh", self, network.prices.missed_level / network.hours)
        _add_up(network, taken, period, power * network.hours)
        _add_up(network, lacking, period, shortfall)
        network.report(ahead_mwh=ahead[:, np.searchsorted(last_hours, periods.last_hours)])


def _add_up(network: Network, pieces: Linear, period: Ints, total: Linear) -> None:
    network.lp.add(network.lp.require(-total, 0, 0).positions[:, period], pieces)
