"""A few weeks that stand for a long case: short stretches, stitched together, each with a weight."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from cos_solver.arrays import Floats, Ints
from cos_solver.system import System

SAMPLE_DAYS = 24
# A case no longer than this is solved whole.
WHOLE_UP_TO_DAYS = 45
_FEWEST_STRETCHES = 8
_DRAWS = 400


@dataclass(frozen=True)
class Sample:
    hours: Ints  # by stretch and hour: positions in the system
    weights: Floats  # by stretch: for how many such it stands

    def of(self, system: System) -> System:
        stitched = system.stitched(self.hours.ravel())
        limits, limit_mw = stitched.limits, stitched.unit_limit_mw
        if len(limits):
            is_closing = np.where(limits.is_planned[:, None], np.arange(stitched.hours) == stitched.hours - 1, True)
            limits = replace(limits, is_closing=is_closing.astype(float))
        fall_mw = (-np.diff(limit_mw, prepend=limit_mw[:, :1])).clip(0)
        return replace(stitched, limits=limits, unit_limit_fall_mw=np.maximum(stitched.unit_limit_fall_mw, fall_mw))


def draw_sample(system: System, hours: Ints, curtailed_mwh: Floats, seed: int) -> Sample | None:
    """None if the `hours` are few. `curtailed_mwh` is by hour and by anything that the sample should get right.

    A stretch's chance is half by its curtailment and half even. Of many draws, each spread evenly through the seasons,
    the one is taken whose totals come nearest.
    """
    if len(hours) <= 24 * WHOLE_UP_TO_DAYS:
        return None
    longest_h = max((max(unit.min_up_h, unit.min_down_h) for unit in system.units), default=1)
    length_h = 24 * min(ceil(longest_h / 24) + 1, 7)
    midnights = np.flatnonzero(system.time[hours] == system.time[hours].astype("datetime64[D]"))[:: length_h // 24]
    rows = midnights[midnights + length_h <= len(hours), None] + np.arange(length_h)
    count = max(24 * SAMPLE_DAYS // length_h, _FEWEST_STRETCHES)
    if len(rows) <= 1.4 * count:
        return None
    features = curtailed_mwh[rows].sum(axis=1)
    chance = _chances(1 / len(rows) + features.sum(axis=1) / max(features.sum(), 1e-9), count)
    # The last feature keeps the weights' sum right.
    features = np.column_stack([features / max(features.sum(), 1e-9), np.full(len(rows), 0.3 / len(rows))])
    offsets = np.random.RandomState(seed).uniform(size=(_DRAWS, count))
    draws = np.searchsorted(chance.cumsum(), np.arange(count) + offsets).clip(max=len(rows) - 1)
    errors = (features[draws] / chance[draws][..., None]).sum(axis=1) - features.sum(axis=0)
    best = draws[(errors**2).sum(axis=1).argmin()]
    return Sample(hours[rows[best]], 1 / chance[best] * len(hours) / rows.size)


def _chances(size: Floats, count: int) -> Floats:
    """In proportion to size, adding up to `count`, and none above 1."""
    chance = size * count / size.sum()
    while (chance > 1 + 1e-9).any():
        is_full = chance >= 1
        chance = np.where(is_full, 1, size * (count - is_full.sum()) / size[~is_full].sum())
    return chance
