"""Fuels by energy, and prices that change or are negative, from a case's files to its views."""

from datetime import datetime

import numpy as np
import pytest

from cos_etl.errors import InputError
from cos_solver.penalties import penalties_per_mwh
from cos_solver.tasks import month_tasks
from cos_solver.year import simulate
from tests.sql.cases import column, hourly_case, one
from tests.support.cases import refusal, small_case
from tests.support.simulate import prepare_case, simulate_case

METHODS = ["fast", "exact", "paper", "relaxed"]
ZONE = "zone,load_series\nA,load"
GAS = {"unit": "gas", "zone": "A", "fuel": "gas", "max_mw": 100}
COAL = {"unit": "coal", "zone": "A", "max_mw": 100, "cost_per_mwh": 50}
MMBTU_PER_MWH = 3.412141633


def power(database, unit):
    return column(database, f"SELECT power_mw FROM unit_hourly WHERE unit = '{unit}' ORDER BY time")


@pytest.mark.parametrize(
    ("fuel", "rate"),
    [
        ({"price_per_mwh": 18, "co2_t_per_mwh": 0.18}, {"efficiency": 0.5}),
        ({"price_per_gj": 5, "co2_t_per_gj": 0.05}, {"heat_rate_gj_per_mwh": 7.2}),
        ({"price_per_mmbtu": 18 / MMBTU_PER_MWH, "co2_t_per_gj": 0.05}, {"heat_rate_mmbtu_per_mwh": 2 * MMBTU_PER_MWH}),
        ({"price_per_t": 180, "co2_t_per_t": 1.8, "mwh_per_t": 10}, {"efficiency": 0.5}),
        ({"price_per_gj": 5, "co2_t_per_t": 1.8, "mwh_per_t": 10}, {"fuel_t_per_mwh": 0.2}),
        ({"price_series": "five", "co2_t_per_gj": 0.05}, {"efficiency": 0.5}),
        ({"price_series": "five", "price_per_mwh": 13, "co2_t_per_gj": 0.05}, {"efficiency": 0.5}),
    ],
)
def test_every_measure_gives_the_same_unit(tmp_path, fuel, rate):
    series = {"load": [50], "five": [5]}
    case = hourly_case(tmp_path, series, zones=ZONE, fuels=[{"fuel": "gas"} | fuel], units=[GAS | rate])
    system = prepare_case(case).system
    schedule = simulate(system, prepare_case(case).case.settings.solve)
    assert schedule.cost[0, 0] == pytest.approx(100 * 18)
    assert schedule.fuel_t[0, 0] * system.units[0].co2_t_per_fuel_t == pytest.approx(18)
    assert schedule.fuel_t[0, 0] == pytest.approx(100 / fuel.get("mwh_per_t", 8.141))


def test_part_load_starts_curves_and_boilers_burn_energy(tmp_path):
    """Gas burns 100 MWh at 40 MW, 200 at 100 MW, 30 to start and 5 to stop. The engine burns 25, and the boilers 10."""
    unit = GAS | {"min_mw": 40, "efficiency": 0.5, "efficiency_at_min": 0.4, "initial_status_h": -5}
    engine = GAS | {"unit": "engine", "max_mw": 20, "fixed_output_mw": 10}
    case = hourly_case(
        tmp_path,
        {"load": [50, 80, 110, 10], "heat": [9] * 4},
        zones=ZONE,
        fuels="fuel,month,price_per_mwh,co2_t_per_mwh\ngas,,20,0.2\ngas,2,99,\ngas,2015-02,30,",
        units=[unit | {"start_fuel_mwh": 30, "shutdown_fuel_mwh": 5}, engine],
        cost_curves="unit,power_mw,fuel_mwh_per_h\nengine,0,5\nengine,20,45",
        cities="city,zone,heat_series,boiler_fuel,boiler_efficiency\ntown,A,heat,gas,0.9",
    )
    database = simulate_case(case)
    burnt = column(database, "SELECT fuel_mwh FROM zone_hourly")
    assert burnt == pytest.approx([130 + 35, 150 + 35, 200 + 35, 5 + 35])
    summary = one(database, "FROM summary")
    cost = 20 * (165 + 185 + 235) + 30 * 40
    assert [summary[name] for name in ("total_cost", "co2_t", "fuel_mwh", "fuel_t", "audit_violations")] == (
        pytest.approx([cost, 0.2 * 625, 625, 625 / 8.141, 0])
    )
    assert database.sql("SELECT sum(fuel_cost), sum(fuel_mwh) FROM fuel_use").fetchall()[0] == pytest.approx(
        (cost, 625)
    )
    assert column(database, "SELECT heat_price FROM city_hourly") == pytest.approx([20 / 0.9] * 3 + [30 / 0.9])


@pytest.mark.parametrize("method", METHODS)
def test_fuel_and_co2_prices_change_the_merit_order_by_the_hour(tmp_path, method):
    """Gas costs 40, 60, 40 + 20 for CO2, -10, 40 + 4 and 60 against coal's 50, across a month's end."""
    case = hourly_case(
        tmp_path,
        {"load": [80] * 6, "gas": [20, 30, 20, -5, 20, 30], "co2": [0, 0, 50, 0, 10, 0]},
        f'[economics]\nco2_price_series = "co2"\nco2_price_per_t = 1\n[solve]\nmethod = "{method}"\nwindow_hours = 2',
        zones=ZONE,
        fuels="fuel,price_series,co2_t_per_mwh\ngas,gas,0.2",
        units=[GAS | {"efficiency": 0.5, "count": 2, "max_mw": 50}, COAL],
    )
    database = simulate_case(case)
    assert power(database, "coal") == pytest.approx([0, 80, 80, 0, 0, 80])
    assert column(database, "SELECT price FROM zone_hourly") == pytest.approx([40.4, 50, 50, -9.6, 44.4, 50])
    summary = one(database, "FROM summary")
    assert (summary["total_cost"], summary["co2_cost"]) == pytest.approx((80 * 220, 32 * 13))
    assert summary["audit_violations"] == 0


def test_fuels_of_one_mean_price_do_not_share_a_cluster(tmp_path):
    units = [GAS | {"unit": name, "fuel": name, "efficiency": 0.5, "min_mw": 10} for name in "ab"]
    series = {"load": [80, 80], "a": [10, 30], "b": [30, 10]}
    case = hourly_case(tmp_path, series, zones=ZONE, fuels="fuel,price_series\na,a\nb,b", units=units)
    prepared = prepare_case(case)
    assert simulate(prepared.system, prepared.case.settings.solve).power_mw == pytest.approx(80 * np.eye(2))


def five_months(folder, march_price):
    fuels = [{"fuel": "gas", "month": month, "price_per_mwh": 20} for month in (1, 2, 4, 5)]
    return prepare_case(
        small_case(
            folder,
            "time = { start = 2015-01-01, end = 2015-06-01 }",
            fuels=[*fuels, {"fuel": "gas", "month": 3, "price_per_mwh": march_price}],
            units=[GAS | {"efficiency": 0.5}],
        )
    )


def test_one_months_price_changes_only_the_months_that_see_it(tmp_path):
    usual, dear = five_months(tmp_path / "a", 20), five_months(tmp_path / "b", 500)
    tasks = zip(*(month_tasks(each.system, each.case.settings.solve) for each in (usual, dear)), strict=True)
    assert [a.key != b.key for a, b in tasks] == [False, True, True, True, False]
    assert penalties_per_mwh(dear.system, dear.case.settings.solve)["unserved_per_mwh"] == pytest.approx(200 * 1000)


@pytest.mark.parametrize("method", METHODS)
def test_negative_offers_and_wind_that_bids_below_them(tmp_path, method):
    """The unit offers -10 above its minimum, and wind -30. The third hour's objective is 0, and the others' below."""
    case = hourly_case(
        tmp_path,
        {"load": [100, 30, 50], "wind": [50, 50, 50]},
        f'[penalties]\nwind_curtailment_per_mwh = 30\n[solve]\nmethod = "{method}"\nwindow_hours = 1',
        zones=ZONE,
        units=[COAL | {"cost_per_mwh": -10, "min_mw": 10, "count": 2}],
        sites="site,zone,technology,capacity_mw,available_series\nw,A,wind,60,wind",
    )
    prepared = prepare_case(case)
    schedule = simulate(prepared.system, prepared.case.settings.solve)
    assert schedule.wind_mw[0] == pytest.approx([50, 30, 50])
    assert schedule.price[0, :2] == pytest.approx([-10, -30])
    assert schedule.cost.sum() == pytest.approx(-500)
    assert {window.status for window in schedule.windows} == {"optimal"}


BY_ENERGY = "fuel,price_per_mwh\ngas,20"
BAD = [
    ("fuel,month,price_per_gj\ngas,2,5", {}, "fuels.csv, row 2, column month: 'gas' has no price for 2015-01"),
    ("fuel,month,price_per_gj\ngas,1,\ngas,2,5", {}, "row 2, column price_per_gj: 'gas' would be free in month 1"),
    ("fuel,month\ngas,1\ngas,Jan", {}, "row 3, column month: fuel 'gas', month '1' is already in row 2"),
    ("fuel\ngas\ngas", {}, "fuels.csv, row 3, column fuel: fuel 'gas' is already in row 2"),
    ("fuel,price_per_gj,price_per_mwh\ngas,5,18", {}, "row 2, column price_per_gj: the row also has price_per_mwh"),
    ("fuel,price_per_t,co2_t_per_gj\ngas,5,0.05", {}, "row 2, column co2_t_per_gj: counts 'gas' in energy, but"),
    ("fuel,month,co2_t_per_gj\ngas,,0.05\ngas,1,0.06", {}, "row 3, column co2_t_per_gj: differs from"),
    ("fuel,price_per_t\ngas,200", {"efficiency": 0.5}, "units.csv, row 2, column efficiency: counts 'gas' in energy"),
    (BY_ENERGY, {"efficiency": 0.5, "start_fuel_t": 3}, "units.csv, row 2, column start_fuel_t: counts 'gas' in t"),
    (BY_ENERGY, {"efficiency": 0.5, "heat_rate_gj_per_mwh": 7}, "heat_rate_gj_per_mwh: the row also has efficiency"),
    (BY_ENERGY, {"efficiency": 0.5, "fuel": None}, "column efficiency: counts a fuel's energy, but no fuel"),
    (BY_ENERGY, {"efficiency": 55}, "for 55% write 0.55"),
    (BY_ENERGY, {"efficiency_at_min": 0.4}, "efficiency_at_min: needs an efficiency"),
    (BY_ENERGY, {"efficiency": 0.5, "efficiency_at_min": 0.4}, "efficiency_at_min: needs a min_mw"),
    (BY_ENERGY, {"efficiency": 0.5, "efficiency_at_min": 0.1, "min_mw": 50}, "would burn more at min_mw"),
    ("fuel,price_series\ngas,low", {"heat_rate_gj_per_mwh": 7}, "fuels.csv, row 2, column price_series: needs a unit"),
]


@pytest.mark.parametrize(("fuels", "unit", "words"), BAD)
def test_bad_input_is_named(tmp_path, fuels, unit, words):
    assert words in refusal(small_case(tmp_path, fuels=fuels, units=[GAS | unit], series="month,low\n1,-5"))


def test_a_negative_price_cannot_bend_a_curve_the_wrong_way(tmp_path):
    tables = {"fuels": "fuel,price_series\ngas,low", "units": [GAS], "series": "month,low\n1,-5"}
    case = small_case(tmp_path, cost_curves="unit,power_mw,fuel_mwh_per_h\ngas,0,0\ngas,50,90\ngas,100,200", **tables)
    assert "as its fuel's price is negative" in refusal(case)


def test_a_co2_series_must_exist_and_not_be_negative(tmp_path):
    case = small_case(tmp_path, 'economics.co2_price_series = "ets"', series="month,low\n1,-5")
    assert "case.toml, row 2, column co2_price_series: no series is named 'ets'" in refusal(case)
    assert "it cannot be negative" in refusal(case, "economics.co2_price_series=low")


def test_an_open_end_still_finds_a_month_with_no_price(tmp_path):
    times = np.arange(datetime(2015, 1, 31), datetime(2015, 3, 1), dtype="datetime64[h]").tolist()
    tables = {"zones": ZONE, "series": {"time": times, "load": [1] * len(times)}, "units": [GAS]}
    case = small_case(tmp_path, "time.start = 2015-01-31", fuels="fuel,month,price_per_t\ngas,1,9", **tables)
    with pytest.raises(InputError, match=r"fuels.csv, row 2, column month: 'gas' has no price for 2015-02"):
        prepare_case(case)
