"""Operating limits through the whole product, on cases solved by hand."""

import pytest

from tests.support.cases import refusal, small_case
from tests.support.simulate import audit_after, series, simulate_case, values

WIND = "site,zone,technology,capacity_mw,profile_series\nw,A,wind,100,wind"
TWO_UNITS = "unit,zone,class,max_mw,min_mw,cost_per_mwh\ncheap,A,big,100,20,10\ndear,A,big,100,30,40"


def limited(folder, limit, terms, toml="", wind=0.8, hours=24, **tables):
    """Load of 100 MW and wind. `limit` is `name,sense,bound,period`; `terms` are `quantity,item,zone,class,factor`."""
    name = limit.partition(",")[0]
    defaults = {
        "zones": "zone,flat_load_mw\nA,100",
        "units": "unit,zone,max_mw,cost_per_mwh\ng,A,200,30",
        "sites": WIND,
        "series": series(hours, wind=wind),
        "operating_limits": f"name,sense,bound,period\n{limit}",
        "limit_terms": "name,quantity,item,zone,class,factor\n" + "\n".join(f"{name},{term}" for term in terms),
    }
    return small_case(folder, toml, **(defaults | tables))


def solved(folder, *overrides):
    database = simulate_case(folder, overrides=overrides)
    assert values(database, "FROM audit_findings") == []
    return database


def causes(database):
    return dict(
        database.sql("SELECT cause, round(sum(curtailed_mwh), 3) FROM curtailment_causes GROUP BY 1").fetchall()
    )


def total(database, column):
    return pytest.approx(values(database, f"SELECT {column} FROM summary")[0], abs=1e-3)


@pytest.mark.parametrize("method", ["fast", "exact", "paper", "relaxed"])
def test_a_cap_on_the_non_synchronous_share_curtails_under_its_own_name_and_has_a_price(tmp_path, method):
    database = solved(limited(tmp_path, "snsp,at_most,0,hour", ["wind,,,,1", "load,,,,-0.5"]), f"solve.method={method}")
    assert total(database, "total_cost") == 24 * 50 * 30
    assert causes(database) == {"snsp": 24 * 30}
    assert database.sql("SELECT DISTINCT value, bound, price FROM limit_hourly").fetchall() == [(0, 0, 30)]
    assert database.sql("SELECT binding_h, marginal_value FROM limits").fetchall() == [(24, 24 * 30)]
    corrupt = "UPDATE result.zone_hours SET wind_mw = 51 WHERE hour(time) = 3"
    assert ("operating_limits", "snsp") in audit_after(database, corrupt)


@pytest.mark.parametrize("method", ["fast", "exact", "paper"])
def test_a_least_number_of_units_is_blamed_for_their_minimum_output(tmp_path, method):
    case = limited(tmp_path, "two on,at_least,2,hour", ["on,,,big,1"], units=TWO_UNITS)
    database = solved(case, f"solve.method={method}")
    assert total(database, "total_cost") == 24 * (20 * 10 + 30 * 40)
    assert causes(database) == {"two on": 24 * 30}
    assert min(values(database, "SELECT price FROM limit_hourly")) >= 30 * 40
    corrupt = "UPDATE result.unit_hours SET online = 0, power_mw = 0 WHERE unit_id = 1 AND hour(time) = 3"
    assert ("operating_limits", "two on") in audit_after(database, corrupt)


def test_like_units_that_a_limit_treats_differently_are_not_clustered(tmp_path):
    units = "unit,zone,count,max_mw,min_mw,cost_per_mwh\ng,A,4,50,10,30"
    database = solved(limited(tmp_path, "third,at_least,45,hour", ["power,g#3,,,1"], units=units))
    assert values(database, "SELECT power_mwh FROM units") == [0, 0, 24 * 45, 0]
    assert causes(database) == {"third": 24 * 25}


def test_an_inertia_floor_that_whole_units_overshoot_is_still_the_cause(tmp_path):
    database = solved(limited(tmp_path, "inertia,at_least,650,hour", ["committed,,,,5"], units=TWO_UNITS))
    assert set(values(database, "SELECT value FROM limit_hourly")) == {1000}
    assert causes(database) == {"inertia": 24 * 30}


def test_reserve_is_shared_between_zones_and_counts_only_what_ramps_in_time(tmp_path):
    tables = {
        "zones": "zone,flat_load_mw\nA,100\nB,50",
        "units": "unit,zone,max_mw,min_mw,cost_per_mwh,ramp_up_mw_per_h\n"
        "a,A,200,20,10,120\nb,B,100,20,20,\nc,B,60,5,50,",
        "limit_terms": "name,quantity,within_min\nshared,headroom,10",
    }
    # a reaches 20 MW in ten minutes and b has 50, so c must run for the rest.
    for need_mw, cost in ((70, 20 * 10 + 50 * 20), (75, 20 * 10 + 45 * 20 + 5 * 50)):
        database = solved(limited(tmp_path, f"shared,at_least,{need_mw},hour", [], **tables))
        assert total(database, "total_cost") == 24 * cost


def test_a_corridor_holds_down_only_its_own_sites(tmp_path):
    sites = "site,zone,technology,class,capacity_mw,profile_series\nw1,A,wind,far,30,wind\nw2,A,wind,far,30,wind\n"
    case = limited(tmp_path, "corridor,at_most,20,hour", ["wind,,,far,1"], sites=sites + "w3,A,wind,,40,wind")
    database = solved(case)
    assert total(database, "wind_mwh") == 24 * (20 + 32)
    assert causes(database) == {"corridor": 24 * 28}
    corrupt = "UPDATE result.farm_hours SET farm_mw = 19 WHERE farm = 'w1' AND hour(time) = 3"
    assert audit_after(database, corrupt) == {("farms", "A")}


MUST_RUN = "unit,zone,max_mw,min_mw,cost_per_mwh,must_run\ng,A,200,70,30,true"


def test_what_a_corridor_could_never_carry_is_its_own_though_plants_hold_the_wind_lower(tmp_path):
    """Of 80 MW, 30 are used. The corridor takes half of the wind, so it would let 60 through."""
    database = solved(limited(tmp_path, "corridor,at_most,30,hour", ["wind,,,,0.5"], units=MUST_RUN))
    assert values(database, "SELECT binding_h FROM limits") == [0]
    assert causes(database) == {"corridor": 24 * 20, "must_run": 24 * 30}


def test_two_corridors_in_a_row_share_what_the_narrower_would_lose(tmp_path):
    tables = {
        "operating_limits": "name,sense,bound\nnarrow,at_most,50\nwide,at_most,70\nample,at_most,90",
        "limit_terms": "name,quantity\nnarrow,wind\nwide,wind\nample,wind",
    }
    database = solved(limited(tmp_path, "", [], units=MUST_RUN, **tables))
    assert causes(database) == {"narrow": 24 * 22.5, "wide": 24 * 7.5, "must_run": 24 * 20}


def test_a_slack_corridor_that_plants_also_fill_is_not_blamed(tmp_path):
    database = solved(limited(tmp_path, "corridor,at_most,110,hour", ["wind,,,,1", "power,,,,1"], units=MUST_RUN))
    assert causes(database) == {"must_run": 24 * 50}


def test_an_interface_limits_several_ties_together(tmp_path):
    tables = {
        "zones": "zone,flat_load_mw\nA,0\nB,100",
        "units": "unit,zone,max_mw,cost_per_mwh\ng,B,200,30",
        "ties": "tie,from_zone,to_zone,forward_mw\nout,A,B,50\nback,B,A,50",
    }
    database = solved(limited(tmp_path, "interface,at_most,60,hour", ["flow,,A,,1"], **tables))
    assert total(database, "wind_mwh") == 24 * 60
    assert causes(database) == {"interface": 24 * 20}


COAL_AND_GAS = {
    "fuels": "fuel,price_per_t,co2_t_per_t\ncoal,20,1\ngas,100,1",
    "units": "unit,zone,class,fuel,max_mw,fuel_t_per_mwh\ncoal,A,coal,coal,100,1\ngas,A,gas,gas,100,0.4",
}
QUARTER = "time = { start = 2015-01-20, end = 2015-03-06 }"
QUARTER_H = 45 * 24


def test_a_yearly_co2_cap_is_shared_among_the_months_at_one_price(tmp_path):
    """The load that is left is 100 MW, and then 20 MW from mid-February. Gas saves 0.6 t for 20."""
    windy = series(QUARTER_H, "2015-01-20", wind=[0.0] * 600 + [0.8] * 480)
    case = limited(tmp_path, f"cap,at_most,{8760 * 50},year", ["co2,,,,1"], QUARTER, series=windy, **COAL_AND_GAS)
    database = solved(case)
    load_mwh, cap_t = 600 * 100 + 480 * 20, QUARTER_H * 50
    assert total(database, "co2_t") == cap_t
    assert total(database, "total_cost") == 20 * load_mwh + 20 * (load_mwh - cap_t) / 0.6
    assert values(database, "SELECT marginal_value FROM limits") == [pytest.approx(20 / 0.6, rel=0.03)]
    assert values(database, "FROM shortfalls") == []
    corrupt = "UPDATE result.unit_hours SET fuel_t = fuel_t + 1 WHERE unit_id = 0"
    assert ("operating_limits", "cap") in audit_after(database, corrupt)


def test_a_cap_that_does_not_bind_costs_nothing(tmp_path):
    windy = series(QUARTER_H, "2015-01-20", wind=[0.0] * 600 + [0.8] * 480)
    case = limited(tmp_path, f"cap,at_most,{8760 * 65},year", ["co2,,,,1"], QUARTER, series=windy, **COAL_AND_GAS)
    database = solved(case)
    assert total(database, "total_cost") == 20 * (600 * 100 + 480 * 20)
    assert values(database, "SELECT binding_h FROM limits") == [0]


@pytest.mark.parametrize(("period", "hours"), [("year", 8760), ("month", 28 * 24)])
def test_guaranteed_hours_curtail_wind_only_once_calm_hours_are_used_up(tmp_path, period, hours):
    february = "time = { start = 2015-02-01, end = 2015-03-01 }"
    windy = series(672, "2015-02-01", wind=[1.0] * 336 + [0.0] * 336)
    limit = f"quota,at_least,{60 * hours},{period}"
    database = solved(limited(tmp_path, limit, ["power,gas,,,1"], february, series=windy, **COAL_AND_GAS))
    assert values(database, "SELECT power_mwh FROM units") == pytest.approx([0, 60 * 672], abs=1e-3)
    assert causes(database) == {"quota": 20 * 336}


def test_a_limit_that_cannot_be_met_is_a_named_shortfall_and_no_load_is_shed(tmp_path):
    database = solved(limited(tmp_path, "three on,at_least,3,hour", ["on,,,,1"], units=TWO_UNITS))
    assert database.sql("SELECT DISTINCT constraint_name, round(shortfall_mw, 6) FROM shortfalls").fetchall() == [
        ("three on", 1)
    ]
    database = solved(limited(tmp_path, "cap,at_most,0,month", ["co2,,,,1"], wind=0.0, **COAL_AND_GAS))
    assert database.sql("SELECT item, round(shortfall_mw, 3) FROM shortfalls").fetchall() == [("cap", 24 * 40)]


def test_a_limit_holds_between_its_dates_and_may_follow_a_series(tmp_path):
    rows = "name,sense,bound,bound_series,start,end\n"
    rows += "cap,at_most,10,,,2015-01-01 06:00\ncap,at_most,5,more,2015-01-01 20:00,"
    case = limited(tmp_path, "cap", ["wind,w,,,1"], operating_limits=rows, series=series(24, wind=0.8, more=range(24)))
    assert values(solved(case), "SELECT wind_mw FROM zone_hourly") == [10] * 6 + [80] * 14 + [25, 26, 27, 28]


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("power,gg,,,1", "limit_terms.csv, row 2, column item: 'gg' is nothing that has 'power'"),
        ("on,,,large,1", "limit_terms.csv, row 2, column class: selects nothing"),
        ("hydro,,,,1", "limit_terms.csv, row 2, column quantity: selects nothing"),
        ("wind,w,B,,1", "limit_terms.csv, row 2, column zone: selects nothing"),
        ("headroom,,,,1", "limit_terms.csv, row 2, column factor: headroom can only be required"),
    ],
)
def test_a_bad_term_names_its_row(tmp_path, term, words):
    assert words in refusal(limited(tmp_path, "x,at_most,1,hour", [term], zones="zone\nA\nB"))


def test_a_limit_with_no_terms_or_overlapping_dates_is_refused(tmp_path):
    rows = "name,sense,start\nx,at_most,\nx,at_most,2015-01-01 05:00\ny,at_most,"
    words = refusal(limited(tmp_path, "x", ["wind,,,,1"], operating_limits=rows))
    assert "row 3, column start: its dates overlap those of row 2" in words
    assert "row 4, column name: 'y' has no row in limit_terms" in words


def test_an_hourly_limit_beside_a_store_leaves_every_window_a_finite_cost(tmp_path):
    toml = "time = { start = 2015-01-01, end = 2015-01-06 }"
    storage = "storage,kind,zone,power_mw,energy_mwh\nb,battery,A,10,20"
    case = limited(tmp_path, "floor,at_least,40,hour", ["power,,,,1"], toml, hours=120, storage=storage)
    database = solved(case)
    assert total(database, "total_cost") == 120 * 40 * 30
    assert values(database, "SELECT DISTINCT isfinite(objective) AND gap < 1e-6 FROM windows") == [True]
