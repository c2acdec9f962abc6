"""Grouping a window's units."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cos_solver.arrays import Floats, Ints
from cos_solver.fleet import numbered
from cos_solver.window.window import Window


@dataclass(frozen=True)
class Clusters:
    of_unit: Ints

    @classmethod
    def by(cls, *keys: NDArray) -> "Clusters":
        """Units are in one cluster if they are equal in every key. Keys are by unit, with or without periods."""
        return cls(numbered(row.tobytes() for row in np.column_stack(keys).astype(float)))

    @cached_property
    def size(self) -> Ints:
        return np.bincount(self.of_unit)

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self.of_unit, kind="stable")

    @cached_property
    def members(self) -> list[Ints]:
        return [self._order[start:stop] for start, stop in pairwise([0, *np.cumsum(self.size).tolist()])]

    @cached_property
    def first(self) -> Ints:
        return np.unique(self.of_unit, return_index=True)[1]

    def __len__(self) -> int:
        return len(self.size)

    def total(self, by_unit: NDArray) -> Floats:
        if not len(self):
            return np.zeros((0, *by_unit.shape[1:]))
        return np.add.reduceat(by_unit[self._order].astype(float), np.cumsum(self.size) - self.size)

    def shared(self, by_cluster: Floats) -> Floats:
        """Each unit's equal share."""
        return (by_cluster / self.size[:, None])[self.of_unit]


def single_units(window: Window) -> Clusters:
    return Clusters(np.arange(len(window.fleet)))


def similar_units(window: Window) -> Clusters:
    """Units with the same limits and place, and nearly the same costs. Their sum is a relaxation of the units."""
    return Clusters.by(*_place_and_limits(window), window.fleet.price_bin, window.must_be_on, window.may_be_on)


def interchangeable_units(window: Window, online: Floats) -> Clusters:
    """Units that are alike in everything, commitment included. Equal shares are then an optimal dispatch."""
    fleet, state = window.fleet, window.state
    history = [
        window.was_on,
        np.where(fleet.has_ramps, np.nan_to_num(state.power_mw, nan=-1), 0),
        np.where(window.was_on, 0, np.minimum(state.hours_in_state, fleet.cold_after_h)),
    ]
    if window.target and window.pins_final_power:
        history.append(np.where(fleet.has_ramps, window.target.power_mw, 0))
    return Clusters.by(*_place_and_limits(window), fleet.price_id, online, *history)


def _place_and_limits(window: Window) -> list[NDArray]:
    fleet = window.fleet
    shape_id = np.where(window.heats, fleet.shape_id, fleet.idle_shape_id)
    city = np.where(window.heats, fleet.city, -1)
    return [fleet.zone, city, fleet.role_id, shape_id, window.is_free, window.available, window.outage_starts]
