"""Everything that is priced or limited by the hour at once: across a seam, by each method, and in a plan."""

import pytest

from cos_solver.options import SolveOptions
from cos_solver.planning.totals import Totals
from cos_solver.year import simulate
from cos_studies.pipeline.prepare import account
from tests.sql.cases import column, hourly_case, one
from tests.support.market_grid import market_grid
from tests.support.simulate import prepare_case, simulate_case
from tests.support.small_grid import cosf, query, settled


def net_cost(system, schedule):
    totals = Totals.of(system, schedule)
    return totals.total_cost + totals.co2_series_cost - totals.flexible_load_value


def test_months_and_their_seam_pass_the_audit_and_come_near_the_optimum(tmp_path):
    prepared = prepare_case(market_grid(tmp_path, seed=3))
    system, schedule = prepared.system, simulate(prepared.system, SolveOptions())
    account(prepared.database, system, schedule)
    summary, totals = one(prepared.database, "FROM public.summary"), vars(Totals.of(system, schedule))
    assert (summary["audit_violations"], summary["shortfall_hours"]) == (0, 0)
    summary["co2_series_cost"] = summary["co2_cost"]
    assert totals == pytest.approx({name: summary[name] for name in totals})

    exact, paper = (
        net_cost(system, simulate(system, SolveOptions(method=method, window_hours=72, partition="none")))
        for method in ("exact", "paper")
    )
    assert paper == pytest.approx(exact, rel=2e-4)
    assert net_cost(system, schedule) == pytest.approx(exact, rel=0.003)


def test_a_plan_counts_sales_and_a_flexible_loads_value_and_resizes_a_site_in_mw(tmp_path, quick_runs):
    """A MW of wind costs 20 an hour and gives 0.5 MW. That serves 10 MW of load at 90, and then 10 MW of sales at 70
    and 10 MW of electrolyser at 60."""
    plan = 'capacity.wind = { technology = "wind", item = "A", max_mw = 100, fixed_cost_per_mw_year = 175200 }'
    case = hourly_case(
        tmp_path / "case",
        {"mw": [10, 10]},
        f"[plan]\nstep_mw = 10\n{plan}",
        zones="zone,flat_load_mw\nA,10\nB,0",
        units="unit,zone,max_mw,cost_per_mwh\noil,A,50,90",
        sites="site,zone,technology,capacity_mw,available_series\na,A,wind,20,mw\nb,B,wind,20,mw",
        markets="market,zone,price_per_mwh,export_mw\nm,A,70,10",
        flexible_loads="load,zone,max_mw,value_per_mwh\nh2,A,10,60",
    )
    out = tmp_path / "out"
    cosf("plan", settled(case), "--out", out)
    best = query(out, "SELECT wind_mw, objective FROM plan_evaluations WHERE is_best")
    assert best == [pytest.approx((20 + 60, 2 * (40 * 20 - 700 - 600)))]
    assert query(out, "SELECT total_cost, flexible_load_value FROM summary") == [pytest.approx((-1400, 1200))]


def test_markets_and_flexible_loads_have_buses_and_count_in_limits(tmp_path):
    """The branch holds the first hour's purchase to 30 MW, and a limit holds the second's to 12 more than is used."""
    case = hourly_case(
        tmp_path,
        {"most": [99, 12]},
        zones="zone,flat_load_mw\nA,50",
        buses="bus,zone,load_share\nborder,A,0\ntown,A,1",
        branches="branch,from_bus,to_bus,reactance,rating_mw\nline,border,town,1,30",
        units="unit,zone,bus,max_mw,cost_per_mwh\noil,A,town,100,90",
        markets="market,zone,bus,price_per_mwh,import_mw\nm,A,border,10,80",
        flexible_loads="load,zone,bus,max_mw,value_per_mwh\nh2,A,border,5,20",
        operating_limits="name,sense,bound_series\ncap,at_most,most",
        limit_terms="name,quantity,class,factor\ncap,import,market,1\ncap,load,flexible,-1",
    )
    database = simulate_case(case)
    assert column(database, "SELECT net_import_mw FROM market_hourly") == pytest.approx([35, 17])
    assert column(database, "SELECT message FROM audit_findings") == []


def test_the_forecast_of_a_site_in_mw_is_in_mw(tmp_path):
    sites = "site,zone,technology,capacity_mw,available_series,forecast_series\nw,A,wind,80,mw,expected"
    case = hourly_case(
        tmp_path, {"mw": [10], "expected": [30]}, '[forecast]\nmode = "day_ahead"', zones="zone\nA", sites=sites
    )
    assert prepare_case(case).system.forecast.zones.wind_available_mw.tolist() == [[30]]
