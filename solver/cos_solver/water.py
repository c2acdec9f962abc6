"""A coarse pass over the rest of each month, which sets a window's hydro target."""

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.network import HydroPlan
from cos_solver.system import System


def plan_hydro(system: System, used_mw: Floats, start: int, stop: int) -> HydroPlan:
    """Spread each month's remaining water over its peaks of net load. `used_mw` holds the hours before `start`."""
    hydro = system.hydro
    month = system.time.astype("datetime64[M]")
    zone = [plant.zone for plant in hydro.items]
    planned, spare, ends = [], [], []
    for each in np.unique(month[start:stop]):
        first, last = np.searchsorted(month, [each, each + np.timedelta64(1, "M")])
        rest = slice(max(first, start), last)
        left_mwh = hydro.inflow_mw[:, first:last].sum(axis=1) - used_mw[:, first : rest.start].sum(axis=1)
        net_load_mw = system.hours_between(rest.start, last).net_load_mw()
        plan_mw = shave_peaks(net_load_mw[zone], hydro.min_mw[:, rest], hydro.max_mw[:, rest], left_mwh)
        above_minimum = np.cumsum(plan_mw - hydro.min_mw[:, rest], axis=1)
        planned.append(plan_mw)
        spare.append(above_minimum[:, -1:] - above_minimum)
        ends.append(np.arange(rest.start, last) == last - 1)
    hours = slice(stop - start)
    net_load_mw = system.hours_between(start, stop).net_load_mw()[zone]
    return HydroPlan(np.hstack(planned)[:, hours], np.hstack(spare)[:, hours], np.hstack(ends)[hours], net_load_mw)


def shave_peaks(net_load_mw: Floats, min_mw: Floats, max_mw: Floats, energy_mwh: Floats) -> Floats:
    """Output that flattens each row's net load as far as its limits allow, using no more than its energy."""
    too_low = (net_load_mw - max_mw).min(axis=1, keepdims=True)
    level_mw = (net_load_mw - min_mw).max(axis=1, keepdims=True)
    for _ in range(48):
        middle = (too_low + level_mw) / 2
        overspends = np.clip(net_load_mw - middle, min_mw, max_mw).sum(axis=1, keepdims=True) > energy_mwh[:, None]
        too_low, level_mw = np.where(overspends, middle, too_low), np.where(overspends, level_mw, middle)
    return np.clip(net_load_mw - level_mw, min_mw, max_mw)
