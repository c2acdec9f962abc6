"""Commitment on a day-ahead forecast, through the whole product, on cases solved by hand."""

import numpy as np
import pytest

from tests.support.cases import small_case
from tests.support.simulate import audit_after, prepare_case, series, simulate_case, values

UNITS = """
    unit,zone,max_mw,min_mw,cost_per_mwh,min_up_h,notice_h
    slow,A,100,40,20,8,
    quick,A,60,0,100,1,
"""
SITES = "site,zone,technology,capacity_mw,profile_series,forecast_series,notice_h\nw,A,wind,100,wind,expected,"


def forecast_case(folder, expected, wind, toml="", **tables):
    defaults = {
        "zones": "zone,flat_load_mw\nA,100",
        "units": UNITS,
        "sites": SITES,
        "series": series(24, wind=wind, expected=expected),
    }
    return small_case(folder, f'forecast.mode = "day_ahead"\n{toml}', **(defaults | tables))


def solved(folder, *overrides):
    database = simulate_case(folder, overrides=overrides)
    assert values(database, "FROM audit_findings") == []
    return database


def hourly(database, *columns):
    (row,) = database.sql(f"SELECT {', '.join(f'{column} / hours' for column in columns)} FROM summary").fetchall()
    return pytest.approx(row, abs=1e-5)


@pytest.mark.parametrize("method", ["fast", "exact", "paper"])
def test_wind_that_does_not_come_is_made_up_by_quick_units(tmp_path, method):
    case = forecast_case(tmp_path, 1.0, 0.5)
    database = solved(case, f"solve.method={method}")
    assert hourly(database, "total_cost") == (50 * 100,)
    assert hourly(solved(case, "forecast.mode=perfect"), "total_cost") == (50 * 20,)
    corrupt = "UPDATE result.day_ahead_hours SET day_ahead_online = 1 WHERE hour(time) = 3"
    assert audit_after(database, corrupt) == {("day_ahead", "slow")}


def test_a_slow_unit_that_was_committed_stays_on_when_the_wind_comes(tmp_path):
    database = solved(forecast_case(tmp_path, 0.2, 1.0))
    assert hourly(database, "total_cost", "curtailed_mwh") == (40 * 20, 40)
    assert database.sql(
        "SELECT DISTINCT forecast_mw, actual_mw, source FROM forecast_hourly WHERE quantity = 'wind'"
    ).fetchall() == [(20, 100, "stated")]
    assert values(database, "SELECT forecast_is_generated FROM summary") == [False]


def test_a_short_notice_overrides_the_minimum_times(tmp_path):
    assert hourly(solved(forecast_case(tmp_path, 1.0, 0.5, units=UNITS.replace("8,", "8,3"))), "total_cost") == (1000,)


def test_what_quick_units_cannot_make_up_is_a_shortfall(tmp_path):
    assert hourly(solved(forecast_case(tmp_path, 1.0, 0.0)), "unserved_mwh") == (40,)


def test_reserve_is_released_as_far_as_the_error_calls_on_it(tmp_path):
    """The slow unit is planned at 60 MW with 40 in reserve."""
    zones, units = "zone,flat_load_mw,reserve_mw\nA,100,40", "unit,zone,max_mw,min_mw,min_up_h\nslow,A,100,40,8"
    database = solved(forecast_case(tmp_path, 0.4, 0.1, zones=zones, units=units))
    assert database.sql("SELECT DISTINCT reserve_mw, reserve_need_mw FROM zone_hourly").fetchall() == [(10, 10)]
    shared = {"operating_limits": "name,sense,bound\nr,at_least,40", "limit_terms": "name,quantity\nr,headroom"}
    database = solved(forecast_case(tmp_path, 0.4, 0.1, units=units, **shared))
    assert database.sql("SELECT DISTINCT value, bound, shortfall FROM limit_hourly").fetchall() == [(10, 10, 0)]


def test_a_site_that_was_ordered_off_cannot_return(tmp_path):
    """With the slow unit at 40 MW, 40% of the expected wind is ordered off. Only half of that wind comes."""
    units = "unit,zone,max_mw,min_mw,cost_per_mwh,must_run\nslow,A,100,40,20,true"
    database = solved(forecast_case(tmp_path, 1.0, 0.5, units=units, sites=f"{SITES}24"))
    assert hourly(database, "wind_mwh", "curtailed_mwh") == (30, 20)
    assert set(values(database, "SELECT cause FROM curtailment_causes")) == {"day_ahead_order"}
    assert ("farms", "w") in audit_after(database, "UPDATE result.farm_hours SET farm_mw = 31")


def test_a_forecast_of_load_is_scaled_as_the_load_is(tmp_path):
    tables = {
        "zones": "zone,load_series,load_forecast_series\nA,load,expected_load",
        "series": series(24, wind=0.5, expected=0.5, load=60, expected_load=25),
    }
    database = solved(forecast_case(tmp_path, 0, 0, "scale.load = 1.5", **tables))
    assert hourly(database, "total_cost") == (40 * 100,)


def test_a_forecast_with_no_error_changes_nothing_across_a_seam(tmp_path):
    wind = np.random.default_rng(1).uniform(0, 1, 24).repeat(6)
    tables = {
        "series": series(144, "2015-01-29", wind=wind, expected=wind),
        "zones": "zone,flat_load_mw,reserve_mw\nA,100,30",
    }
    case = forecast_case(tmp_path, 0, 0, "time = { start = 2015-01-29, end = 2015-02-04 }", **tables)
    cost = values(solved(case, "forecast.mode=perfect"), "SELECT total_cost FROM summary")
    assert values(solved(case), "SELECT total_cost FROM summary") == pytest.approx(cost)


def test_a_generated_forecast_has_its_stated_error_and_says_that_it_is_generated(tmp_path):
    toml = (
        "time = { start = 2015-01-01, end = 2016-01-01 }\nforecast.wind_error_share = 0.1\nforecast.persistence = 0.7"
    )
    tables = {
        "sites": "site,zone,technology,capacity_mw,profile_series\nw,A,wind,100,wind",
        "series": series(8760, wind=0.5),
    }
    case = forecast_case(tmp_path, 0, 0, toml, **tables)

    def error_mw(*overrides):
        system = prepare_case(case, overrides=overrides).system
        return (system.forecast.zones.wind_available_mw - system.zones.wind_available_mw)[0]

    errors = error_mw()
    assert errors.std() == pytest.approx(10, rel=0.05)
    assert np.corrcoef(errors[1:], errors[:-1])[0, 1] == pytest.approx(0.7, abs=0.03)
    assert np.array_equal(error_mw("time.end=2015-01-03"), errors[:48])
    assert not np.array_equal(error_mw("time.end=2015-01-03", "seed=1"), errors[:48])
    database = solved(case, "time.end=2015-01-03")
    assert values(database, "SELECT forecast_is_generated FROM summary") == [True]


def test_orders_given_with_a_margin_curtail_what_could_have_been_used(tmp_path):
    sites = SITES.replace("notice_h", "notice_h,forecast_factor") + "24,1.25"
    units = "unit,zone,max_mw,min_mw,cost_per_mwh,must_run\nslow,A,100,40,20,true"
    database = solved(forecast_case(tmp_path, 0.6, 0.6, sites=sites, units=units))
    assert hourly(database, "curtailed_mwh") == (60 * 15 / 75,)


@pytest.mark.parametrize(("notice_h", "sold_mw"), [(0, 0), (12, 30)])
def test_a_sale_that_needs_notice_is_delivered_though_the_wind_fails(tmp_path, notice_h, sold_mw):
    tables = {
        "zones": "zone,flat_load_mw\nA,50",
        "units": "unit,zone,max_mw,cost_per_mwh\nquick,A,100,100",
        "markets": f"market,zone,price_per_mwh,export_mw,notice_h\nm,A,10,30,{notice_h}",
    }
    database = solved(forecast_case(tmp_path, 1.0, 0.5, **tables))
    assert hourly(database, "total_cost") == (sold_mw * (100 - 10),)
