"""The transmission network through the whole product, on cases solved by hand."""

import pytest

from cos_etl.case.load import load_case
from tests.support.cases import refusal, small_case
from tests.support.simulate import audit_after, series, simulate_case, values

# Two thirds of what goes from 1 to 3 takes the direct line, and a third of what goes from 2 to 3 does.
TRIANGLE = {
    "zones": "zone,flat_load_mw\nA,150",
    "buses": "bus,zone,load_share\n1,A,0\n2,A,0\n3,A,1",
    "branches": "branch,from_bus,to_bus,reactance,rating_mw\nL12,1,2,0.1,500\nL13,1,3,0.1,80\nL23,2,3,0.1,500",
    "units": "unit,zone,bus,max_mw,min_mw,cost_per_mwh\ng2,A,2,200,10,30\ng3,A,3,200,10,90",
    "sites": "site,zone,bus,technology,capacity_mw,profile_series\nw,A,1,wind,200,wind",
}


def grid(folder, toml="", **tables):
    return small_case(folder, toml, **(TRIANGLE | {"series": series(24, wind=1.0)} | tables))


def solved(folder, *overrides):
    database = simulate_case(folder, overrides=overrides)
    assert values(database, "FROM audit_findings") == []
    return database


def at(database, hour, column, view):
    return pytest.approx(values(database, f"SELECT {column} FROM {view} WHERE hour(time) = {hour}"), abs=1e-5)


@pytest.mark.parametrize("method", ["fast", "exact", "paper", "relaxed"])
def test_a_full_line_sets_nodal_prices_and_is_named_as_the_cause(tmp_path, method):
    database = solved(grid(tmp_path), f"solve.method={method}")
    assert at(database, 5, "flow_mw", "branch_hourly") == [10, 80, 70]
    assert at(database, 5, "price", "bus_hourly") == [0, 30, 60]
    assert at(database, 5, "price", "zone_hourly") == [60]
    assert at(database, 5, "price", "branch_hourly") == [0, 90, 0]
    assert at(database, 5, "curtailed_mw", "bus_hourly") == [110, 0, 0]
    assert at(database, 5, "curtailed_mwh", "curtailment_causes") == [110]
    assert set(values(database, "SELECT cause FROM curtailment_causes")) == {"congestion: L13"}
    assert database.sql("SELECT congested_h, marginal_value FROM branches WHERE branch = 'L13'").fetchall() == [
        (24, 2160)
    ]


@pytest.mark.parametrize(
    ("change", "findings"),
    [
        # A flow round the loop keeps every bus in balance.
        ("branch_hours SET branch_flow_mw = branch_flow_mw + if(branch = 'L13', -1, 1)", {"L12", "L13", "L23"}),
        ("unit_hours SET power_mw = power_mw + 1 WHERE unit_id = 0", {"2"}),
    ],
)
def test_the_audit_checks_both_of_kirchhoffs_laws(tmp_path, change, findings):
    found = audit_after(solved(grid(tmp_path)), f"UPDATE result.{change}")
    assert {item for family, item in found if family == "power_flow"} == findings


def test_the_audit_checks_ratings_intact_and_after_outages(tmp_path):
    assert audit_after(solved(grid(tmp_path)), "UPDATE core.branch_hours SET rating_mw = 79") == {("power_flow", "L13")}
    assert audit_after(solved(grid(tmp_path)), "UPDATE raw.settings SET network_security = 'n-1'") == {
        ("security", "L13")
    }


def test_n_minus_one_keeps_each_line_within_its_emergency_rating(tmp_path):
    """Without L23, all that buses 1 and 2 send takes L13."""
    branches = (
        "branch,from_bus,to_bus,reactance,rating_mw,emergency_mw\nL12,1,2,1,500,\nL13,1,3,1,80,100\nL23,2,3,1,500,"
    )
    database = solved(grid(tmp_path, 'network.security = "n-1"', branches=branches))
    assert at(database, 5, "power_mw", "unit_hourly") == [0, 50]
    assert at(database, 5, "price", "branch_hourly") == [0, 90, 0]


def test_ratings_by_hour_and_outages_change_the_flows(tmp_path):
    tables = {
        "branches": "branch,from_bus,to_bus,reactance,rating_mw,rating_series\n"
        "L12,1,2,1,,\nL13,1,3,1,80,cold\nL23,2,3,1,,",
        "branch_outages": "branch,start,end\nL13,2015-01-01 02:00,2015-01-01 04:00\n"
        "L12,2015-01-01 03:00,2015-01-01 04:00",
        "series": series(24, wind=1.0, cold=[60] + [999] * 23),
    }
    database = solved(grid(tmp_path, **tables))
    assert values(database, "SELECT round(wind_mw, 5) FROM zone_hourly LIMIT 5") == [30, 90, 150, 0, 90]
    assert values(database, "SELECT rating_mw FROM branch_hourly WHERE branch = 'L13' LIMIT 3") == [60, 80, 0]


def test_a_dc_link_joins_islands_and_a_tie_joins_a_zone_with_no_buses(tmp_path):
    tables = {
        "zones": "zone,flat_load_mw\nA,150\nB,0",
        "branches": "branch,from_bus,to_bus,kind,reactance,rating_mw\nlink,1,2,dc,,70\nL23,2,3,ac,1,100",
        "units": "unit,zone,bus,max_mw,cost_per_mwh\ng3,A,3,200,90\nabroad,B,,200,20",
        "ties": "tie,from_zone,to_zone,to_bus,forward_mw\nin,B,A,2,60",
    }
    database = solved(grid(tmp_path, **tables))
    assert at(database, 5, "flow_mw", "branch_hourly") == [100, 70]
    assert at(database, 5, "flow_mw", "tie_hourly") == [30]
    assert at(database, 5, "price", "bus_hourly") == [0, 20, 90]
    assert at(database, 5, "price", "branch_hourly") == [70, 20]
    assert set(values(database, "SELECT cause FROM curtailment_causes")) == {"congestion: link"}


def test_buses_with_loads_of_their_own_add_to_their_zones_and_branches_count_as_imports(tmp_path):
    tables = {
        "zones": "zone\nA\nB",
        "buses": "bus,zone,load_series\n1,A,\n2,A,town\n3,B,town",
        "units": "unit,zone,bus,max_mw,cost_per_mwh\ng3,B,3,200,90",
        "series": series(24, wind=1.0, town=40),
    }
    database = solved(grid(tmp_path, **tables))
    assert at(database, 5, "load_mw", "zone_hourly") == [40, 40]
    assert at(database, 5, "net_import_mw", "zone_hourly") == [-40, 40]
    assert set(values(database, "SELECT cause FROM curtailment_causes")) == {"surplus"}


def test_an_unavoidable_overload_is_a_named_shortfall(tmp_path):
    branches = "branch,from_bus,to_bus,reactance,rating_mw\nL12,1,2,1,500\nL23,2,3,1,100"
    database = solved(grid(tmp_path, branches=branches, units="unit,zone,bus,max_mw,cost_per_mwh\ng3,A,3,30,90"))
    shortfalls = "SELECT DISTINCT constraint_name, item, round(shortfall_mw, 5) FROM shortfalls"
    assert database.sql(shortfalls).fetchall() == [("overload", "L23", 20)]
    assert at(database, 5, "overload_mw", "branch_hourly") == [0, 20]


def test_load_that_an_outage_cuts_off_is_shed_at_its_own_bus(tmp_path):
    tables = {
        "buses": "bus,zone,load_share\n1,A,0\n2,A,0.8\n3,A,0.2",
        "branches": "branch,from_bus,to_bus,reactance\nL12,1,2,1\nL23,2,3,1",
        "branch_outages": "branch,start,end\nL23,2015-01-01 05:00,2015-01-01 06:00",
        "units": "unit,zone,bus,max_mw,cost_per_mwh\ng2,A,2,200,30",
    }
    database = solved(grid(tmp_path, **tables))
    assert at(database, 5, "unserved_mw", "bus_hourly") == [0, 0, 30]
    assert values(database, "SELECT unserved_mwh FROM summary") == [30]


def test_a_limit_may_count_the_flow_on_branches(tmp_path):
    tables = {
        "operating_limits": "name,sense,bound\ninterface,at_most,50",
        "limit_terms": "name,quantity,item\ninterface,flow,L12\ninterface,flow,L13",
    }
    database = solved(grid(tmp_path, **tables))
    assert at(database, 5, "wind_mw", "zone_hourly") == [50]
    assert at(database, 5, "price", "bus_hourly") == [0, 30, 30]
    # Of the 150 MW curtailed, the load could never take 50, and the unit at bus 2 keeps 10.
    assert at(database, 5, "curtailed_mwh", "curtailment_causes") == [90, 10, 50]
    assert values(database, "SELECT cause FROM curtailment_causes LIMIT 3") == [
        "interface",
        "minimum_output",
        "surplus",
    ]


def test_a_store_behind_a_full_line_is_planned_across_a_seam(tmp_path):
    """The line carries 100 of the 150 MW. The store keeps the windy days' excess for the calm ones."""
    tables = {
        "branches": "branch,from_bus,to_bus,reactance,rating_mw\nL12,1,2,1,\nL23,2,3,1,100",
        "units": "unit,zone,bus,max_mw,cost_per_mwh\ng3,A,3,200,90",
        "storage": "storage,kind,zone,bus,power_mw,energy_mwh\ns,battery,A,1,100,20000",
        "series": series(240, "2015-01-27", wind=[1.0] * 120 + [0.0] * 120),
    }
    database = solved(grid(tmp_path, "time = { start = 2015-01-27, end = 2015-02-06 }", **tables))
    assert values(database, "SELECT total_cost FROM summary") == [pytest.approx(240 * 50 * 90)]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"branches": "branch,from_bus,to_bus,reactance\nL,1,3,0"}, "branches.csv, row 2, column reactance"),
        ({"branches": "branch,from_bus,to_bus,reactance\nL,1,4,1"}, "row 2, column to_bus: '4' is not in buses"),
        (
            {"branches": "branch,from_bus,to_bus,reactance\nL,2,3,1"},
            "buses.csv, row 2, column bus: '1' has supply, but no",
        ),
        (
            {"branches": "branch,from_bus,to_bus,reactance\nL,1,2,1", "units": "unit,zone,bus,max_mw\ng,A,2,9"},
            "buses.csv, row 4, column bus: '3' has load, but no path",
        ),
        ({"buses": "bus,zone\n1,A\n2,A\n3,A"}, "buses.csv, row 2, column load_share: 'A' has load"),
        (
            {"zones": "zone\nA\nB", "units": "unit,zone,bus,max_mw\ng,B,2,9"},
            "units.csv, row 2, column bus: '2' lies in the zone 'A', not in 'B'",
        ),
    ],
)
def test_a_bad_grid_names_file_and_row(tmp_path, tables, words):
    assert words in refusal(grid(tmp_path, **tables))


def test_what_has_no_bus_is_spread_with_a_note(tmp_path):
    case = grid(tmp_path, units="unit,zone,max_mw,cost_per_mwh\ng,A,200,30")
    assert "1 in units" in " ".join(load_case(case).notes)
    assert at(solved(case), 5, "power_mw", "unit_hourly") == [30]
