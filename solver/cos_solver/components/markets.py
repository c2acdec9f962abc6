"""Markets beyond the border, whose prices a zone's trade does not move."""

from dataclasses import dataclass, replace

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule
from cos_solver.units import SHORT_NOTICE_H

# Beside a MW on a tie. At equal cost the region serves itself, even over a few ties.
_ABROAD = 10.0


@dataclass(frozen=True)
class Market:
    name: str
    zone: int
    co2_t_per_mwh: float = 0.0  # of what is bought
    bus: int | None = None
    notice_h: float = 0.0


@dataclass(frozen=True)
class Markets(Component[Market]):
    price_per_mwh: Floats
    import_mw: Floats
    export_mw: Floats

    stem = key = "market"
    results = ("net_import_mw",)

    def held_at(self, net_import_mw: Floats) -> "Markets":
        """With the first hours' trade fixed where it needs notice. A negative limit forces trade the other way."""
        is_held, kept = self.each("notice_h")[:, 0] > SHORT_NOTICE_H, net_import_mw.shape[1]
        import_mw, export_mw = self.import_mw.copy(), self.export_mw.copy()
        import_mw[is_held, :kept], export_mw[is_held, :kept] = net_import_mw[is_held], -net_import_mw[is_held]
        return replace(self, import_mw=import_mw, export_mw=export_mw)

    def add_to(self, network: Network) -> None:
        mean, zone, objective = network.periods.mean, self.positions("zone"), network.prices.objective
        import_mw, export_mw = mean(self.import_mw), mean(self.export_mw)
        bought = network.variables(self, (-export_mw).clip(0), import_mw.clip(0))
        sold = network.variables(self, (-import_mw).clip(0), export_mw.clip(0))
        net_import = bought - sold
        network.power.add(self.nodes(network), net_import)
        network.pay(objective.per_money * mean(self.price_per_mwh), net_import)
        network.pay(objective.per_t_co2_abroad * self.each("co2_t_per_mwh"), bought)
        network.dislikes[Rule.LEAST_FLOW].append(_ABROAD * network.hours * (bought + sold))
        network.report(net_import_mw=net_import, sold_mw=sold)
        np.add.at(network.import_room_mw, zone, import_mw.clip(0))
        network.intake_room.add(zone, net_import + export_mw)
