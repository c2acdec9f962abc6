"""Markets beyond the border, whose prices a zone's trade does not move."""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule

# Beside a MW on a tie. At equal cost the region serves itself, even over a few ties.
_ABROAD = 10.0


@dataclass(frozen=True)
class Market:
    name: str
    zone: int
    co2_t_per_mwh: float = 0.0  # of what is bought
    bus: int | None = None


@dataclass(frozen=True)
class Markets(Component[Market]):
    price_per_mwh: Floats
    import_mw: Floats
    export_mw: Floats

    stem = key = "market"
    results = ("net_import_mw",)

    def add_to(self, network: Network) -> None:
        mean, zone, objective = network.periods.mean, self.positions("zone"), network.prices.objective
        bought, sold = (network.variables(self, upper=mean(limit)) for limit in (self.import_mw, self.export_mw))
        net_import = bought - sold
        network.power.add(self.nodes(network), net_import)
        network.pay(objective.per_money * mean(self.price_per_mwh), net_import)
        network.pay(objective.per_t_co2_abroad * self.each("co2_t_per_mwh"), bought)
        network.dislikes[Rule.LEAST_FLOW].append(_ABROAD * network.hours * (bought + sold))
        network.report(net_import_mw=net_import, sold_mw=sold)
        np.add.at(network.import_room_mw, zone, mean(self.import_mw))
