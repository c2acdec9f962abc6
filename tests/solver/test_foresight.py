"""Water and stores over many days: cases solved by hand, and random ones against their whole-horizon optimum."""

from dataclasses import replace

import numpy as np
import pytest

from cos_solver import spans
from cos_solver.components.cities import City
from cos_solver.components.heaters import Heater
from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.components.ties import Tie
from cos_solver.errors import InfeasibleError
from cos_solver.foresight import blocks
from cos_solver.options import SolveOptions
from cos_solver.schedule import concatenated
from cos_solver.tasks import month_tasks
from tests.support.optimum import whole_horizon
from tests.support.random_grids import random_grid
from tests.support.systems import solve, system, unit

METHODS = ("fast", "exact", "paper", "relaxed")


def days(*levels):
    return np.repeat(levels, 24).astype(float)


def coal_and_gas(zone=0):
    return [unit("coal", 0, 100, 20, zone=zone), unit("gas", 0, 100, 80, zone=zone)]


def lake(size_mwh, initial_mwh, final_mwh, **more):
    return HydroPlant("lake", 0, reservoir_mwh=size_mwh, initial_mwh=initial_mwh, final_mwh=final_mwh, **more)


def assert_near_the_optimum(case, **options):
    best, schedule = whole_horizon(case), solve(case, **options)
    assert schedule.unserved_mw.sum() <= best.unserved_mwh + 1e-3
    assert best.cost * (1 - best.gap) - 1 <= schedule.cost.sum() <= best.cost * 1.01 + 1


@pytest.mark.parametrize("seed", range(12))
def test_random_grids_are_within_one_per_cent_of_their_optimum_and_shed_no_more(seed):
    assert_near_the_optimum(random_grid(seed, days=16))


@pytest.mark.parametrize("seed", range(3))
def test_so_are_they_when_the_plan_has_only_a_few_blocks_a_day(seed, monkeypatch):
    monkeypatch.setattr(blocks, "COLUMNS_PER_DAY", 200)
    assert_near_the_optimum(random_grid(seed, days=16))


def test_water_behind_a_tie_waits_for_the_other_zones_outage():
    case = system(
        coal_and_gas(zone=1),
        [days(*[0] * 10), days(*[150] * 10)],
        ties=[(Tie("line", 0, 1), -200, 200)],
        hydro=[(HydroPlant("dam", 0), 10, 0, 100)],
        outages=[(0, 24 * 8, 24 * 10)],
    )
    schedule = solve(case, strict=True)
    assert schedule.hydro_mw[0] == pytest.approx(days(*[0] * 8, 50, 50), abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_reservoir_carries_water_into_the_month_that_needs_it(method):
    case = system(
        coal_and_gas(),
        days(*[80] * 5, *[150] * 4),
        start="2021-01-27",
        hydro=[(lake(9000, 0, 0), days(*[40] * 5, *[0] * 4), 0, 60)],
    )
    schedule = solve(case, method=method)
    assert schedule.water_mwh[0, 24 * 5 - 1] == pytest.approx(4800, abs=0.01)
    assert schedule.cost.sum() == pytest.approx(24 * 20 * (5 * 80 + 4 * 100), abs=1)


def test_a_reservoir_spills_only_when_full_and_down_to_its_final_level():
    schedule = solve(system([], [10] * 4, hydro=[(lake(50, 0, 20), 30, 0, 60)]))
    assert schedule.water_mwh[0] == pytest.approx([20, 40, 50, 20])
    assert schedule.spill_mwh[0] == pytest.approx([0, 0, 10, 50])


def test_a_reservoir_keeps_its_minimum_output_while_it_has_water_and_then_says_so():
    case = system(coal_and_gas(), [80] * 4, hydro=[(lake(100, 30, 0), 0, 10, 60)])
    assert solve(case).hydro_below_min_mw.sum() == pytest.approx(10)
    with pytest.raises(InfeasibleError, match=r"plant lake, .* minimum output \(the reservoir is empty\)"):
        solve(case, strict=True)


def test_load_is_served_before_a_final_level_and_the_miss_is_named():
    case = system([unit("coal", 0, 100, 20)], [110, 110], hydro=[(lake(100, 50, 50), 0, 0, 60)])
    schedule = solve(case)
    assert (schedule.unserved_mw.sum(), schedule.water_below_final_mwh.sum()) == pytest.approx((0, 20))
    with pytest.raises(InfeasibleError, match="plant lake, 2021-01-01 01:00, final level: 20 MWh"):
        solve(case, strict=True)


@pytest.mark.parametrize("start", ["2021-01-10", "2021-01-31"])
def test_hydro_ramps_into_a_peak_across_a_windows_or_months_end(start):
    load = np.full(48, 100.0)
    load[24] = 260
    case = system(coal_and_gas(), load, start=start, hydro=[(lake(180, 180, 0, ramp_mw_per_h=20), 0, 0, 60)])
    assert solve(case).hydro_mw[0, 21:28] == pytest.approx([0, 20, 40, 60, 40, 20, 0], abs=1e-3)


@pytest.mark.parametrize("start", ["2021-01-10", "2021-01-29"])
def test_a_cyclic_store_begins_as_full_as_its_first_day_needs(start):
    store = Storage("store", 0, None, 50, 50, 5000, initial_mwh=None)
    schedule = solve(system(coal_and_gas(), days(150, *[90] * 5), start=start, storage=(store,)))
    assert schedule.level_mwh[0, -1] - schedule.level_mwh[0, 23] == pytest.approx(1200, abs=0.01)
    assert schedule.power_mw[1].sum() == pytest.approx(0, abs=0.01)


def test_a_slow_store_starts_in_time_for_its_final_level():
    store = Storage("store", 0, None, 10, 10, 2000, initial_mwh=0, final_mwh=1900)
    schedule = solve(system(coal_and_gas(), days(*[150] * 8), storage=(store,)), strict=True)
    assert schedule.level_mwh[0, -1] == pytest.approx(1900)


def test_a_heat_store_keeps_a_summers_wind_for_a_later_month():
    case = system(
        coal_and_gas(),
        days(*[50] * 14),
        start="2021-08-24",
        wind=days(*[70] * 4, *[0] * 10),
        cities=[(City("town", 0, boiler_cost_per_mwh=15), days(*[0] * 12, 40, 40))],
        heaters=[(Heater("kettle", 0, 20), 1)],
        storage=(Storage("pit", None, 0, 40, 40, 5000),),
    )
    assert solve(case).boiler_mw.sum() == pytest.approx(0, abs=0.01)


def test_a_battery_is_ready_for_a_short_peak_just_after_midnight():
    load = days(60, 60, 60)
    load[[0, 1, 24, 25, 48, 49]] = 150
    schedule = solve(system(coal_and_gas(), load, storage=(Storage("battery", 0, None, 50, 50, 100, initial_mwh=100),)))
    assert schedule.power_mw[1].sum() == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("method", ["fast", "exact", "paper"])
@pytest.mark.parametrize("initial_mwh", [400, 390])
def test_a_store_cannot_burn_a_surplus_by_going_both_ways(method, initial_mwh):
    """With no start or stop, coal's 10 MW too many in each hour could only be lost in the battery."""
    units = [unit("coal", 110, 300, 20, min_down_h=24, initial_status_h=48), unit("gas", 0, 200, 80)]
    battery = Storage("battery", 0, None, 100, 100, 400, 0.9, 0.9, initial_mwh=initial_mwh)
    schedule = solve(system(units, [100] * 6, storage=(battery,)), method=method, gap=0)
    assert schedule.online[0].sum() == (initial_mwh < 400)


def test_nor_can_it_under_relaxed():
    battery = Storage("battery", 0, None, 100, 100, 400, 0.9, 0.9, initial_mwh=380)
    schedule = solve(
        system([unit("coal", 110, 300, 20, must_run=True)], [100] * 4, storage=(battery,)), method="relaxed"
    )
    assert schedule.surplus_mw.sum() > 1


def test_units_with_minimum_times_of_days_are_whole_in_the_look_ahead():
    slow = [unit(f"coal{i}", 190, 350, 28, no_load=900, start=40_000, min_up_h=72, min_down_h=72) for i in range(3)]
    hour = np.arange(24 * 8)
    load, wind = 800 + 150 * np.sin(hour / 24 * 2 * np.pi), 450 + 450 * np.sin(hour / 19)
    assert_near_the_optimum(system([*slow, unit("gas", 0, 500, 110)], load, wind=wind))


def changed_months(case, day):
    load_mw = case.zones.load_mw.copy()
    load_mw[0, 24 * day : 24 * day + 24] += 5
    other = replace(case, zones=replace(case.zones, load_mw=load_mw))
    old, new = ([task.key for task in month_tasks(each, SolveOptions())] for each in (case, other))
    return [month for month in range(len(old)) if old[month] != new[month]]


@pytest.mark.parametrize("energy_mwh", [200, 1000])
def test_a_changed_day_leaves_the_months_beyond_a_full_or_empty_store_as_they_are(energy_mwh):
    hour = np.arange(24 * 120)
    case = system(
        coal_and_gas(),
        110 + 30 * np.sin(hour / 24 * 2 * np.pi),
        wind=100 + 100 * np.sin(hour / 37),
        hydro=[(HydroPlant("dam", 0), 10, 0, 40)],
        storage=(Storage("store", 0, None, 50, 50, energy_mwh, 0.9, 0.9),),
    )
    assert changed_months(case, 45) == [1]


@pytest.mark.parametrize("seed", range(2))
def test_a_long_case_that_is_solved_in_order_has_the_plans_of_its_months(seed, monkeypatch):
    monkeypatch.setattr(spans, "FINE_DAYS", 20)
    case = random_grid(seed, days=45)
    (whole,) = month_tasks(case, SolveOptions(partition="none"))
    own = concatenated([task.guide.view(task.warm_up_hours, task.hours) for task in month_tasks(case, SolveOptions())])
    np.testing.assert_equal(dict(whole.guide.arrays), dict(own.arrays))
    assert_near_the_optimum(case, partition="none")
