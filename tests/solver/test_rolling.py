"""Windows, rollback and the joins between months, on cases that can be solved by hand."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pytest

from cos_solver import rolling
from cos_solver.cache import ScheduleCache
from cos_solver.components.cities import City
from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.errors import InfeasibleError, InitialStateError, NoSolutionError
from cos_solver.options import SolveOptions
from cos_solver.rolling import Roller
from cos_solver.tasks import month_tasks
from cos_solver.units import Chp
from cos_solver.window import commit
from cos_solver.window.highs import SearchResult
from cos_solver.year import simulate
from tests.support.systems import solve, system, unit

METHODS = ("fast", "exact", "paper")


def days(*levels):
    return np.repeat(levels, 24).astype(float)


def base_and_slow(min_down_h):
    """The slow unit is worth stopping whenever the base unit is enough."""
    return [unit("base", 0, 100, 10), unit("slow", 20, 100, 50, min_down_h=min_down_h, initial_status_h=100)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("idle_days", "min_down_h"), [(1, 30), (3, 80)])
def test_rollback_goes_back_as_far_as_it_must(method, idle_days, min_down_h):
    case = system(base_and_slow(min_down_h), days(150, *[80] * idle_days, 150))
    with pytest.raises(InfeasibleError):
        solve(case, method=method, lookahead_hours=0, rollback_days=idle_days - 1, strict=True)
    schedule = solve(case, method=method, lookahead_hours=0)
    assert [window.rollback_days for window in schedule.windows] == [0, idle_days]
    assert schedule.online[1].all()
    assert schedule.cost.sum() == pytest.approx(24 * (2 * (1000 + 2500) + idle_days * (600 + 1000)))


@pytest.mark.parametrize(("unsettled_days", "unserved_mwh"), [({1}, 0), ({1, 2}, 6 * 50)])
def test_a_rollback_that_settles_nothing_does_not_end_the_run(monkeypatch, unsettled_days, unserved_mwh):
    solve_day = rolling.solve_day

    def giving_up(window, *rest):
        if window.periods.kept // 24 - 1 in unsettled_days:
            raise NoSolutionError("no schedule and no proof")
        return solve_day(window, *rest)

    monkeypatch.setattr(rolling, "solve_day", giving_up)
    schedule = solve(system(base_and_slow(30), days(150, 80, 150)), lookahead_hours=0)
    assert schedule.unserved_mw.sum() == pytest.approx(unserved_mwh)


@pytest.mark.parametrize("overlap_days", [0, 5])
@pytest.mark.parametrize(("idle_days", "min_down_h"), [(1, 30), (3, 80)])
def test_rollback_on_a_months_first_day_reaches_into_the_month_before(idle_days, min_down_h, overlap_days):
    load = days(*[150] * (7 - idle_days), *[80] * idle_days, 150, 150, 150)
    case = system(base_and_slow(min_down_h), load, start="2021-01-25")
    schedule = solve(case, lookahead_hours=0, overlap_days=overlap_days, strict=True)
    assert schedule.online[1].all()
    assert max(window.rollback_days for window in schedule.windows) == idle_days


def test_a_shortfall_is_named_priced_and_kept_to_its_hour():
    load = days(80, 80)
    load[30] = 230
    case = system(base_and_slow(1), load)
    with pytest.raises(InfeasibleError, match=r"zone A, 2021-01-02 06:00, power balance \(unserved load\): 30 MW"):
        solve(case, strict=True)
    schedule = solve(case)
    assert schedule.unserved_mw[0].tolist() == pytest.approx([0] * 30 + [30] + [0] * 17)
    assert [window.status for window in schedule.windows] == ["optimal", "shortfall"]


def test_a_heat_shortfall_names_its_city():
    chp = unit("chp", 10, 100, 20, chp=Chp("extraction", 0, 50, 0.5, 0.1))
    case = system([chp], [60] * 3, cities=[(City("Xi'an", 0, boiler_mw=5), [40, 70, 40])])
    with pytest.raises(InfeasibleError, match=r"city Xi'an, 2021-01-01 01:00, heat balance \(unserved heat\): 15 MW"):
        solve(case, strict=True)


def test_load_is_served_even_where_shedding_it_would_be_cheaper():
    case = system([unit("base", 0, 100, 10), unit("dear", 0, 50, 10, start=1e6, initial_status_h=-9)], [100.01] * 2)
    assert solve(case).unserved_mw.sum() == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_count_that_is_barely_above_whole_is_not_rounded_away(method):
    units = [unit(name, 100, 600, 20, no_load=500) for name in "ab"]
    assert solve(system(units, [600.0004]), method=method, strict=True).online.sum() == 2


def test_it_solves_after_someone_else_used_highs_with_more_threads():
    def others_then_ours():
        other = highspy.Highs()
        other.silent()
        other.setOptionValue("threads", 2)
        other.minimize(other.addVariable())
        return solve(system([unit("a", 10, 100, 5)], [50]), node_limit=10**12)

    with ThreadPoolExecutor(1) as fresh_thread:
        assert fresh_thread.submit(others_then_ours).result().cost.sum() == pytest.approx(250)


def lumpy_system():
    """Only one choice of these all-or-nothing units meets the load, and a dive does not find it."""
    return system([unit(f"u{size}", size, size, 100 - size) for size in (31, 37, 41, 53, 59)], [31 + 37 + 41])


def test_a_dead_end_of_the_dive_is_not_a_shortfall():
    schedule = solve(lumpy_system(), strict=True)
    assert schedule.online[:, 0].tolist() == [1, 1, 1, 0, 0]


def test_a_search_that_stops_with_nothing_is_not_called_infeasible(monkeypatch):
    monkeypatch.setattr(commit, "branch_and_bound", lambda *_: SearchResult(None, 0.0))
    with pytest.raises(NoSolutionError, match="no proof"):
        solve(lumpy_system(), strict=True)


def test_a_search_that_stops_with_a_schedule_says_so():
    rng = np.random.default_rng(1)
    units = [unit(f"u{i}", 0.97 * size, size, rng.uniform(19, 21)) for i, size in enumerate(rng.uniform(50, 99, 24))]
    (window,) = solve(system(units, rng.uniform(500, 900, 6)), method="exact", gap=0, node_limit=1).windows
    assert window.status == "feasible"
    assert window.gap == pytest.approx(1 - window.bound / window.objective)


@pytest.mark.parametrize("start", ["2021-01-10", "2021-01-30"])
@pytest.mark.parametrize("overlap_days", [0, 5])
def test_a_stop_just_before_a_windows_or_months_end_is_remembered(start, overlap_days):
    load = days(150, 150, 150, 150, 150)
    load[46:48] = 10  # both slow units must stop
    units = [unit("base", 0, 60, 10), unit("peak", 0, 200, 90), unit("slow", 50, 100, 20, min_down_h=30)]
    schedule = solve(system(units, load, start=start), overlap_days=overlap_days)
    off = np.flatnonzero(schedule.online[2] == 0)
    assert len(off) == 30
    assert {46, 47} <= set(off)


@pytest.mark.parametrize("overlap_days", [0, 5])
def test_a_load_step_on_a_seam_is_ramped(overlap_days):
    units = [unit("peak", 0, 200, 90), unit("slow", 0, 200, 10, ramp_up_mw_per_h=10, must_run=True)]
    schedule = solve(system(units, days(50, 150, 150), start="2021-01-31"), overlap_days=overlap_days)
    assert schedule.power_mw[1, 23:35].tolist() == pytest.approx([*range(50, 151, 10), 150])


@pytest.mark.parametrize("method", METHODS)
def test_a_minimum_time_longer_than_the_window_and_a_last_window_of_one_hour(method):
    load = np.full(24 * 9 + 1, 80.0)
    load[5] = 150
    units = [unit("base", 0, 100, 10), unit("slow", 20, 100, 50, min_up_h=168, min_down_h=168, initial_status_h=-200)]
    schedule = solve(system(units, load), method=method)
    assert schedule.online[1].sum() == 168
    assert schedule.windows[-1].hours == 1


def test_a_unit_ramps_down_before_it_stops():
    slow = unit(
        "slow", 20, 100, 50, ramp_down_mw_per_h=25, shutdown_limit_mw=30, initial_status_h=9, initial_power_mw=100
    )
    schedule = solve(system([unit("base", 0, 100, 10), slow], [90] * 6), window_hours=2, lookahead_hours=0)
    assert schedule.power_mw[1].tolist() == pytest.approx([75, 50, 25, 0, 0, 0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("first_hour_out", [3, 24])
def test_an_outage_wins_over_ramps_and_minimum_up_time(method, first_hour_out):
    limits = {"ramp_down_mw_per_h": 5, "shutdown_limit_mw": 20, "min_up_h": 60, "min_down_h": 4, "initial_status_h": -9}
    case = system(
        [unit("cheap", 20, 100, 10, **limits), unit("peak", 0, 100, 90)],
        days(100, 100),
        outages=[(0, first_hour_out, first_hour_out + 2)],
    )
    expected = np.full(48, 100)
    expected[first_hour_out : first_hour_out + 4] = 0
    assert solve(case, method=method).power_mw[0] == pytest.approx(expected)


def test_a_bad_initial_state_is_refused_before_solving():
    case = system([unit("big", 20, 100, 10, initial_status_h=3, initial_power_mw=130)], [50])
    with pytest.raises(InitialStateError, match="unit big starts at 130 MW, above its maximum of 100 MW"):
        solve(case)


@pytest.mark.parametrize(("window_hours", "lookahead_hours"), [(24, None), (7, 0), (60, 30), (24, 0)])
def test_hydro_uses_each_months_budget_and_no_more(window_hours, lookahead_hours):
    load = 100 + 40 * np.sin(np.arange(24 * 8) / 24 * 2 * np.pi)
    inflow = days(*[30] * 4, *[10] * 4)
    case = system([unit("coal", 0, 200, 30)], load, start="2021-01-28", hydro=[(HydroPlant("dam", 0), inflow, 5, 70)])
    hydro_mw = solve(case, window_hours=window_hours, lookahead_hours=lookahead_hours).hydro_mw[0]
    assert [hydro_mw[:96].sum(), hydro_mw[96:].sum()] == pytest.approx([30 * 96, 10 * 96])
    assert hydro_mw.min() >= 5 - 1e-6


def busy_system(hours=24 * 12, start="2021-01-26"):
    hour = np.arange(hours)
    limits = {"min_up_h": 30, "min_down_h": 30, "start_limit_mw": 60, "ramp_up_mw_per_h": 30, "ramp_down_mw_per_h": 30}
    return system(
        [*(unit(f"coal{i}", 50, 100, 20, 100, 500, **limits) for i in range(4)), unit("peak", 0, 300, 70)],
        280 + 70 * np.sin(hour / 24 * 2 * np.pi),
        start=start,
        wind=100 + 100 * np.sin(hour / 17),
        reserve=20,
        hydro=[(HydroPlant("dam", 0), 20, 5, 50)],
        storage=(Storage("battery", 0, None, 20, 20, 200, 0.9, 0.9, 0.001, initial_mwh=50),),
    )


@pytest.mark.parametrize("method", ["fast", "relaxed"])
def test_storage_and_units_are_continuous_across_months_at_nearly_no_cost(method):
    in_months, in_order = (solve(busy_system(), method=method, partition=each) for each in ("months", "none"))
    assert "seam" in {window.kind for window in in_months.windows}
    assert in_months.discharge_mw.sum() > 0
    assert in_months.cost.sum() == pytest.approx(in_order.cost.sum(), rel=0.005)


def test_workers_and_the_cache_change_nothing(tmp_path):
    case, options = busy_system(24 * 6, "2021-01-29"), SolveOptions(overlap_days=1)
    alone = simulate(case, options)
    with ThreadPoolExecutor(1) as executor:
        simulate(case, options, executor, ScheduleCache(tmp_path))
    cached = simulate(case, options, cache=ScheduleCache(tmp_path), progress=pytest.fail)
    for name in alone.arrays:
        np.testing.assert_array_equal(getattr(alone, name), getattr(cached, name))


def test_a_damaged_cache_file_is_solved_again(tmp_path):
    (task,) = month_tasks(busy_system(24), SolveOptions())
    cache = ScheduleCache(tmp_path)
    first = cache.solve(task)
    cache.path(task.key).write_bytes(cache.path(task.key).read_bytes()[:500])
    np.testing.assert_array_equal(cache.solve(task).power_mw, first.power_mw)


@pytest.mark.parametrize(("day", "changed"), [(45, [1]), (57, [1, 2]), (59, [1, 2]), (70, [2])])
def test_a_months_key_changes_only_with_the_hours_that_it_reads(day, changed):
    case = busy_system(24 * 120, "2021-01-01")
    wind_mw = case.zones.wind_available_mw.copy()
    wind_mw[0, 24 * day] += 1
    other = replace(case, zones=replace(case.zones, wind_available_mw=wind_mw))
    old, new = ([task.key for task in month_tasks(each, SolveOptions())] for each in (case, other))
    assert [month for month in range(4) if old[month] != new[month]] == changed


def test_a_seam_throws_no_day_away_where_units_take_daily_turns(monkeypatch):
    """Every night some units must stop, for three days, so each month has its own rota and the two hardly meet."""
    slow = [unit(f"coal{i}", 80, 100, 20 + i / 10, start=300, min_up_h=72, min_down_h=72) for i in range(9)]
    load = 450 + 90 * np.sin(np.arange(24 * 16) / 24 * 2 * np.pi)
    kinds, keep = [], Roller.keep
    monkeypatch.setattr(Roller, "keep", lambda *given, **named: (kinds.append(given[2]), keep(*given, **named)))
    schedule = solve(system([*slow, unit("peak", 0, 120, 90)], load, start="2021-01-26"), overlap_days=0, gap=0.05)
    assert np.abs(np.diff(schedule.online[:9])).sum() > 16
    assert schedule.unserved_mw.sum() + schedule.surplus_mw.sum() == 0
    assert 3 < kinds.count("seam") <= 10


def test_heat_left_in_a_store_over_the_summer_does_not_hold_up_the_seams():
    tank = Storage("tank", None, 0, 20, 20, 100, loss_share_per_h=0.001, initial_mwh=80)
    case = system(base_and_slow(1), days(*[80] * 34), start="2021-05-30", cities=[(City("x", 0), 0)], storage=(tank,))
    schedule = solve(case, overlap_days=0)
    assert schedule.level_mwh[0] == pytest.approx(80 * 0.999 ** np.arange(1, 24 * 34 + 1))
    assert [window.kind for window in schedule.windows].count("seam") == 5  # their first aims


def test_a_seam_meets_its_month_although_every_day_falls_short():
    load = days(*[80] * 8)
    load[18::24] = 230
    schedule = solve(system(base_and_slow(8), load, start="2021-01-29"))
    assert schedule.unserved_mw[0].tolist() == pytest.approx(np.maximum(load - 200, 0))
    assert [window.kind for window in schedule.windows].count("seam") == 1
