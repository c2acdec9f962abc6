"""Electric boilers and heat pumps. They draw from their city's zone."""

from dataclasses import dataclass

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network


@dataclass(frozen=True)
class Heater:
    name: str
    city: int
    power_mw: float
    bus: int | None = None


@dataclass(frozen=True)
class Heaters(Component[Heater]):
    cop: Floats

    stem = key = "heater"
    results = ("heater_power_mw",)

    def add_to(self, network: Network) -> None:
        city, power = self.positions("city"), network.variables(self, upper=self.each("power_mw"))
        network.power.add(self.nodes(network, network.zone_of_city[city]), -power)
        network.intake_room.add(network.zone_of_city[city], self.each("power_mw") - power)
        network.heat.add(city, network.periods.mean(self.cop) * power)
        network.report(heater_power_mw=power)
