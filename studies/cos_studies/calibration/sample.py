"""A few days that stand for their month."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cos_solver.arrays import Floats
from cos_solver.spans import Span
from cos_solver.system import System

SHORTEST_MONTH_DAYS = 28
_WARM_UP_H = 24
_QUANTILES = (np.arange(20) + 0.5) / 20


def month_hours(system: System, month: str) -> range:
    edges = np.datetime64(month) + np.arange(2)
    return range(*np.searchsorted(system.time, edges.astype(system.time.dtype)).tolist())


def typical_hours(system: System, month: str, days: int) -> range:
    """The consecutive days whose duration curves of net load, zone by zone, are nearest to the month's."""
    zones, hours = system.zones, month_hours(system, month)
    if len(hours) <= 24 * days:
        return hours
    net_load_mw = zones.load_mw + zones.export_mw - zones.wind_available_mw - zones.solar_available_mw
    in_month_mw = net_load_mw[:, hours]
    stretches_mw = sliding_window_view(in_month_mw, 24 * days, axis=1)[:, ::24]
    distances = ((_curve(stretches_mw) - _curve(in_month_mw[:, None])) ** 2).sum(axis=(0, 1))
    start = hours.start + 24 * int(distances.argmin())
    return range(start, start + 24 * days)


def sample_span(month: str, hours: range) -> Span:
    return Span((month,), hours, min(_WARM_UP_H, hours.start))


def _curve(power_mw: Floats) -> Floats:
    return np.quantile(power_mw, _QUANTILES, axis=-1)
