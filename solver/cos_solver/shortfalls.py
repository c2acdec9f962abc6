"""Naming what a schedule fails to meet."""

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.schedule import Schedule
from cos_solver.system import KINDS, System

NOTICEABLE_MW = 1e-4
SHORTFALLS = tuple(name for kind in KINDS.values() for name in kind.shortfalls)


def shortfall_mwh(schedule: Schedule) -> Floats:
    """By kind."""
    return np.array([schedule.arrays[name].sum() for name in SHORTFALLS])


def describe_shortfalls(system: System, schedule: Schedule) -> list[str]:
    """One line for each item and constraint that falls short, with its first hour."""
    lines = []
    for component, array in ((each, array) for each in system.components for array in each.shortfalls):
        place, constraint = component.stem if component.key == "name" else component.key, component.shortfalls[array]
        for name, amount_mw in zip(component.names, schedule.arrays[array], strict=True):
            hours = np.flatnonzero(amount_mw > NOTICEABLE_MW)
            if len(hours):
                line = f"{place} {name}, {schedule.time[hours[0]].item():%Y-%m-%d %H:%M}, {constraint}: "
                later = f" (and in {len(hours) - 1} later hours)" if len(hours) > 1 else ""
                lines.append(f"{line}{amount_mw[hours[0]]:.6g} MW{'h' * array.endswith('h')}{later}")
    return lines
