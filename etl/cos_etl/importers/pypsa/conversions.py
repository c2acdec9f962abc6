"""Links and processes, as what they take from some buses and give to others."""

import math
from dataclasses import dataclass

import numpy as np

from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.work import Work


@dataclass(frozen=True)
class Conversion:
    """Arrays are by row, and amounts are for each MW of its `p`. One that only runs backwards is turned round."""

    component: Component
    takes: dict[str, np.ndarray]
    gives: dict[str, np.ndarray]
    low: np.ndarray  # as a share of its capacity, and below 0 if it runs both ways
    high: np.ndarray
    direction: int

    @classmethod
    def of(cls, component: Component, work: Work) -> "Conversion":
        low, high = component.shares()
        direction = -1 if high.max() <= 0 > low.min() else 1
        rates: dict[str, np.ndarray] = {}
        for port in range(component.network.ports):
            if bus := component.get(f"bus{port}"):
                rates[bus] = rates.get(bus, 0) + direction * _rate(component, port, work)
        takes = {bus: -rate for bus, rate in rates.items() if rate.mean() < 0}
        gives = {bus: rate for bus, rate in rates.items() if rate.mean() > 0}
        return cls(component, takes, gives, *((low, high) if direction > 0 else (-high, -low)), direction)

    @classmethod
    def of_generator(cls, generator: Component) -> "Conversion":
        """It takes its carrier, from no bus."""
        sign, (low, high), efficiency = generator.get("sign", 1), generator.shares(), generator.series("efficiency", 1)
        if curve := generator.curve("efficiency"):
            efficiency = np.full(len(efficiency), curve[1][-1])
        takes = {"": 1 / np.where(efficiency > 0, efficiency, 1)}
        gives = {generator.get("bus"): np.full(len(low), float(abs(sign)))}
        return cls(generator, takes, gives, *((low, high) if sign > 0 else (-high, -low)), int(math.copysign(1, sign)))

    @property
    def buses(self) -> set[str]:
        return {*self.takes, *self.gives}

    @property
    def cost_per_mwh(self) -> np.ndarray:
        return self.direction * self.component.series("marginal_cost", 0)

    def capacity_mw(self, work: Work) -> float:
        """Of its `p`. An unlimited one can give whatever the network could use."""
        least_rate = min((rate.mean() for rate in self.gives.values()), default=1)
        capacity_mw = self.component.capacity()
        return capacity_mw if capacity_mw < math.inf else work.ample_mw / np.clip(least_rate, 1e-3, 1)


def _rate(component: Component, port: int, work: Work) -> np.ndarray:
    if component.kind == "links" and not port:
        return np.full(len(work.draft.times), -1.0)
    attribute = f"rate{port}" if component.kind == "processes" else f"efficiency{port if port > 1 else ''}"
    rate = component.series(attribute, 1 if port else -1)
    if curve := component.curve(attribute):
        work.lose("efficiencies that change with load, of which that at full load is used", component)
        return np.full(len(rate), curve[1][-1])
    return rate
