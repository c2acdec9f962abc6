"""A few units that stand for a large fleet."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from cos_solver.fleet import Fleet, numbered
from cos_solver.system import System

# With more kinds of unit than this, those whose costs are within a few per cent are taken together.
MOST_KINDS = 20
COST_STEP = 0.04


def with_stand_ins(system: System, fleet: Fleet) -> System:
    """With no commitment, size does not matter. One unit stands for its like, and is available many times."""
    if not system.units:
        return system
    group = numbered(system.units)
    if group.max() >= MOST_KINDS:
        has_heat = np.append(system.cities.heat_load_mw.any(axis=1), False)[fleet.city]
        group = numbered(_likeness(fleet, unit, bool(heats)) for unit, heats in enumerate(has_heat))
    units, available = [], []
    for members in (np.flatnonzero(group == each) for each in range(group.max() + 1)):
        middle = members[
            np.argsort(fleet.full_load_cost[members] / fleet.max_mw[members].clip(1e-9))[len(members) // 2]
        ]
        units.append(system.units[middle])
        available.append(fleet.max_mw[members] @ system.unit_available[members] / (fleet.max_mw[middle] or 1))
    return replace(system, units=tuple(units), unit_available=np.array(available))


def _likeness(fleet: Fleet, unit: int, heats: bool) -> Hashable:
    size_mw = fleet.max_mw[unit] or 1.0
    shape = (fleet.shapes if heats else fleet.idle_shapes)[unit].per_mw(size_mw)
    cost_step = round(np.arcsinh(fleet.full_load_cost[unit] / size_mw) / COST_STEP)
    heat = (fleet.city[unit], shape) if shape.chp else None
    # An hourly limit, a count and a reach in MW suit only units of their own size.
    has_size = shape.follows_series or any(term.quantity == "on" or term.most_mw < np.inf for term in fleet.terms[unit])
    co2_step = round(np.arcsinh(50 * fleet.co2_t[unit][1:2].sum()) / COST_STEP)
    role = (fleet.bus[unit], fleet.terms[unit], fleet.series_id[unit], size_mw * has_size, co2_step)
    return fleet.zone[unit], role, heat, shape.must_run, shape.holds_reserve, round(shape.min_mw, 1), cost_step
