"""The fuel and cost of each unit-hour of a finished schedule."""

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.schedule import Schedule
from cos_solver.state import State
from cos_solver.system import System


def fill_in_costs(system: System, schedule: Schedule, state: State, has_commitment: bool) -> None:
    """Set `cost` and `fuel_t` for consecutive hours that begin in `state`. A stop is paid in the first hour off."""
    _running(system, schedule)
    if has_commitment:
        _add_switching(system, schedule, state)
    hours = np.searchsorted(system.time, schedule.time)
    for i, unit in enumerate(system.units):
        if unit.fuel_price_row is not None:
            schedule.cost[i] += schedule.fuel_t[i] * system.fuel_prices.paid_per_t(unit, system.hours)[hours]


def _running(system: System, schedule: Schedule) -> None:
    loss_ratio = np.array([unit.chp.power_loss_ratio if unit.chp else 0 for unit in system.units])[:, None]
    online = schedule.online
    steam_when_on_mw = (schedule.power_mw + loss_ratio * schedule.heat_mw) / np.where(online > 0, online, 1)
    for unit, steam_mw, cost, fuel_t in zip(
        system.units, steam_when_on_mw, schedule.cost, schedule.fuel_t, strict=True
    ):
        cost[:] = np.interp(steam_mw, unit.points_mw, unit.cost_per_h)
        fuel_t[:] = np.interp(steam_mw, unit.points_mw, unit.fuel_t_per_h)
    schedule.cost[:] *= online
    schedule.fuel_t[:] *= online


def _add_switching(system: System, schedule: Schedule, state: State) -> None:
    is_on = schedule.online > 0.5
    was_on = np.column_stack([np.where(state.is_free, is_on[:, 0], state.is_on), is_on[:, :-1]])
    for i in np.flatnonzero((is_on != was_on).any(axis=1)):
        unit, starts, stops = system.units[i], is_on[i] & ~was_on[i], was_on[i] & ~is_on[i]
        off_before_h = np.inf if state.is_free[i] else state.hours_in_state[i]
        category = np.searchsorted(unit.start_after_h[1:], _hours_off(stops, off_before_h)[starts], side="right")
        schedule.cost[i, starts] += np.array(unit.start_cost)[category]
        schedule.fuel_t[i, starts] += np.array(unit.start_fuel_t)[category]
        schedule.cost[i, stops] += unit.shutdown_cost
        schedule.fuel_t[i, stops] += unit.shutdown_fuel_t


def _hours_off(stops: Bools, off_before_h: float) -> Floats:
    """Hours since the last stop."""
    hour = np.arange(len(stops), dtype=float)
    return hour - np.maximum.accumulate(np.where(stops, hour, -off_before_h))
