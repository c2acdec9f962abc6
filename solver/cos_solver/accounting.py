"""The fuel and cost of each unit-hour of a finished schedule."""

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.schedule import Schedule
from cos_solver.state import State
from cos_solver.system import System


def fill_in_costs(system: System, schedule: Schedule, state: State, has_commitment: bool) -> None:
    """Set `cost` and `fuel_t` for consecutive hours that begin in `state`. A stop is paid in the first hour off."""
    _at_constant_prices(system, schedule, state, has_commitment)
    hours = np.searchsorted(system.time, schedule.time)
    for i, unit in enumerate(system.units):
        if unit.fuel_price_row is not None:
            schedule.cost[i] += schedule.fuel_t[i] * system.fuel_prices.paid_per_t(unit, system.hours)[hours]


def _at_constant_prices(system: System, schedule: Schedule, state: State, has_commitment: bool) -> None:
    for i, unit in enumerate(system.units):
        online = schedule.online[i]
        steam_mw = schedule.power_mw[i] + (unit.chp.power_loss_ratio if unit.chp else 0) * schedule.heat_mw[i]
        steam_when_on_mw = steam_mw / np.where(online > 0, online, 1)
        schedule.cost[i] = online * np.interp(steam_when_on_mw, unit.points_mw, unit.cost_per_h)
        schedule.fuel_t[i] = online * np.interp(steam_when_on_mw, unit.points_mw, unit.fuel_t_per_h)
        if not has_commitment:
            continue
        is_on = online > 0.5
        was_on = np.append(is_on[0] if state.is_free[i] else state.is_on[i], is_on[:-1])
        starts, stops = is_on & ~was_on, was_on & ~is_on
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
