"""Hydro plants, with a reservoir or with a budget for each month.

Both have a level: the inflow so far less what has been used or spilled. A reservoir's stays within its size. A budget's
may be negative, which is to use water that comes later in the month, and is zero as the month ends.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from cos_solver.algebra import Linear
from cos_solver.arrays import Bools, Floats
from cos_solver.components.holder import Holder, reachable_from_mwh
from cos_solver.components.network import Network, Rule

# Changes of output, so that one large step is worse than several small: a share of the highest output, and its weight.
_STEPS = ((0.02, 1), (0.08, 2), (inf, 4))
_EARLY_SPILL_PER_H = 1e-3


@dataclass(frozen=True)
class HydroPlant:
    name: str
    zone: int
    holds_reserve: bool = True
    must_take: bool = False
    ramp_mw_per_h: float = inf
    reservoir_mwh: float | None = None
    initial_mwh: float = 0.0
    final_mwh: float | None = None
    capacity_mw: float = inf  # `max_mw` is what limits it
    bus: int | None = None


@dataclass(frozen=True)
class Hydro(Holder[HydroPlant]):
    inflow_mw: Floats
    min_mw: Floats
    max_mw: Floats

    stem, key, level = "hydro", "plant", "water_mwh"
    shortfalls: ClassVar = {
        "hydro_below_min_mw": "minimum output (the reservoir is empty)",
        "hydro_over_ramp_mw": "ramp",
        "water_below_final_mwh": "final level",
    }
    results = ("hydro_mw", "water_mwh", "spill_mwh", *shortfalls)

    @property
    def is_carried(self) -> Bools:
        return self.each("reservoir_mwh")[:, 0] >= 0

    @property
    def is_planned(self) -> Bools:
        return self.each("must_take")[:, 0] == 0

    @property
    def capacity_mwh(self) -> Floats:
        return np.where(self.is_carried, self.each("reservoir_mwh")[:, 0], inf)

    @property
    def kept_share(self) -> Floats:
        return np.ones((len(self), 1))

    @property
    def _is_budget(self) -> Bools:
        return ~self.is_carried[:, None]

    def opening(self) -> dict[str, Floats]:
        return {self.level: self.each("initial_mwh")[:, 0], "hydro_mw": np.full(len(self), np.nan)}

    def add_to(self, network: Network) -> None:
        periods, zone, prices = network.periods, self.positions("zone"), network.prices
        min_mw, max_mw = periods.mean(self.min_mw), periods.mean(self.max_mw)
        within_range = network.variables(self, min_mw, max_mw)
        output = within_range - network.shortfall(
            "hydro_below_min_mw", self, prices.broken_limit, min_mw * ~self._is_budget
        )
        headroom, footroom = (self.each("holds_reserve") * room for room in (max_mw - output, within_range - min_mw))
        network.power.add(self.nodes(network), output)
        network.reserve_up.add(zone, headroom)
        network.reserve_down.add(zone, footroom)
        network.report(hydro_mw=output, hydro_headroom_mw=headroom, hydro_footroom_mw=footroom)
        if network.after:
            network.lp.require(output[:, -1] - network.after["hydro_mw"], 0, 0)
        self._water(network, output)
        self._changes(network, output)

    def _water(self, network: Network, output: Linear) -> None:
        inflow_mw, hours = network.periods.mean(self.inflow_mw), network.hours
        closes = self._is_budget & (network.ends_month | (self.each("must_take") > 0))
        spill = network.variables(self, upper=np.where(closes | ~self._is_budget, inf, 0))
        network.penalties.append(network.prices.hydro_spill * spill)
        network.dislikes[Rule.STEADY].append(_EARLY_SPILL_PER_H * hours[::-1].cumsum()[::-1] * spill)
        network.shares[Rule.SPILL_PRO_RATA].append((spill.columns, closes * (inflow_mw @ hours)[:, None]))
        network.report(spill_mwh=spill)

        # A budget's minimum output never gives way, so the water for it must be left.
        floor_mwh = aim.floor_mwh if (aim := network.aims.get(self.level)) else -inf
        lowest_mwh = np.where(self._is_budget & ~closes, floor_mwh, 0)
        highest_mwh = np.where(closes, 0, self.capacity_mwh[:, None])
        ample_mwh = np.where(self.is_carried, self.capacity_mwh, self.max_mw.sum(axis=1))
        first = network.earlier(self.level, 0, ample_mwh[:, None])
        level = self.hold(network, lowest_mwh, highest_mwh, first, inflow_mw - output - spill / hours)
        self.steer(network, level, self.max_mw.max(axis=1, keepdims=True), network.prices.hydro_spill * self._is_budget)
        self.finish(network, level + self.missed_final(network, "water_below_final_mwh"))

    def _changes(self, network: Network, output: Linear) -> None:
        ramp_mw_per_h, top_mw = self.each("ramp_mw_per_h"), self.max_mw.max(axis=1, keepdims=True)
        change = output - output.previous(network.earlier("hydro_mw", 0, top_mw))
        apart_h = (network.hours + np.append(1, network.hours[:-1])) / 2
        has_ramp = ramp_mw_per_h < inf
        may_break = has_ramp & ~(network.is_last & bool(network.after))  # The step into a seam's target is real.
        excess = network.shortfall("hydro_over_ramp_mw", self, network.prices.broken_limit, np.where(may_break, inf, 0))
        for rise in (change, -change):
            network.lp.require((rise - excess)[has_ramp[:, 0]], upper=(ramp_mw_per_h * apart_h)[has_ramp[:, 0]])
        if not network.breaks_ties:
            return
        moves = (self.max_mw > self.min_mw).any(axis=1)
        unexplained = change[moves]
        for share, weight in _STEPS:
            up, down = (network.variables(top_mw[moves], upper=share * top_mw[moves] * apart_h) for _ in range(2))
            network.dislikes[Rule.STEADY].append(weight * (up + down))
            unexplained += down - up
        network.lp.require(unexplained, 0, 0)

    def floor_mwh(self, due_mwh: Floats, ends_month: Bools) -> Floats:
        due_mwh = np.where(self._is_budget & ends_month, 0, due_mwh)
        lowest_mwh = np.where(self.is_carried, 0, -inf)
        return reachable_from_mwh(due_mwh, self.inflow_mw - self.min_mw, self.kept_share, lowest_mwh)

    def leeway_mwh(self, rest: Mapping[str, Floats], reaches_end: bool) -> tuple[Floats, Floats]:
        return np.where(self.is_carried & (not reaches_end), rest[self.level].min(axis=1), 0), np.full(len(self), inf)

    def carried_on(
        self, rest: Mapping[str, Floats], extra_mwh: Floats, ends_month: Bools, reaches_end: bool
    ) -> dict[str, Floats]:
        """Extra water is spilled where it does not fit, and any that is missing is taken from what was spilled."""
        level_mwh, spill_mwh = rest[self.level].copy(), rest["spill_mwh"].copy()
        room_mwh = np.where(self._is_budget & ends_month, 0, self.capacity_mwh[:, None] - level_mwh)
        room_mwh[:, -1] = np.where(reaches_end, 0, room_mwh[:, -1])
        for hour in range(level_mwh.shape[1]):
            spilled_mwh = (extra_mwh - room_mwh[:, hour]).clip(0) + np.clip(extra_mwh, -spill_mwh[:, hour], 0)
            spill_mwh[:, hour] += spilled_mwh
            extra_mwh = extra_mwh - spilled_mwh
            level_mwh[:, hour] += extra_mwh
        return {self.level: level_mwh, "spill_mwh": spill_mwh}
