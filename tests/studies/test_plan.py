"""`cosf plan` from a case's files to its views, on a small grid with every kind of capacity."""

import math
import re
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import pytest
from distributed import LocalCluster

from cos_dagster.definitions import build_definitions
from cos_dagster.resources import Deployment
from cos_etl.case.start import start_case
from cos_etl.errors import InputError
from cos_solver.fingerprint import fingerprint
from cos_solver.planning.searches import search
from cos_studies.pipeline.dispatcher import Dispatcher
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import open_study
from cos_studies.planning.evaluator import Evaluator
from cos_studies.planning.overrides import mix_overrides
from cos_studies.planning.posing import pose
from tests.support.cases import write_case
from tests.support.simulate import prepare_case, simulate_case
from tests.support.small_grid import cosf, hourly, query, settled

SETTINGS = """
name = "Plan <b>me"
time = { start = 2015-01-31, end = 2015-02-02 }
solve = { objective = "co2", overlap_days = 0, rollback_days = 1, lookahead_hours = 6 }
scale.wind = 1.1
[plan]
step_mw = 100
total_max_mw = 500
maintenance_days = 1
capacity.wind.technology = "wind"
capacity."<i>sun".technology = "solar"
compare.mine = { wind = 200 }
[scenarios.everything]
edits = [{ table = "zones", set = { reserve_wind_share = 0.1, reserve_solar_share = 0.3 } }]
[scenarios.everything.plan.capacity]
wind = { item = "west", min_mw = 0 }
plain = { technology = "wind", item = 'east "1"', min_mw = 0 }
tank = { technology = "storage", max_mw = 30, min_mw = 0 }
kettle = { technology = "heater", max_mw = 30 }
boilers = { technology = "boiler", min_mw = 5, max_mw = 30 }
"""
EAST = 'east "1"'


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    unit = {"fuel": "coal", "max_mw": 100, "min_mw": 30, "no_load_fuel_t_per_h": 2, "start_fuel_t": 5}
    chp = {"chp": "extraction", "city": "town", "max_heat_mw": 60, "power_to_heat_ratio": 0.8}
    sites = [("west", "wind", 70.3), (EAST, "wind", 29.7), ("west", "solar", 30)]
    series = [
        {
            "time": at,
            "load": round(90 + 30 * math.sin(at.hour / 24 * math.tau), 2),
            "heat": 40 + at.hour,
            "wind": round(0.3 + 0.28 * math.sin(hour / 7), 7),
            "solar": round(max(0, -0.9 * math.cos(at.hour / 24 * math.tau)), 7),
        }
        for hour, at in enumerate(hourly(datetime(2015, 1, 31), datetime(2015, 2, 2)))
    ]
    tables = {
        "zones": [{"zone": zone, "load_series": "load"} for zone in ("west", EAST)],
        "fuels": "fuel,price_per_t,co2_t_per_t\ncoal,50,2.5",
        "units": [
            unit | {"unit": "old", "zone": EAST, "count": 3, "fuel_t_per_mwh": 0.4},
            unit | chp | {"unit": "chp", "zone": "west", "count": 1, "fuel_t_per_mwh": 0.3},
        ],
        "ties": [{"tie": "link", "from_zone": "west", "to_zone": EAST, "forward_mw": 80, "backward_mw": 80}],
        "cities": "city,zone,heat_series,boiler_fuel,boiler_fuel_t_per_mwh\ntown,west,heat,coal,0.15",
        "heaters": "heater,city,kind,power_mw\nkettle,town,electric_boiler,0",
        "storage": "storage,kind,city,power_mw,energy_mwh,initial_mwh\ntank,heat,town,2,8,1",
        "sites": [
            {"site": f"s{mw}", "zone": zone, "technology": kind, "capacity_mw": mw, "profile_series": kind}
            | {"must_take": zone == EAST}
            for zone, kind, mw in sites
        ],
        "energy_targets": "zone,technology,year,available_mwh\nwest,wind,2015,200000",
        "series": series,
    }
    return settled(write_case(tmp_path_factory.mktemp("case"), SETTINGS, **tables))


@contextmanager
def posed_in(out, request, workers=None, address=None):
    """By default it solves in a thread."""
    with open_study([request.case], out, workers, address, Observer()) as study, ThreadPoolExecutor(1) as thread:
        if not workers and not address:
            study.dispatcher = Dispatcher(thread, study.dispatcher.cache, study.observer)
        scenario = study.take_up(request, study.read(request))
        problem = pose(scenario).problem
        yield scenario.inputs.case, problem, Evaluator(study, problem)


@pytest.fixture(scope="module")
def planned(case, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    searches = [f"--search={name}" for name in ("exhaustive", "default", "typical-day")]
    return out, cosf("plan", case, *searches, "--workers", 2, "--out", out).stdout


def test_the_best_mix_is_the_grids_least_co2_and_is_published_in_full(planned):
    out, printed = planned
    grid = query(out, "SELECT wind_mw, solar_mw, co2_t FROM plan_evaluations WHERE search = 'exhaustive'")
    assert [row[:2] for row in grid] == [(110 + 100 * a, 30 + 100 * b) for a in range(4) for b in range(4 - a)]
    best = min(grid, key=lambda row: row[2])
    answers = query(out, "SELECT search, (wind_mw, solar_mw, co2_t) FROM plan_evaluations WHERE is_best")
    assert [name for name, _ in answers] == ["default", "exhaustive", "typical-day"]
    assert answers[0][1] == answers[1][1] == best
    (summary,) = query(out, "SELECT scenario, co2_t, audit_violations FROM summary")
    assert summary == ("base (best mix)", pytest.approx(best[2], rel=1e-9), 0)
    assert query(out, "SELECT mix, wind_mw, solar_mw FROM plan_comparisons") == [
        ("existing", 110, 30),
        ("mine", 200, 30),
    ]
    assert "11 full simulations were new" in printed  # the grid's ten, and `mine`
    assert f"{best[2]:,.0f}" in printed


def test_equally_good_is_within_the_mean_gap_of_the_best_mixs_windows(planned):
    out, _ = planned
    ((gap,),) = query(out, "SELECT sum(gap * hours) / sum(hours) FROM windows")
    rows = query(out, "SELECT co2_t, tolerance, is_equally_good FROM plan_evaluations ORDER BY co2_t")
    assert rows[0][1] == pytest.approx(max(gap, 1e-9) * rows[0][0])
    assert [row[2] for row in rows] == [row[0] <= rows[0][0] + rows[0][1] for row in rows]


def test_only_the_best_mixs_schedules_stay_on_disk(planned):
    out, _ = planned
    ((keys,),) = query(out, "SELECT schedule_keys FROM stored.provenance WHERE command = 'run'")
    assert sorted(file.stem for file in (out / "cache" / "schedules").iterdir()) == keys


def test_the_suggested_maintenance_is_a_table_that_the_case_takes_and_can_bear(case, planned, tmp_path):
    out, _ = planned
    ((overrides,),) = query(out, "SELECT overrides FROM provenance WHERE command = 'run'")
    shutil.copytree(case, tmp_path, dirs_exist_ok=True)
    shutil.copy(next(out.glob("plan/*/outages.csv")), tmp_path)
    results = simulate_case(tmp_path, overrides=overrides)
    outages = results.sql('SELECT unit, start, "end" FROM raw.outages ORDER BY start, unit').fetchall()
    assert outages == query(out, 'SELECT unit, start, "end" FROM plan_maintenance')
    assert len(outages) >= 2
    assert "chp" not in [unit for unit, *_ in outages]  # no other unit could give its heat
    assert results.sql("SELECT shortfall_hours, audit_violations FROM summary").fetchall() == [(0, 0)]


def test_the_report_shows_the_plan_with_names_as_text(planned):
    out, _ = planned
    cosf("report", "--out", out, "--scenario", "base")
    page = (out / "report.html").read_text(encoding="utf-8")
    for text in ("CO2 by capacity", "Search: typical-day", "Stated: mine", "units online, by type", "&lt;i&gt;sun, MW"):
        assert text in page
    assert "<i>sun" not in page


def test_the_job_adds_a_search_to_the_others_and_repeats_nothing(case, planned):
    out, _ = planned
    job = build_definitions(Deployment(str(case), out)).resolve_job_def("plan")
    result = job.execute_in_process({"ops": {"search_capacities": {"config": {"search": "pso"}}}})
    (event,) = result.asset_materializations_for_node("search_capacities")
    assert event.metadata["simulated"].value == 0
    assert query(out, "SELECT count(DISTINCT search), count(*) FILTER (is_best) FROM plan_evaluations") == [(4, 4)]


def test_an_interrupted_search_resumes_and_no_executor_changes_it(case, planned, tmp_path):
    def stop_at_the_second_round(mixes, level):
        if evaluator.simulated["full"]:
            raise KeyboardInterrupt
        return evaluator(mixes, level)

    with posed_in(tmp_path, Request(case)) as (loaded, problem, evaluator), pytest.raises(KeyboardInterrupt):
        search("default", problem, loaded.settings.plan, stop_at_the_second_round)
    first = evaluator.simulated
    next(evaluator.folder.glob("relaxed/*.json")).write_text("{", encoding="utf-8")
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    cluster = LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **loopback)
    with cluster, posed_in(tmp_path, Request(case), address=cluster.scheduler_address) as (*_, evaluator):
        course = search("default", problem, loaded.settings.plan, evaluator)
        found = [(*each.mix, each.figures.co2_t) for each in evaluator(course["full"], "full")]
    assert first["full"] == 1
    assert first + evaluator.simulated == {"full": len(course["full"]), "relaxed": len(course["relaxed"]) + 1}
    assert found == query(planned[0], "SELECT wind_mw, solar_mw, co2_t FROM plan_evaluations WHERE search = 'default'")


def test_a_mix_of_all_zones_is_the_system_that_a_run_prepares_bit_for_bit(case, tmp_path):
    with posed_in(tmp_path, Request(case)) as (loaded, problem, _):
        overrides = mix_overrides(loaded, problem, (317.3, 141.9))
    prepared = prepare_case(case, overrides=overrides).system
    assert fingerprint(problem.posed((317.3, 141.9), "full")[0]) == fingerprint(prepared)


@pytest.mark.parametrize("mix", [(50, 210, 77, 25, 12, 21), (0, 0, 0, 5, 0, 0)])
def test_a_mix_of_every_technology_gives_what_a_run_gives(case, tmp_path, mix):
    with posed_in(tmp_path, Request(case, "everything")) as (loaded, problem, evaluator):
        assert [each.name for each in problem.capacities] == ["plain", "wind", "<i>sun", "boilers", "kettle", "tank"]
        figures = evaluator([mix], "full")[0].figures
    run = simulate_case(case, "everything", mix_overrides(loaded, problem, mix))
    expected = run.sql("SELECT co2_t, total_cost, curtailed_mwh, wind_available_mwh + solar_available_mwh FROM summary")
    found = (figures.co2_t, figures.total_cost, figures.curtailed_mwh, figures.available_mwh)
    assert found == pytest.approx(expected.fetchall()[0], rel=1e-6, abs=1e-3)


def test_capital_costs_are_annuities_over_the_simulated_hours(case, tmp_path):
    costs = "plan.capacity.wind={capital_cost_per_mw=1000, lifetime_years=2, fixed_cost_per_mw_year=24}"
    overrides = [costs, "economics.discount_rate=0.1", "plan.budget_per_year=130000"]
    with posed_in(tmp_path, Request(case, overrides=overrides, months="2")) as (_, problem, _):
        assert problem.cost_per_mw == pytest.approx([(1000 * 1.21 / 2.1 + 24) / 365, 0])
        assert problem.grid.most_steps.tolist() == [2, 3]  # 60,019 a year for each step of wind


@pytest.mark.parametrize(
    ("overrides", "messages"),
    [
        (
            ["plan.capacity.wind.item=wets", "plan.capacity.b.technology=boiler"],
            ["'wets', which is not a zone with wind sites; did you mean 'west'?", "plan.capacity.b needs min_mw"],
        ),
        (["plan.capacity.again={technology='wind', item='west'}"], ["again and wind vary the same capacity"]),
        (
            ["plan.total_max_mw=100", "plan.capacity.wind.max_mw=9", "plan.capacity.k.technology=heater"],
            ["below the least wind and solar, 140", "max_mw = 9 is below its minimum, 110", "k needs max_mw"],
        ),
        (["plan.capacity.wind.capital_cost_per_mw=5"], ["count only with solve.objective = cost"]),
        (["plan.compare.mine.wnd=5"], ["plan.compare.mine names 'wnd', which is not a capacity; did you mean 'wind'?"]),
    ],
)
def test_a_faulty_plan_is_refused_with_its_causes(case, tmp_path, overrides, messages):
    with pytest.raises(InputError) as caught, posed_in(tmp_path, Request(case, overrides=overrides)):
        pass
    assert [message for message in messages if message not in str(caught.value)] == []


def test_a_case_without_a_plan_is_shown_how_to_write_one(case, tmp_path):
    assert "[plan]" in cosf("plan", case, "--set", "plan=", "--out", tmp_path, exit_code=2).stderr


def test_the_page_on_planning(planned, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "planning.md").read_text("utf-8")
    blocks = dict(re.findall(r"^```(\w+)\n(.+?)^```", page, re.M | re.S))
    for _, *arguments in map(shlex.split, blocks["sh"].splitlines()):
        assert len(cosf(*arguments, "--out", planned[0]).stdout.splitlines()) > 2
    start_case(tmp_path / "case")
    with (tmp_path / "case" / "case.toml").open("a", encoding="utf-8") as file:
        file.write(blocks["toml"])
    with posed_in(tmp_path / "out", Request(settled(tmp_path / "case"))) as (_, problem, _):
        assert problem.grid.most_steps.tolist() == [11, 8]
