"""Small systems built straight from arrays, and a check of schedules that shares no code with the solver."""

from itertools import groupby

import numpy as np

from cos_solver.components.cities import Cities
from cos_solver.components.heaters import Heaters
from cos_solver.components.hydro import Hydro
from cos_solver.components.storage import Stores
from cos_solver.components.ties import Ties
from cos_solver.components.zones import Zone, Zones
from cos_solver.options import Penalties, SolveOptions
from cos_solver.system import System
from cos_solver.units import Unit
from cos_solver.year import simulate


def unit(name, min_mw, max_mw, per_mwh, no_load=0.0, start=0.0, zone=0, **limits):
    points = tuple(sorted({float(min_mw), float(max_mw)}))
    return Unit(
        name=name,
        zone=zone,
        points_mw=points,
        cost_per_h=tuple(no_load + per_mwh * point for point in points),
        fuel_t_per_h=tuple(0.3 * point for point in points),
        **{"start_cost": (float(start),), **limits},
    )


def system(units, load, *, start="2021-01-01", outages=(), ties=(), hydro=(), cities=(), heaters=(), **more):
    """`ties` are (Tie, min, max), `hydro` (plant, inflow, min, max), `cities` (City, load), `heaters` (Heater, COP)."""
    load = np.atleast_2d(np.array(load, dtype=float))
    hours = load.shape[1]

    def zonal(name):
        return np.broadcast_to(np.array(more.pop(name, 0), dtype=float), load.shape).copy()

    def items(rows):
        return tuple(row[0] for row in rows)

    def hourly(rows, position):
        return np.array([np.broadcast_to(row[position], hours) for row in rows], dtype=float).reshape(-1, hours)

    available = np.ones((len(units), hours), dtype=bool)
    for position, first, last in outages:
        available[position, first:last] = False
    zones = Zones(
        tuple(Zone(name, more.get("credible", 1.0)) for name in "ABCDEFGH"[: len(load)]),
        load,
        *map(zonal, ("export", "wind", "solar", "wind_must_take", "solar_must_take", "reserve", "down_reserve")),
    )
    more.pop("credible", None)
    return System(
        time=np.datetime64(start, "h") + np.arange(hours),
        units=tuple(units),
        unit_available=available,
        zones=zones,
        ties=Ties(items(ties), hourly(ties, 1), hourly(ties, 2), np.zeros((len(ties), hours))),
        hydro=Hydro(items(hydro), hourly(hydro, 1), hourly(hydro, 2), hourly(hydro, 3)),
        cities=Cities(items(cities), hourly(cities, 1)),
        heaters=Heaters(items(heaters), hourly(heaters, 1)),
        storage=Stores(more.pop("storage", ())),
        penalties=Penalties(**more.pop("penalties", {})),
        **more,
    )


def solve(system, **options):
    """Solve, and check the result."""
    schedule = simulate(system, SolveOptions(**options))
    check_balances(system, schedule)
    if options.get("method") != "relaxed":
        for position, each in enumerate(system.units):
            faults = unit_faults(each, system.unit_available[position], schedule.online[position] > 0.5)
            assert not faults, f"{each.name}: {faults}"
            check_output(each, system.unit_available[position], schedule.online[position], schedule.power_mw[position])
    covered = [window.start + np.timedelta64(h, "h").item() for window in schedule.windows for h in range(window.hours)]
    assert covered == system.time.tolist()
    return schedule


def unit_faults(unit, available, is_on):
    """Breaches of availability, must-run and minimum times."""
    if np.any(is_on & ~available):
        return ["on in an outage"]
    if unit.must_run or unit.fixed_output_mw is not None:
        return ["must run"] * bool(np.any(available & ~is_on))
    status_h = unit.initial_status_h or (1000 if is_on[0] else -1000)
    faults, hour = [], -abs(status_h)
    for state, run in groupby([status_h > 0] * abs(status_h) + is_on.tolist()):
        length = len(list(run))
        hour += length
        if hour < len(is_on) and available[hour] and length < (unit.min_up_h if state else unit.min_down_h):
            faults.append(f"{'on' if state else 'off'} for only {length} h before hour {hour}")
    return faults


def check_output(unit, available, online, power):
    assert np.all(power <= online * unit.max_mw + 1e-5)
    if unit.fixed_output_mw is not None:
        assert np.allclose(power, online * unit.fixed_output_mw)
        return
    assert unit.chp or np.all(power >= online * unit.min_mw - 1e-5)
    was_on = np.append(unit.initial_status_h > 0 if unit.initial_status_h else online[0], online[:-1]) > 0.5
    before = np.append(np.nan if unit.initial_power_mw is None else unit.initial_power_mw, power[:-1])
    is_on = online > 0.5
    assert not np.any(was_on & is_on & (power - before > unit.ramp_up_mw_per_h + 1e-4)), unit.name
    assert not np.any(was_on & is_on & (before - power > unit.ramp_down_mw_per_h + 1e-4)), unit.name
    assert not np.any(~was_on & is_on & (power > unit.start_limit_mw + 1e-4)), unit.name
    assert not np.any(was_on & ~is_on & available & (before > unit.shutdown_limit_mw + 1e-4)), unit.name


def check_balances(system, schedule):
    power = schedule.wind_mw + schedule.solar_mw + schedule.unserved_mw - schedule.surplus_mw
    heat = schedule.boiler_mw + schedule.heat_unserved_mw - schedule.heat_surplus_mw
    for i, each in enumerate(system.units):
        power[each.zone] += schedule.power_mw[i]
        if each.chp:
            heat[each.chp.city] += schedule.heat_mw[i]
    for tie, flow in zip(system.ties.items, schedule.flow_mw, strict=True):
        power[tie.from_zone] -= flow
        power[tie.to_zone] += flow
    month = system.time.astype("datetime64[M]")
    for i, plant in enumerate(system.hydro.items):
        power[plant.zone] += schedule.hydro_mw[i]
        gain = system.hydro.inflow_mw[i] - schedule.hydro_mw[i] - schedule.spill_mwh[i]
        level = plant.initial_mwh + gain.cumsum()
        np.testing.assert_allclose(schedule.water_mwh[i], level, atol=1e-3)
        assert schedule.spill_mwh[i].min() > -1e-6
        assert np.all(
            np.abs(np.diff(schedule.hydro_mw[i])) <= plant.ramp_mw_per_h + schedule.hydro_over_ramp_mw[i, 1:] + 1e-4
        )
        if plant.reservoir_mwh is None:
            np.testing.assert_allclose(level[np.append(month[1:] != month[:-1], True)], 0, atol=1e-3)
        else:
            assert -1e-3 < level.min() <= level.max() < plant.reservoir_mwh + 1e-3
            assert abs(level[-1] + schedule.water_below_final_mwh[i, -1] - plant.final_mwh) < 1e-3
    for i, heater in enumerate(system.heaters.items):
        power[system.cities.items[heater.city].zone] -= schedule.heater_power_mw[i]
        heat[heater.city] += schedule.heater_power_mw[i] * system.heaters.cop[i]
    for i, store in enumerate(system.storage.items):
        charge, discharge, level = schedule.charge_mw[i], schedule.discharge_mw[i], schedule.level_mwh[i]
        (heat[store.city] if store.zone is None else power[store.zone])[:] += discharge - charge
        assert np.minimum(charge, discharge).max() < 1e-6
        assert -1e-4 < level.min() <= level.max() < store.energy_mwh + 1e-4
        due_mwh = level[-1] + schedule.level_below_final_mwh[i, -1] - schedule.level_above_final_mwh[i, -1]
        assert store.final_mwh is None or abs(due_mwh - store.final_mwh) < 1e-4
        before = np.append(due_mwh if store.initial_mwh is None else store.initial_mwh, level[:-1]) * (
            1 - store.loss_share_per_h
        )
        gain = charge * store.charge_efficiency - discharge / store.discharge_efficiency
        np.testing.assert_allclose(level, before + gain, atol=1e-4)
    np.testing.assert_allclose(power, system.zones.load_mw + system.zones.export_mw, atol=1e-4)
    np.testing.assert_allclose(heat, system.cities.heat_load_mw, atol=1e-4)
