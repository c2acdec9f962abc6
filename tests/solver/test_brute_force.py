"""Tiny random systems against enumeration of every commitment, each dispatched by an LP written here."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from cos_solver.components.cities import City
from cos_solver.errors import InfeasibleError
from cos_solver.units import Chp, Unit
from tests.support.systems import solve, system, unit_faults

BOILER_PER_MWH, CURTAILMENT_PER_MWH = 45.0, 7.0


def random_unit(rng, name, may_be_chp):
    low, high = rng.integers(10, 40), rng.integers(60, 110)
    points = (float(low), float((low + high) // 2), float(high))
    slopes = np.sort(rng.uniform(10, 40, 2))
    status_h = int(rng.choice([-3, -1, 1, 2, 4]))

    def maybe(value):
        return float(value) if rng.random() < 0.5 else np.inf

    chp = None
    if may_be_chp and rng.random() < 0.7:
        chp = Chp("extraction", 0, 70.0, 0.6, 0.15) if rng.random() < 0.7 else Chp("backpressure", 0, 90.0, 0.9)
    return Unit(
        name,
        zone=0,
        points_mw=points,
        cost_per_h=tuple(np.cumsum([rng.uniform(200, 900), *slopes * np.diff(points)])),
        fuel_t_per_h=(0.0,) * 3,
        start_after_h=(0, 2, 3),
        start_cost=tuple(np.sort(rng.uniform(0, 900, 3))),
        start_fuel_t=(0.0,) * 3,
        shutdown_cost=rng.uniform(0, 200),
        ramp_up_mw_per_h=maybe(rng.integers(15, 45)),
        ramp_down_mw_per_h=maybe(rng.integers(15, 45)),
        start_limit_mw=maybe(low + rng.integers(0, 30)),
        shutdown_limit_mw=maybe(low + rng.integers(0, 30)),
        min_up_h=int(rng.integers(1, 4)),
        min_down_h=int(rng.integers(1, 4)),
        chp=chp,
        initial_status_h=status_h,
        initial_power_mw=float(rng.integers(low, low + 30)) if status_h > 0 else 0.0,
    )


def random_system(seed, hours=None):
    rng = np.random.default_rng(seed)
    first, second = random_unit(rng, "a", True), random_unit(rng, "b", False)
    # A twin with a history of its own makes a cluster of two.
    twin = replace(second, name="c", initial_status_h=-2, initial_power_mw=0.0)
    units = [first, second, twin] if seed % 2 else [first, second]
    hours = hours or (3 if seed % 2 else 4)
    return system(
        units,
        rng.uniform(65, 115, hours),
        wind=rng.uniform(0, 50, hours),
        reserve=rng.uniform(0, 10, hours),
        cities=[(City("x", 0, boiler_cost_per_mwh=BOILER_PER_MWH), rng.uniform(30, 70, hours))],
        outages=[(int(rng.integers(2)), 1, 2)] if seed % 5 == 0 else [],
        penalties={"boiler_heat_per_mwh": 0, "wind_curtailment_per_mwh": CURTAILMENT_PER_MWH},
    )


def switching_cost(unit, is_on):
    cost, was_on, off_h = 0.0, unit.initial_status_h > 0, max(-unit.initial_status_h, 0)
    for now in is_on:
        if now and not was_on:
            cost += max(each for after_h, each in zip(unit.start_after_h, unit.start_cost) if after_h <= off_h)  # noqa: B905
        cost += unit.shutdown_cost * (was_on and not now)
        was_on, off_h = now, 0 if now else off_h + 1
    return cost


def dispatch_cost(case, pattern):
    """Variables: power, heat and cost by unit and hour; then curtailment and boiler heat by hour."""
    count, hours = pattern.shape
    size = (3 * count + 2) * hours
    x = np.eye(size)
    power, heat, cost = x[: 3 * count * hours].reshape(3, count, hours, size)
    curtailed, boiler = x[3 * count * hours :].reshape(2, hours, size)
    at_most, equal = [], []
    for t in range(hours):
        wind = case.zones.wind_available_mw[0, t]
        equal += [(power[:, t].sum(0) - curtailed[t], case.zones.load_mw[0, t] - wind)]
        equal += [(heat[:, t].sum(0) + boiler[t], case.cities.heat_load_mw[0, t])]
        at_most += [(curtailed[t], wind)]
        used, capacity = np.zeros(size), -case.zones.reserve_up_mw[0, t]
        for i, unit in enumerate(case.units):
            is_on, chp = pattern[i, t], unit.chp
            was_on = pattern[i, t - 1] if t else unit.initial_status_h > 0
            before, before_mw = (power[i, t - 1], 0) if t else (0 * x[0], unit.initial_power_mw)
            at_most += [(heat[i, t], chp.max_heat_mw * is_on if chp else 0)]
            if not is_on:
                at_most += [(power[i, t], 0)]
                if was_on and case.unit_available[i, t]:
                    at_most += [(before, unit.shutdown_limit_mw - before_mw)]
                continue
            steam = power[i, t] + (chp.power_loss_ratio if chp else 0) * heat[i, t]
            at_most += [(steam, unit.max_mw), (-steam, -unit.min_mw)]
            for k, slope in enumerate(np.diff(unit.cost_per_h) / np.diff(unit.points_mw)):
                at_most += [(slope * steam - cost[i, t], slope * unit.points_mw[k] - unit.cost_per_h[k])]
            if chp:
                line = (chp.power_to_heat_ratio * heat[i, t] - power[i, t], 0)
                (equal if chp.kind == "backpressure" else at_most).append(line)
            if not chp or chp.kind == "extraction":
                used, capacity = used + steam, capacity + unit.max_mw
            if was_on:
                at_most += [(power[i, t] - before, unit.ramp_up_mw_per_h + before_mw)]
                at_most += [(before - power[i, t], unit.ramp_down_mw_per_h - before_mw)]
            else:
                at_most += [(power[i, t], unit.start_limit_mw)]
        at_most += [(used, capacity)]
    objective = cost.sum((0, 1)) + CURTAILMENT_PER_MWH * curtailed.sum(0) + BOILER_PER_MWH * boiler.sum(0)
    at_most = [row for row in at_most if row[1] < np.inf]
    result = linprog(objective, *zip(*at_most, strict=True), *zip(*equal, strict=True))
    return result.fun if result.status == 0 else np.inf


def brute_force(case):
    options = [
        [p for p in product([False, True], repeat=case.hours) if not unit_faults(unit, available, np.array(p))]
        for unit, available in zip(case.units, case.unit_available, strict=True)
    ]
    costs = [
        dispatch_cost(case, np.array(pattern)) + sum(map(switching_cost, case.units, pattern))
        for pattern in product(*options)
        if np.array(pattern).any(axis=0).all()  # load always exceeds wind
    ]
    return min(costs, default=np.inf)


@pytest.mark.parametrize("seed", range(30))
def test_every_method_finds_the_enumerated_optimum(seed):
    case = random_system(seed)
    optimum = brute_force(case)
    for method in ("exact", "paper", "fast"):
        if optimum == np.inf:
            with pytest.raises(InfeasibleError):
                solve(case, method=method, gap=0, strict=True)
            continue
        schedule = solve(case, method=method, gap=0, strict=True)
        curtailed = (case.zones.wind_available_mw - schedule.wind_mw).sum()
        paid = schedule.cost.sum() + CURTAILMENT_PER_MWH * curtailed + BOILER_PER_MWH * schedule.boiler_mw.sum()
        assert paid == pytest.approx(optimum, rel=1e-6), method
        assert schedule.windows[0].objective == pytest.approx(optimum, rel=1e-6), method


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_is_below_the_optimum_of_a_window_with_a_look_ahead(seed):
    case = random_system(seed, hours=20)
    options = {"window_hours": 6, "rollback_days": 0}
    exact, paper = (solve(case, method=method, gap=0, **options).windows[0] for method in ("exact", "paper"))
    fast = solve(case, **options).windows[0]
    assert paper.objective == pytest.approx(exact.objective, rel=1e-6)
    assert (fast.status == "shortfall") == (exact.status == "shortfall")
    assert fast.bound <= exact.objective * (1 + 1e-6) <= fast.objective * (1 + 2e-6)
