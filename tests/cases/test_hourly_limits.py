"""Hourly availability and output of units and sites, from a case's files to its views."""

from datetime import datetime

import numpy as np
import pytest

from cos_solver.model import library
from cos_solver.options import SolveOptions
from cos_solver.year import simulate
from tests.sql.cases import column, hourly_case, one
from tests.support.cases import refusal, small_case
from tests.support.simulate import prepare_case, simulate_case

METHODS = ["fast", "exact", "paper", "relaxed"]
ZONE = "zone,load_series\nA,load"
COAL = {"unit": "coal", "zone": "A", "max_mw": 100, "min_mw": 40, "cost_per_mwh": 10}
OIL = {"unit": "oil", "zone": "A", "max_mw": 500, "cost_per_mwh": 90}
CHP = {"chp": "extraction", "city": "town", "max_heat_mw": 80, "power_to_heat_ratio": 0.75, "power_loss_ratio": 0.25}


def solved(folder, series, coal, method="fast", settings="", **tables):
    case = hourly_case(folder, series, settings, **({"zones": ZONE, "units": [COAL | coal, OIL]} | tables))
    database = simulate_case(case, overrides=[f"solve.method={method}"])
    assert column(database, "SELECT message FROM audit_findings") == []
    return database


def coal_mw(database):
    return column(database, "SELECT sum(power_mw) FROM unit_hourly WHERE unit <> 'oil' GROUP BY time ORDER BY time")


@pytest.mark.parametrize("method", METHODS)
def test_availability_limits_each_unit_and_below_its_minimum_is_an_outage(tmp_path, method):
    """The third hour's load is too low for both units, and the one that runs cannot use the other's share."""
    series = {"load": [300, 300, 70, 300, 300], "ready": [150, 60, 50, 39, 100]}
    database = solved(tmp_path, series, {"available_series": "ready", "count": 2}, method)
    assert coal_mw(database) == pytest.approx([200, 120, 70 if method == "relaxed" else 50, 0, 200])


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_fall_in_availability_may_outrun_the_ramp_and_a_rise_may_not(tmp_path, method):
    unit = {"available_series": "ready", "ramp_up_mw_per_h": 10, "ramp_down_mw_per_h": 10, "must_run": True}
    unit |= {"initial_status_h": 9, "initial_power_mw": 100}
    series = {"load": [300] * 5, "ready": [80, 80, 45, 100, 100]}
    database = solved(tmp_path, series, unit, method, "[solve]\nwindow_hours = 2")
    assert coal_mw(database) == pytest.approx([80, 80, 45, 55, 65])


@pytest.mark.parametrize(("method", "within_ramp"), [("fast", "false"), ("fast", "true"), ("relaxed", "false")])
def test_headroom_follows_availability(tmp_path, method, within_ramp):
    units = [COAL | {"available_series": "ready"}]
    tables = {"zones": "zone,load_series,reserve_mw\nA,load,15", "units": units}
    tables["markets"] = "market,zone,price_per_mwh,import_mw\nm,A,50,99"
    series = {"load": [90, 90], "ready": [100, 70]}
    database = solved(tmp_path, series, {}, method, f"[reserve]\nwithin_ramp = {within_ramp}", **tables)
    assert coal_mw(database) == pytest.approx([85, 55])
    assert column(database, "SELECT reserve_mw FROM zone_hourly") == pytest.approx([15, 15])


@pytest.mark.parametrize("method", METHODS)
def test_a_scheduled_unit_follows_its_series_whatever_its_cost_ramps_and_minimum_times(tmp_path, method):
    unit = {"output_series": "plan", "available_series": "ready", "cost_per_mwh": 200, "start_cost": 7}
    unit |= {"ramp_up_mw_per_h": 1, "min_down_h": 9}
    series = {"load": [150] * 5, "plan": [40, 100, 0, 90, 90], "ready": [100, 100, 100, 60, 20]}
    database = solved(tmp_path, series, unit, method)
    assert coal_mw(database) == pytest.approx([40, 100, 0, 60, 0])
    cost = 200 * 200 + 90 * 550 + 7 * (method != "relaxed")
    assert one(database, "FROM summary")["total_cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    ("unit", "power_mw", "heat_mw"),
    [
        ({"available_series": "mw"}, [45, 67.5], [60, 70]),
        ({"output_series": "mw"}, [60, 85], [70, 60]),
        ({"available_series": "mw", "fixed_output_mw": 70}, [60, 70], [70, 70]),
    ],
)
def test_availability_limits_a_chp_units_steam_and_a_schedule_its_power(tmp_path, unit, power_mw, heat_mw):
    """The boilers give the rest, at no penalty since the unit could not."""
    series = {"load": [200, 200], "heat": [70, 70], "mw": [60, 85]}
    database = solved(tmp_path, series, CHP | unit, cities="city,zone,heat_series,boiler_cost_per_mwh\ntown,A,heat,30")
    assert coal_mw(database) == pytest.approx(power_mw)
    assert column(database, "SELECT chp_heat_mw FROM city_hourly") == pytest.approx(heat_mw)
    assert not any(column(database, "SELECT heat_price_penalty FROM city_hourly WHERE boiler_heat_mw = 0"))


def test_new_hourly_values_need_no_new_model(tmp_path):
    random = np.random.default_rng(0)
    units = [COAL | {"available_series": "ready", "min_up_h": 3}, COAL | {"unit": "mill", "output_series": "plan"}, OIL]
    compiled = []
    for name in "ab":
        series = {"load": [250] * 48, "ready": random.uniform(40, 100, 48)}
        series["plan"] = random.uniform(40, 100, 48) * (random.random(48) < 0.7)
        case = hourly_case(tmp_path / name, series, start=datetime(2015, 1, 1), zones=ZONE, units=units)
        schedule = simulate(prepare_case(case).system, SolveOptions())
        assert schedule.power_mw[:2] == pytest.approx(np.array([series["ready"], series["plan"]]))
        compiled.append(library.compiled_cluster.cache_info().misses)
    assert compiled[0] == compiled[1]


def test_a_site_in_mw_follows_its_factor_and_the_scale_but_not_its_capacity(tmp_path):
    sites = "site,zone,technology,capacity_mw,available_series,available_factor\nw,A,wind,80,mw,2"
    case = hourly_case(tmp_path, {"load": [0, 0], "mw": [10, 30]}, "[scale]\nwind = 3", zones=ZONE, sites=sites)
    assert prepare_case(case).system.zones.wind_available_mw[0] == pytest.approx([60, 180])


SITE = {"site": "w", "zone": "A", "technology": "wind", "capacity_mw": 20, "available_series": "mw"}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"units": [COAL | {"output_series": "mw"}]}, "series.csv, row 2, column mw: is 30 at 2015-01-01 00:00"),
        ({"units": [OIL | {"output_series": "mw", "max_mw": 25}]}, "unit 'oil' can give 0, or from 0 to 25 MW"),
        ({"units": [OIL | {"output_series": "mw", "fixed_output_mw": 5}]}, "output_series: the unit also has a fixed"),
        ({"units": [OIL | {"available_series": "minus"}]}, "it cannot be negative"),
        ({"sites": [SITE]}, "that is above the capacity_mw of 'w', 20"),
        ({"sites": [SITE | {"profile_series": "mw"}]}, "sites.csv, row 2, column available_series: the site also has"),
    ],
)
def test_bad_input_is_named(tmp_path, tables, words):
    assert words in refusal(small_case(tmp_path, series="month,mw,minus\n1,30,-1", **tables))
