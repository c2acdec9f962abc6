"""Stores of power in a zone, and of heat in a city."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from cos_solver.algebra import Linear
from cos_solver.arrays import Bools, Floats
from cos_solver.components.holder import Holder, reachable_from_mwh
from cos_solver.components.network import Network, Rule

# A store that fills or empties within this forgets its level in a month's warm-up.
LASTING_ABOVE_H = 12
# Beside a step of 1 MW in hydro output.
_CYCLING, _FULLER = 10.0, 1e-3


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
    # None for a cyclic store, until the plan has chosen it.
    initial_mwh: float | None = 0.0
    final_mwh: float | None = None
    bus: int | None = None
    cost_per_mwh: float = 0.0


@dataclass(frozen=True)
class Stores(Holder[Storage]):
    # A limit on both charge and discharge. Infinite for a store that has none.
    available_mw: Floats | None = None

    stem = key = "storage"
    level = "level_mwh"
    shortfalls: ClassVar = {"level_below_final_mwh": "final level", "level_above_final_mwh": "final level (too full)"}
    results = ("charge_mw", "discharge_mw", "level_mwh", *shortfalls)

    @property
    def is_carried(self) -> Bools:
        return np.ones(len(self), dtype=bool)

    @property
    def is_lasting(self) -> Bools:
        slower_mw = np.minimum(self.each("charge_mw"), self.each("discharge_mw"))
        return ((self.each("energy_mwh") > LASTING_ABOVE_H * slower_mw) | np.isnan(self.each("initial_mwh")))[:, 0]

    @property
    def capacity_mwh(self) -> Floats:
        return self.each("energy_mwh")[:, 0]

    @property
    def kept_share(self) -> Floats:
        return 1 - self.each("loss_share_per_h")

    def opening(self) -> dict[str, Floats]:
        return {self.level: self.each("initial_mwh")[:, 0]}

    def add_to(self, network: Network) -> None:
        zone, city, hours = self.positions("zone"), self.positions("city"), network.hours
        charge_mw, discharge_mw, energy_mwh = map(self.each, ("charge_mw", "discharge_mw", "energy_mwh"))
        charge_efficiency, discharge_efficiency = self.each("charge_efficiency"), self.each("discharge_efficiency")
        most_in_mw, most_out_mw = (self._by_period(network, name) for name in ("charge_mw", "discharge_mw"))
        charges = np.full((len(self), len(hours)), np.nan)
        if network.directions is not None:
            charges[:, : network.periods.kept] = network.directions
        charge = network.variables(self, upper=most_in_mw * (charges != 0))
        discharge = network.variables(self, upper=most_out_mw * (charges != 1))
        network.power.add(self.nodes(network), discharge - charge)
        network.heat.add(city, discharge - charge)
        network.intake_room.add(zone, most_in_mw + discharge - charge)
        network.pay(network.prices.objective.per_money * self.each("cost_per_mwh"), discharge)
        network.report(charge_mw=charge, discharge_mw=discharge)

        first = network.earlier(self.level, 0, energy_mwh)
        stored, drawn = charge_efficiency * charge, discharge / discharge_efficiency
        level = self.hold(network, 0, energy_mwh, first, stored - drawn)
        self.steer(network, level, np.minimum(discharge_mw, energy_mwh / 4))
        below, above = (self.missed_final(network, name) for name in self.shortfalls)
        self.finish(network, level + below - above)
        if network.reaches_end:
            network.lp.require((level[:, -1:] - first)[np.isnan(self.each("initial_mwh"))], 0, 0)

        reserve = network.variables(self, upper=np.where(zone[:, None] >= 0, inf, 0))
        network.lp.require((reserve + discharge - charge - most_out_mw)[zone >= 0], upper=0)
        network.lp.require((reserve - discharge_efficiency * level)[zone >= 0], upper=0)
        network.reserve_up.add(zone, reserve)
        network.report(store_headroom_mw=reserve)

        # Losses count as curtailment, or burning energy in a store would be a way around it.
        lost_share = 1 - charge_efficiency * discharge_efficiency
        network.penalise(network.prices.waste * lost_share, charge)
        network.dislikes[Rule.LEAST_CURTAILMENT].append(lost_share * hours * charge)
        network.dislikes[Rule.STEADY].append(hours * (_CYCLING * (charge + discharge) - _FULLER * level))

        # These follow from going one way in each hour, and spare most windows the search for directions.
        both = (charge_mw * discharge_mw)[:, 0] > 0
        network.lp.require(charge[both] / charge_mw[both] + discharge[both] / discharge_mw[both], upper=1)
        held, is_lossy_hour = self.kept_share * level.previous(first), (lost_share > 0) & (hours == 1)
        network.lp.require((held + stored - energy_mwh)[is_lossy_hour], upper=0)
        network.lp.require((drawn - held)[is_lossy_hour], upper=0)
        if np.isnan(network.directions if network.directions is not None else 0).any():
            self._one_way(network, charge, discharge)

    def _by_hour(self, limit: str) -> Floats:
        return np.minimum(self.each(limit), inf if self.available_mw is None else self.available_mw)

    def _by_period(self, network: Network, limit: str) -> Floats:
        if self.available_mw is None or np.isinf(self.available_mw).all():
            return self.each(limit)
        return network.periods.mean(self._by_hour(limit))

    def directions_of(self, charge_mw: Floats, discharge_mw: Floats) -> Floats:
        """By hour: 1 where the level rises, or else 0."""
        rises = self.each("charge_efficiency") * charge_mw > discharge_mw / self.each("discharge_efficiency")
        return rises.astype(float)

    def _one_way(self, network: Network, charge: Linear, discharge: Linear) -> None:
        kept = slice(network.periods.kept)
        charges = network.lp.variables((len(self), network.periods.kept), upper=1)
        network.lp.require(charge[:, kept] - self.each("charge_mw") * charges, upper=0)
        network.lp.require(discharge[:, kept] - self.each("discharge_mw") * (1 - charges), upper=0)
        network.switches = charges.columns

    def floor_mwh(self, due_mwh: Floats, ends_month: Bools) -> Floats:
        gain_mw = np.broadcast_to(self.each("charge_efficiency") * self._by_hour("charge_mw"), due_mwh.shape)
        return reachable_from_mwh(due_mwh, gain_mw, self.kept_share, np.zeros(len(self)))

    def leeway_mwh(self, rest: Mapping[str, Floats], reaches_end: bool) -> tuple[Floats, Floats]:
        reserve_mw = self.each("discharge_mw") - rest["discharge_mw"] + rest["charge_mw"]
        needed_mwh = np.where(self.positions("zone")[:, None] >= 0, reserve_mw / self.each("discharge_efficiency"), 0)
        left_share = self._left_share(rest).clip(1e-9)
        below_mwh, above_mwh = rest[self.level] - needed_mwh, self.each("energy_mwh") - rest[self.level]
        is_free = np.isnan(self.each("final_mwh"))[:, 0] | (not reaches_end)
        return is_free * (below_mwh / left_share).min(axis=1).clip(0), is_free * (above_mwh / left_share).min(
            axis=1
        ).clip(0)

    def carried_on(
        self, rest: Mapping[str, Floats], extra_mwh: Floats, ends_month: Bools, reaches_end: bool
    ) -> dict[str, Floats]:
        return {self.level: rest[self.level] + extra_mwh[:, None] * self._left_share(rest)}

    def _left_share(self, rest: Mapping[str, Floats]) -> Floats:
        return self.kept_share ** np.arange(1, rest[self.level].shape[1] + 1)
