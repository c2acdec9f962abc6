"""Stores of power in a zone, and of heat in a city."""

from dataclasses import dataclass
from math import inf

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import NUDGE_PER_MWH, Network


@dataclass(frozen=True)
class Storage:
    name: str
    zone: int | None
    city: int | None
    charge_mw: float
    discharge_mw: float
    energy_mwh: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    loss_share_per_h: float = 0.0
    initial_mwh: float = 0.0


@dataclass(frozen=True)
class Stores(Component[Storage]):
    stem = key = "storage"
    results = ("charge_mw", "discharge_mw", "level_mwh")  # the level is that at the end of the hour

    def opening(self) -> dict[str, Floats]:
        return {"level_mwh": self.each("initial_mwh")[:, 0]}

    def add_to(self, network: Network) -> None:
        zone, city, hours = self.positions("zone"), self.positions("city"), network.hours
        charge_mw, discharge_mw, energy_mwh = map(self.each, ("charge_mw", "discharge_mw", "energy_mwh"))
        charge_efficiency, discharge_efficiency = self.each("charge_efficiency"), self.each("discharge_efficiency")
        charge, discharge = network.variables(self, upper=charge_mw), network.variables(self, upper=discharge_mw)
        lowest_mwh, highest_mwh = np.zeros(charge.shape), np.broadcast_to(energy_mwh, charge.shape).copy()
        if network.target_levels:
            period, target_mwh = network.target_levels
            is_set = ~np.isnan(target_mwh)
            lowest_mwh[is_set, period] = highest_mwh[is_set, period] = target_mwh[is_set]
        level = network.variables(self, lowest_mwh, highest_mwh)
        reserve = network.variables(self, upper=np.where(zone[:, None] >= 0, inf, 0))
        first_mwh = np.clip(network.before["level_mwh"][:, None], 0, energy_mwh)
        first = network.lp.variables(first_mwh.shape, np.nan_to_num(first_mwh), np.fmin(first_mwh, energy_mwh))

        gain = charge_efficiency * charge - discharge / discharge_efficiency
        kept_share = (1 - self.each("loss_share_per_h")) ** hours
        network.lp.require(level - kept_share * level.previous(first) - hours * gain, 0, 0)
        both = (charge_mw * discharge_mw)[:, 0] > 0
        network.lp.require(charge[both] / charge_mw[both] + discharge[both] / discharge_mw[both], upper=1)
        network.lp.require((reserve + discharge - charge - discharge_mw)[zone >= 0], upper=0)
        network.lp.require((reserve - discharge_efficiency * level)[zone >= 0], upper=0)
        network.power.add(zone, discharge - charge)
        network.heat.add(city, discharge - charge)
        network.reserve_up.add(zone, reserve)
        network.report(charge_mw=charge, discharge_mw=discharge, level_mwh=level)

        # Losses pay the curtailment penalty too, or burning energy in a store would be a way around it.
        price = network.penalties
        waste = max(price.wind_curtailment_per_mwh, price.solar_curtailment_per_mwh, price.hydro_spill_per_mwh)
        network.pay(waste * (1 - charge_efficiency * discharge_efficiency) + NUDGE_PER_MWH, charge)
