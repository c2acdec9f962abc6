"""A maintenance schedule from the units that a simulation leaves idle (§4.2)."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cos_solver.arrays import Floats
from cos_solver.fleet import numbered
from cos_solver.model.shape import Shape
from cos_solver.schedule import HOUR, Schedule
from cos_solver.system import System


@dataclass(frozen=True)
class Outage:
    unit: str
    start: datetime
    end: datetime


def suggest_maintenance(system: System, schedule: Schedule, units: list[int], days: int) -> list[Outage]:
    """One outage for each of the units that there is room for, from midnight. CHP and large units choose first.

    There is room where idle units of the zone could replace its power in every hour, and the CHP units of its city
    its heat. It goes where its own type is least often all needed, and then where most capacity stands idle.
    """
    length_h, time = 24 * days, schedule.time
    starts = np.flatnonzero(time == time.astype("datetime64[D]"))
    starts = starts[starts + length_h <= len(time)]
    starts = starts[time[starts + length_h - 1] - time[starts] == np.timedelta64(length_h - 1, "h")]
    if not len(starts):
        return []

    def over_outages(hourly: Floats) -> Floats:
        return sliding_window_view(hourly, length_h)[starts]

    available = system.unit_available[:, np.searchsorted(system.time, time)]
    idle = available - schedule.online
    max_mw = np.array([unit.max_mw for unit in system.units])
    most_heat_mw = np.array([Shape.of(unit, has_commitment=True).most_heat_mw for unit in system.units])
    zone, kind = numbered(unit.zone for unit in system.units), numbered(system.units)
    city = numbered(unit.chp and unit.chp.city for unit in system.units)
    idle_mw, idle_units = _totals(zone, max_mw[:, None] * idle), _totals(kind, idle)
    spare_heat_mw = _totals(city, most_heat_mw[:, None] * available - schedule.heat_mw)

    outages = []
    for i in sorted(units, key=lambda i: (-most_heat_mw[i], -max_mw[i])):
        least_idle_mw = over_outages(idle_mw[zone[i]]).min(axis=1)
        fits = (least_idle_mw >= max_mw[i] - 1e-6) & over_outages(available[i]).all(axis=1)
        fits &= over_outages(spare_heat_mw[city[i]]).min(axis=1) >= most_heat_mw[i] - 1e-6
        if not fits.any():
            continue
        missed_h = over_outages(idle_units[kind[i]] < 1 - 1e-6).sum(axis=1)
        start = starts[np.lexsort((-least_idle_mw, missed_h, ~fits))[0]]
        hours = slice(start, start + length_h)
        idle_mw[zone[i], hours] -= max_mw[i]
        idle_units[kind[i], hours] -= 1
        spare_heat_mw[city[i], hours] -= most_heat_mw[i]
        outages.append(Outage(system.units[i].name, time[start].item(), time[start].item() + length_h * HOUR))
    return sorted(outages, key=lambda outage: (outage.start, outage.unit))


def _totals(group: np.ndarray, by_unit: Floats) -> Floats:
    return (group == np.arange(group.max(initial=-1) + 1)[:, None]) @ by_unit
