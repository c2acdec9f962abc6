"""Markets and flexible loads, from a case's files to its views."""

from datetime import datetime

import numpy as np
import pytest

from cos_etl.case.load import load_case
from cos_solver.options import SolveOptions
from cos_solver.year import simulate
from tests.sql.cases import column, hour, hourly_case, one
from tests.support.cases import refusal, small_case
from tests.support.simulate import audit_after, prepare_case, simulate_case

METHODS = ["fast", "exact", "paper", "relaxed"]
ZONE = "zone,load_series\nA,load"
COAL = "unit,zone,max_mw,cost_per_mwh\ncoal,A,100,30"
WIND = "site,zone,technology,capacity_mw,available_series\nw,A,wind,200,wind"
MARKET = "market,zone,price_series,import_mw,export_mw\nabroad,A,price,20,30"
LOAD = {"load": "flex", "zone": "A", "max_mw": 10}


@pytest.mark.parametrize("method", METHODS)
def test_a_zone_buys_below_its_cost_and_sells_above_it(tmp_path, method):
    """In the last two hours wind is left over: first at a negative price, and then at the limit on sales."""
    series = {"load": [50] * 4, "price": [10, 80, -5, 10], "wind": [0, 0, 100, 100]}
    case = hourly_case(tmp_path, series, zones=ZONE, units=COAL, markets=MARKET, sites=WIND)
    database = simulate_case(case, overrides=[f"solve.method={method}"])
    assert column(database, "SELECT net_import_mw FROM market_hourly") == pytest.approx([20, -30, 20, -30])
    assert column(database, "SELECT net_import_mw FROM zone_hourly") == pytest.approx([20, -30, 20, -30])
    summary, traded = one(database, "FROM summary"), 200 - 2400 - 100 - 300
    assert (summary["market_cost"], summary["total_cost"]) == pytest.approx((traded, traded + 30 * 110))
    assert summary["audit_violations"] == 0
    causes = database.sql("SELECT time, cause, round(curtailed_mwh, 4) FROM curtailment_causes").fetchall()
    assert causes == [(hour(2), "economic", 50), (hour(2), "surplus", 20), (hour(3), "ties", 20)]


@pytest.mark.parametrize(("co2_t_per_mwh", "bought_mw"), [(0.4, 20), (1.2, 0)])
def test_the_co2_objective_weighs_imports_by_their_co2_and_burns_nothing_to_sell(tmp_path, co2_t_per_mwh, bought_mw):
    case = hourly_case(
        tmp_path,
        {"load": [50, 50], "price": [900, -900]},
        '[solve]\nobjective = "co2"',
        zones=ZONE,
        fuels="fuel,co2_t_per_mwh\ncoal,0.4",
        units="unit,zone,max_mw,fuel,efficiency\ncoal,A,100,coal,0.4",
        markets=f"market,zone,price_series,import_mw,export_mw,co2_t_per_mwh\nm,A,price,20,30,{co2_t_per_mwh}",
    )
    database = simulate_case(case)
    assert column(database, "SELECT net_import_mw FROM market_hourly") == pytest.approx([bought_mw] * 2)
    summary = one(database, "FROM summary")
    assert (summary["co2_t"], summary["import_co2_t"]) == pytest.approx((100 - 2 * bought_mw, 0.8 * bought_mw))
    assert "counts as clean" in load_case(case, overrides=["markets.co2_t_per_mwh="]).notes[0]


def test_a_store_trades_one_way_at_negative_prices_and_within_its_availability(tmp_path):
    case = hourly_case(
        tmp_path,
        {"load": [0] * 3, "price": [-50, -40, 100], "ready": [4, 99, 5]},
        zones=ZONE,
        markets=MARKET,
        storage="storage,kind,zone,power_mw,energy_mwh,charge_efficiency,available_series\nb,battery,A,10,6,0.5,ready",
    )
    database = simulate_case(case)
    assert column(database, "SELECT charge_mw - discharge_mw FROM storage_hourly") == pytest.approx([4, 8, -5])
    assert column(database, "SELECT reserve_mw FROM zone_hourly") == pytest.approx([2, 6, 0])
    assert one(database, "FROM summary")["audit_violations"] == 0


def test_water_is_kept_for_next_months_dear_hours(tmp_path):
    price = [20] * 96
    price[90:92] = 200, 300
    case = hourly_case(
        tmp_path,
        {"load": [0] * 96, "price": price, "inflow": [2] * 24 + [0] * 72},
        "[solve]\nlookahead_hours = 0",
        start=datetime(2015, 1, 30),
        zones=ZONE,
        markets=MARKET,
        hydro="plant,zone,capacity_mw,inflow_series,reservoir_mwh\nlake,A,30,inflow,100",
    )
    summary = one(simulate_case(case), "FROM summary")
    assert (summary["total_cost"], summary["audit_violations"]) == pytest.approx((-30 * 300 - 18 * 200, 0))


@pytest.mark.parametrize("method", METHODS)
def test_an_electrolyser_runs_below_its_value(tmp_path, method):
    series = {"load": [50] * 3, "wind": [0, 54, 100]}
    case = hourly_case(
        tmp_path, series, zones=ZONE, units=COAL, sites=WIND, flexible_loads=[LOAD | {"value_per_mwh": 25}]
    )
    database = simulate_case(case, overrides=[f"solve.method={method}"])
    assert column(database, "SELECT power_mw FROM flexible_load_hourly") == pytest.approx([0, 4, 10])
    assert column(database, "SELECT price FROM zone_hourly") == pytest.approx([30, 25, 0])
    summary = one(database, "FROM summary")
    assert [summary[name] for name in ("total_cost", "flexible_load_value", "audit_violations")] == [1500, 350, 0]


@pytest.mark.parametrize(("holds_reserve", "wind_mw"), [(False, 20), (True, 30)])
def test_a_load_that_can_stop_covers_the_wind_that_it_takes(tmp_path, holds_reserve, wind_mw):
    """No wind is credible, and the unit's 20 MW of headroom must otherwise cover all of it."""
    case = hourly_case(
        tmp_path,
        {"load": [50], "wind": [100]},
        zones=[{"zone": "A", "load_series": "load", "credible_share": 0}],
        units=[{"unit": "coal", "zone": "A", "max_mw": 50, "min_mw": 30, "cost_per_mwh": 30}],
        sites=WIND,
        flexible_loads=[LOAD | {"value_per_mwh": 1, "holds_reserve": holds_reserve}],
    )
    database = simulate_case(case)
    assert column(database, "SELECT wind_mw FROM zone_hourly") == pytest.approx([wind_mw])
    assert column(database, "FROM audit_findings") == []
    if holds_reserve:
        assert ("reserve", "A") in audit_after(database, "UPDATE core.flexible_loads SET holds_reserve = false")


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Six hours, four whole days across a month's end, and nine hours. One load has a value, and one has none."""
    price = np.random.default_rng(1).permutation(111) + 1.0
    case = hourly_case(
        tmp_path_factory.mktemp("days"),
        {"load": [0] * 111, "price": price},
        start=datetime(2015, 1, 29, 18),
        zones=ZONE,
        markets=MARKET,
        flexible_loads=[LOAD | {"daily_mwh": 48}, LOAD | {"load": "keen", "daily_mwh": 48, "value_per_mwh": 20.5}],
    )
    return prepare_case(case).system, np.split(price, [6, 30, 54, 78, 102])


def cheapest_hours_mw(price, value=-np.inf):
    due_mw = np.clip(2 * len(price) - 10 * price.argsort().argsort(), 0, 10)
    return np.where(price < value, 10, due_mw)


@pytest.mark.parametrize("method", METHODS)
def test_each_days_energy_takes_its_cheapest_hours(days, method):
    system, prices = days
    schedule = simulate(system, SolveOptions(method=method, partition="none", window_hours=111))
    for power_mw, value in zip(schedule.flexible_mw, (-np.inf, 20.5), strict=True):
        assert power_mw == pytest.approx(np.concatenate([cheapest_hours_mw(day, value) for day in prices]))


@pytest.mark.parametrize(("window_hours", "lookahead_hours"), [(24, 48), (7, 0), (10, 90), (5, 3), (36, 13)])
def test_any_windows_and_their_seam_give_each_day_its_energy(days, window_hours, lookahead_hours):
    system, prices = days
    schedule = simulate(system, SolveOptions(window_hours=window_hours, lookahead_hours=lookahead_hours))
    due_mwh = np.array([2 * len(day) for day in prices])
    plain, keen = np.add.reduceat(schedule.flexible_mw, [0, 6, 30, 54, 78, 102], axis=1)
    assert plain == pytest.approx(due_mwh)
    assert (keen > due_mwh - 1e-6).all() and not schedule.daily_shortfall_mwh.any()
    assert "seam" in {window.kind for window in schedule.windows}


@pytest.mark.parametrize("solve", ["window_hours = 24", "window_hours = 5\nlookahead_hours = 0"])
def test_a_day_whose_energy_cannot_be_had_is_named_and_load_is_served_first(tmp_path, solve):
    case = hourly_case(
        tmp_path,
        {"load": [99] * 24 + [50] * 24},
        f"[solve]\n{solve}",
        start=datetime(2015, 1, 1),
        zones=ZONE,
        units=COAL,
        flexible_loads=[LOAD | {"daily_mwh": 60}],
    )
    database = simulate_case(case)
    missed = database.sql("SELECT day(time), constraint_name, item, sum(shortfall_mw) FROM shortfalls GROUP BY ALL")
    assert missed.fetchall() == [(1, "daily_energy", "flex", pytest.approx(36))]
    assert one(database, "FROM summary")["audit_violations"] == 0


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"markets": "market,zone,import_mw\nm,A,5"}, "markets.csv, row 2, column price_per_mwh: needs a price"),
        ({"markets": "market,zone,price_per_mwh\nm,A,5"}, "markets.csv, row 2, column import_mw: needs import_mw"),
        ({"markets": "market,zone,price_per_mwh,import_mw\nm,B,5,5"}, "row 2, column zone: 'B' is not in zones"),
        ({"flexible_loads": [LOAD]}, "flexible_loads.csv, row 2, column value_per_mwh: needs value_per_mwh, daily"),
        ({"flexible_loads": [LOAD | {"daily_mwh": 241}]}, "column daily_mwh: 241 is more than 10 MW can take in a day"),
    ],
)
def test_bad_input_is_named(tmp_path, tables, words):
    assert words in refusal(small_case(tmp_path, **tables))
