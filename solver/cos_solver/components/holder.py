"""What reservoirs and stores share: a level, and what it is worth to leave it high or low."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cos_solver.algebra import Linear, Numbers
from cos_solver.arrays import Bools, Floats
from cos_solver.components.component import Component, Item
from cos_solver.components.network import Network, Rule
from cos_solver.prices import TYPICAL_PER_MWH

# The plan's value holds only near its level. Each band: its width in hours of full output, and the share by which a MWh
# in it is worth more (below the level) or less (above). Below the last, a MWh is dearer than any unit.
BANDS_BELOW = ((3.0, 0.02), (9.0, 0.2))
BANDS_ABOVE = ((3, 0.02), (21, 0.2), (np.inf, 0.5))
_ABOVE_FIRM_PER_MWH = 0.02 * TYPICAL_PER_MWH
# Beside a step of 1 MW in hydro output.
_OFF_PLAN = 1.0


@dataclass(frozen=True)
class Holder(Component[Item]):
    """Its items have `initial_mwh` and `final_mwh`. Arrays of one column are by item."""

    level: ClassVar[str]  # the result that holds the level at the end of each hour

    @property
    @abstractmethod
    def is_carried(self) -> Bools:
        """By item: whether its level passes from one month to the next."""

    @property
    def is_planned(self) -> Bools:
        """By item: whether its level is for the plan to steer."""
        return np.ones(len(self), dtype=bool)

    @property
    def is_lasting(self) -> Bools:
        """By item: whether what one month leaves matters far into the next."""
        return self.is_carried

    @property
    @abstractmethod
    def capacity_mwh(self) -> Floats:
        """By item: the highest level."""

    @property
    @abstractmethod
    def kept_share(self) -> Floats:
        """What is left of the level after an hour."""

    @abstractmethod
    def floor_mwh(self, due_mwh: Floats, ends_month: Bools) -> Floats:
        """The least level before the first hour, and after each, that can reach those in `due_mwh` (NaN: none)."""

    @abstractmethod
    def leeway_mwh(self, rest: Mapping[str, Floats], reaches_end: bool) -> tuple[Floats, Floats]:
        """By item: how much lower, and how much higher, the level could be before `rest` with its output unchanged."""

    @abstractmethod
    def carried_on(
        self, rest: Mapping[str, Floats], extra_mwh: Floats, ends_month: Bools, reaches_end: bool
    ) -> dict[str, Floats]:
        """The results in `rest` that change if it begins `extra_mwh` higher."""

    def hold(
        self, network: Network, lowest_mwh: Numbers, highest_mwh: Numbers, first: Linear, gain_mw: Linear
    ) -> Linear:
        """The level after each period. Its duals are reported as the worth of a MWh."""
        if aim := network.aims.get(self.level):
            lowest_mwh, highest_mwh = np.fmax(lowest_mwh, aim.least_mwh), np.fmin(highest_mwh, aim.most_mwh)
        level = network.variables(self, lowest_mwh, highest_mwh)
        kept_share = self.kept_share**network.hours
        # What is gained early in a block has begun to leak by its end.
        with np.errstate(invalid="ignore"):
            gain_h = np.where(self.kept_share < 1, (1 - kept_share) / (1 - self.kept_share), network.hours)
        rows = network.lp.require(kept_share * level.previous(first) + gain_h * gain_mw - level, 0, 0)
        network.results[self.level] = level
        network.results |= {value_of(self.level): rows, penalty_of(self.level): rows.penalty_part}
        return level

    def steer(self, network: Network, level: Linear, power_mw: Floats, excess_penalty: Numbers = 0.0) -> None:
        """Prices a level that misses its aim. `excess_penalty` is for what is left above a firm one."""
        aim, prices = network.aims.get(self.level), network.prices
        if aim is None:
            return
        at = ~np.isnan(aim.level_mwh) & self.is_planned[:, None]
        planned_mwh, is_firm = aim.level_mwh[at], aim.is_firm[at]
        value, penalty = aim.value_per_mwh[at], aim.penalty_per_mwh[at]
        power_mw, excess_penalty = (np.broadcast_to(each, at.shape)[at] for each in (power_mw, excess_penalty))
        missed = level[at] - planned_mwh

        def band(sign: int, width_mwh: Numbers, markup: float, surcharge: Numbers = 0.0) -> Linear:
            """Below the aim if `sign` is 1, and above it if -1."""
            part, factor = network.lp.variables(planned_mwh.shape, upper=width_mwh), sign + markup * np.sign(value)
            network.costs.append(part * factor * (value - penalty))
            network.penalties.append(part * (factor * penalty + surcharge))
            network.dislikes[Rule.STEADY].append(_OFF_PLAN * part)
            return sign * part

        room_mwh = np.where(is_firm, 0, (planned_mwh - aim.floor_mwh[at]).clip(0))
        for width_h, markup in BANDS_BELOW:
            width_mwh = np.minimum(width_h * power_mw, room_mwh)
            missed, room_mwh = missed + band(1, width_mwh, markup), room_mwh - width_mwh
        missed += band(1, np.inf, markup, prices.missed_level)
        for width_h, markup in BANDS_ABOVE:
            missed += band(-1, np.where(is_firm, 0, width_h * np.maximum(power_mw, 1e-9)), markup)
        missed += band(-1, np.where(is_firm, np.inf, 0), 0, excess_penalty + _ABOVE_FIRM_PER_MWH)
        network.lp.require(missed, 0, 0)

    def is_due(self, network: Network) -> Bools:
        """By item and period: whether the level must be the final one."""
        return ~np.isnan(self.each("final_mwh")) & network.is_last & network.reaches_end

    def missed_final(self, network: Network, name: str) -> Linear:
        most_mwh = np.where(self.is_due(network), np.inf, 0)
        return network.shortfall(name, self, network.prices.missed_level / network.hours, most_mwh)

    def finish(self, network: Network, level: Linear) -> None:
        network.lp.require((level - np.nan_to_num(self.each("final_mwh")))[self.is_due(network)], 0, 0)


def value_of(level: str) -> str:
    return f"{level}_value"


def penalty_of(level: str) -> str:
    return f"{level}_penalty"


def reachable_from_mwh(due_mwh: Floats, gain_mw: Floats, kept_share: Floats, lowest_mwh: Floats) -> Floats:
    """As `Holder.floor_mwh`, given the most that can be gained in each hour."""
    floor_mwh = np.empty_like(due_mwh)
    needed_mwh, kept = lowest_mwh, np.maximum(kept_share[:, 0], 1e-3)
    for hour in reversed(range(due_mwh.shape[1])):
        floor_mwh[:, hour] = np.where(np.isnan(due_mwh[:, hour]), needed_mwh, due_mwh[:, hour])
        needed_mwh = np.clip((floor_mwh[:, hour] - gain_mw[:, hour]) / kept, lowest_mwh, 1e15)
    return np.column_stack([needed_mwh, floor_mwh])
