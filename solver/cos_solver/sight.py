"""How far, and how finely, a window looks ahead."""

from dataclasses import dataclass

import numpy as np

from cos_solver.options import SolveOptions
from cos_solver.periods import COARSE, Blocks, Periods
from cos_solver.system import System

HOURLY: Blocks = ((48, 1), (np.inf, 6))
FINE: Blocks = ((24, 2), (72, 6), (np.inf, 12))
EVEN: Blocks = ((np.inf, 4),)
# With no more kinds of unit than this, a finer look-ahead costs little.
FEW_KINDS = 16
# With no more slow units than this, a fraction of one is a poor guess at a whole one.
FEW_SLOW_UNITS = 12
# Smaller stores, beside their zone's or city's units, cannot lose much by a peak that they do not see.
NOTICEABLE_STORE_SHARE = 0.03
# Hydro loses less, as it can borrow from later days.
NOTICEABLE_HYDRO_SHARE = 0.1
# Minimum times above so many hours, and the months that are then solved as one.
SPANS = ((48, 3), (96, 12))


@dataclass(frozen=True)
class Sight:
    """It depends on no hourly data, so every month and seam of a case has the same."""

    hours: int
    blocks: Blocks
    counts_ahead: bool  # whether units are whole in the look-ahead too
    seam_hours: int  # a seam's first aim
    warm_up_hours: int
    span_months: int  # how many calendar months are solved in order, between two seams

    @classmethod
    def of(cls, system: System, options: SolveOptions) -> "Sight":
        switchable = [unit for unit in system.units if not unit.must_run and unit.fixed_output_mw is None]
        times_h = [max(unit.min_up_h, unit.min_down_h) for unit in switchable if options.method != "relaxed"]
        is_small = len(set(system.units)) <= FEW_KINDS
        counts_ahead = is_small and 0 < sum(hours > 24 for hours in times_h) <= FEW_SLOW_UNITS
        hours = min(max(max(times_h, default=0) * (2 if counts_ahead else 1), 48), 168)
        blocks = EVEN if counts_ahead else COARSE
        if is_small and (len(system.storage) or _has_noticeable_hydro(system)):
            blocks = HOURLY
        elif _has_noticeable_stores(system):
            blocks = FINE
        # A large fleet soon forgets how it began, unless its minimum times are long.
        warm_up_days = 5 if is_small or hours > 48 else 2
        return cls(
            hours if options.lookahead_hours is None else options.lookahead_hours,
            blocks,
            counts_ahead,
            72 if blocks == HOURLY else 24,
            24 * (warm_up_days if options.overlap_days is None else options.overlap_days),
            1 if is_small or not times_h else _span_months(times_h, [unit.max_mw for unit in switchable]),
        )

    @property
    def sees_extremes(self) -> bool:
        """Whether the units that are on must then get through the nights and peaks of days to come."""
        return self.span_months > 1

    def periods(self, kept_h: int, lookahead_h: int) -> Periods:
        return Periods.of(kept_h, lookahead_h, self.blocks)


def lookahead_hours(system: System, options: SolveOptions) -> int:
    return Sight.of(system, options).hours


def _span_months(times_h: list[int], sizes_mw: list[float]) -> int:
    """Where most of a large fleet is slow, a seam takes weeks or months to meet, and costs more than it saves."""
    slow_mw = {months: np.dot(np.greater(times_h, above_h), sizes_mw) for above_h, months in SPANS}
    return max((months for months, mw in slow_mw.items() if mw > sum(sizes_mw) / 2), default=1)


def _has_noticeable_hydro(system: System) -> bool:
    hydro_mw = sum(plant.capacity_mw for plant in system.hydro.items if not plant.must_take)
    return hydro_mw > NOTICEABLE_HYDRO_SHARE * sum(unit.max_mw for unit in system.units)


def _has_noticeable_stores(system: System) -> bool:
    """Of power. Heat load has no short peaks."""
    zone, count = system.storage.positions("zone"), len(system.zones)
    stores_mw = np.bincount(zone[zone >= 0], system.storage.each("discharge_mw")[zone >= 0, 0], count)
    units_mw = np.bincount([unit.zone for unit in system.units], [unit.max_mw for unit in system.units], count)
    return bool((stores_mw > NOTICEABLE_STORE_SHARE * units_mw).any())
