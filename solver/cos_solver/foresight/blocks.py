"""Cutting each day into a few blocks of like hours."""

from collections.abc import Iterator

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.periods import Periods
from cos_solver.system import System

# About how many variables a plan may have, for each day and in all.
COLUMNS_PER_DAY, MOST_COLUMNS = 900, 100_000
# A longer plan has fewer blocks a day.
FINE_DAYS = MOST_COLUMNS // COLUMNS_PER_DAY


def plan_periods(system: System) -> Periods:
    """Single hours if the system is small. A day's blocks depend on no other day's data."""
    days = np.split(_features(system), np.unique(system.time.astype("datetime64[D]"), return_index=True)[1][1:])
    columns = 2 * len(system.units) + sum(unit.chp is not None for unit in system.units)
    columns += sum(3 * len(component) for component in system.components)
    per_day = max(int(min(COLUMNS_PER_DAY, MOST_COLUMNS / len(days)) / columns), 1 if len(days) > 60 else 3)
    durations_h = tuple(hours for day in days for hours in _merged(day, per_day))
    return Periods(durations_h, kept=len(durations_h), whole=0)


def _features(system: System) -> Floats:
    """By hour, in MW: what each zone lacks and what all do, the heat loads, the ties' limits and the markets."""
    zones = system.zones
    short_mw = zones.load_mw + zones.export_mw - zones.wind_available_mw - zones.solar_available_mw
    for unit, available in zip(system.units, system.unit_available, strict=True):
        most_mw = unit.max_mw if unit.limit_row is None else system.unit_limit_mw[unit.limit_row]
        short_mw[unit.zone] -= most_mw * available
    return np.vstack(
        [
            *(short_mw, short_mw.sum(axis=0), system.cities.heat_load_mw, system.ties.min_mw, system.ties.max_mw),
            *_market_swings_mw(system),
        ]
    ).T


def _market_swings_mw(system: System) -> Iterator[Floats]:
    """A market's range of trade, times its price over that day's usual one."""
    markets, day = system.markets, np.unique(system.time.astype("datetime64[D]"), return_inverse=True)[1]
    for price, range_mw in zip(markets.price_per_mwh, markets.import_mw + markets.export_mw, strict=True):
        usual = (np.bincount(day, np.abs(price)) / np.bincount(day))[day]
        yield range_mw * price / np.where(usual > 0, usual, 1)


def _merged(hours: Floats, count: int) -> list[int]:
    """Joins the neighbours that lose least by it (Ward's rule), until there are `count` blocks."""
    means, lengths = hours.copy(), np.ones(len(hours))
    while len(lengths) > count:
        loss = (np.diff(means, axis=0) ** 2).sum(axis=1) * lengths[1:] * lengths[:-1] / (lengths[1:] + lengths[:-1])
        at = int(loss.argmin())
        pair = slice(at, at + 2)
        means[at], lengths[at] = lengths[pair] @ means[pair] / lengths[pair].sum(), lengths[pair].sum()
        means, lengths = np.delete(means, at + 1, axis=0), np.delete(lengths, at + 1)
    return lengths.astype(int).tolist()
