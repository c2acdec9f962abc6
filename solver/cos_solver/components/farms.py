"""Farms: parts of a zone's wind or solar that a bus, a limit or a day-ahead order sets apart.

Where a zone has any of one technology, they make up all of it.
"""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule
from cos_solver.components.zones import Zones

TECHNOLOGIES = ("wind", "solar")


@dataclass(frozen=True)
class Farm:
    name: str
    zone: int
    technology: str
    bus: int | None = None
    takes_orders: bool = False  # What is ordered off the day before cannot return.


@dataclass(frozen=True)
class Farms(Component[Farm]):
    # Of what its zone has available, so that a farm grows with the zone's capacity.
    zone_share: Floats
    must_take_share: Floats  # of its own

    stem = key = "farm"
    results = ("farm_mw", "ordered_off_mw")

    def zones_with(self, technology: str) -> Ints:
        return np.array([farm.zone for farm in self.items if farm.technology == technology], dtype=np.int64)

    @property
    def is_wind(self) -> Bools:
        return np.array([farm.technology == "wind" for farm in self.items], dtype=bool)

    def available_mw(self, zones: Zones) -> Floats:
        is_wind, zone = self.is_wind[:, None], self.positions("zone")
        return self.zone_share * np.where(is_wind, zones.wind_available_mw[zone], zones.solar_available_mw[zone])

    def add_to(self, network: Network) -> None:
        mean, zone, hourly_mw = network.periods.mean, self.positions("zone"), self.available_mw(network.kinds["zones"])
        available_mw, room_mw = mean(hourly_mw), mean(hourly_mw * (1 - self.must_take_share)).clip(0)
        off_share = 0 if network.ordered_off_share is None else network.ordered_off_share
        ordered_off_mw = np.minimum(off_share * available_mw, room_mw)
        curtailed = network.variables(self, ordered_off_mw, room_mw)
        for technology in TECHNOLOGIES:
            own = np.array([farm.technology == technology for farm in self.items])
            has_some = np.isin(np.arange(len(network.has_buses)), zone[own])[:, None]
            network.apportion(network.expression(f"curtailed_{technology}_mw"), curtailed[own], zone[own], has_some)
        at_bus = self.positions("bus") >= 0
        network.move((available_mw - curtailed)[at_bus], zone[at_bus], self.nodes(network)[at_bus])
        network.shares[Rule.CURTAILMENT_PRO_RATA].append((curtailed.columns, room_mw * (network.hours == 1)))
        network.report(farm_mw=available_mw - curtailed, farm_curtailed_mw=curtailed)
        network.finishers.append(lambda results, _: results.update(ordered_off_mw=ordered_off_mw))
