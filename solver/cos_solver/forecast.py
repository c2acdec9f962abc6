"""What the operator expected the day before, and how that gives way to what happened."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.components.component import Component
from cos_solver.components.farms import Farms
from cos_solver.components.limits import Limits
from cos_solver.components.zones import Zones


@dataclass(frozen=True)
class Forecast:
    """The components that were expected to be otherwise. Reserve is sized on these."""

    zones: Zones
    farms: Farms

    def overtaken(self, zones: Zones, farms: Farms, limits: Limits, is_known: Bools) -> dict[str, Any]:
        """With the real ones in the known hours, where reserve is released as far as the errors call on it."""
        short_mw = (_net_load_mw(zones) - _net_load_mw(self.zones)) * is_known
        up_mw, down_mw = short_mw.clip(0).sum(axis=0), (-short_mw).clip(0).sum(axis=0)
        mixed = replace(
            _mixed(zones, self.zones, is_known),
            reserve_up_mw=self.zones.reserve_up_mw - up_mw,
            reserve_down_mw=self.zones.reserve_down_mw - down_mw,
        )
        if len(limits):
            released = limits.each("up_factor") * up_mw + limits.each("down_factor") * down_mw
            limits = replace(limits, bound=limits.bound - released)
        return {"zones": mixed, "farms": _mixed(farms, self.farms, is_known), "limits": limits}


def _net_load_mw(zones: Zones) -> Floats:
    return zones.load_mw - zones.wind_available_mw - zones.solar_available_mw


def _mixed(real: Component, expected: Component, is_known: Bools) -> Any:
    names = [each.name for each in fields(real)[1:] if len(real)]
    return replace(real, **{name: np.where(is_known, getattr(real, name), getattr(expected, name)) for name in names})
