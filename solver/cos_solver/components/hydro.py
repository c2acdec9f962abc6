"""Hydro plants."""

from dataclasses import dataclass
from math import inf

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import NUDGE_PER_MWH, Network


@dataclass(frozen=True)
class HydroPlant:
    name: str
    zone: int
    holds_reserve: bool = True


@dataclass(frozen=True)
class Hydro(Component[HydroPlant]):
    # Output over a month's simulated hours is at most the inflow over them; the rest is spilled.
    inflow_mw: Floats
    min_mw: Floats
    max_mw: Floats

    stem, key = "hydro", "plant"
    results = ("hydro_mw",)

    def add_to(self, network: Network) -> None:
        periods, plan, zone = network.periods, network.hydro, self.positions("zone")
        min_mw, max_mw = periods.mean(self.min_mw), periods.mean(self.max_mw)
        output = network.variables(self, min_mw, max_mw)
        network.power.add(zone, output)
        network.reserve_up.add(zone, self.each("holds_reserve") * (max_mw - output))
        network.reserve_down.add(zone, self.each("holds_reserve") * (output - min_mw))
        network.report(hydro_mw=output)
        # Where the cost is the same, as while wind is curtailed, water runs at the peaks of net load.
        below_peak = periods.mean(plan.net_load_mw).max(axis=1, keepdims=True) - periods.mean(plan.net_load_mw)
        network.costs.append(
            output * (NUDGE_PER_MWH * (below_peak / (below_peak.max(axis=1, keepdims=True) + 1)) * network.hours)
        )

        # `saved` is the energy held back from the plan so far. It returns to zero as a budget ends.
        is_last = np.arange(len(periods)) == len(periods) - 1
        settles = ~periods.throughout(~plan.ends_budget) | is_last
        spare_mwh = plan.spare_later_mwh[:, periods.starts_h + periods.durations_h - 1]
        can_move = (max_mw > min_mw).any(axis=1, keepdims=True)
        saves = can_move & ~settles
        saved = network.variables(self, np.where(saves, -spare_mwh, 0), np.where(saves, inf, 0))
        spilled = network.variables(self, upper=np.where(can_move & settles, inf, 0))
        borrowed = network.variables(self, upper=np.where(can_move & is_last, spare_mwh, 0))
        held_back = network.hours * (periods.mean(plan.planned_mw) - output)
        network.lp.require(saved - saved.previous(0) - held_back + spilled - borrowed, 0, 0)
        network.costs.append(network.penalties.hydro_spill_per_mwh * spilled)
        # Water planned for later in the month is dearer than any unit, and cheaper than any shortfall.
        network.costs.append(network.penalties.reserve_shortfall_per_mwh / 2 * borrowed)
