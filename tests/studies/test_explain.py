"""`cosf explain`, on cases whose answers are known."""

import tomllib

import numpy as np
import pytest

import cosf
from cos_dagster.definitions import build_definitions
from cos_dagster.resources import Deployment
from cos_studies.explain.sample import draw_sample
from cos_studies.explain.trials import Trials
from tests.support.cases import small_case
from tests.support.simulate import series
from tests.support.small_grid import cosf as run_command
from tests.support.small_grid import query, settled
from tests.support.systems import system, unit

WIND = "site,zone,technology,capacity_mw,profile_series\nw,A,wind,100,wind"


def two_zones(folder, toml="", **tables):
    """For half a day, 100 MW of wind meets 20 MW of load and a tie of 30. Beyond it, a unit must give 70 of 100."""
    defaults = {
        "zones": "zone,flat_load_mw\nA,20\nB,100",
        "units": "unit,zone,max_mw,min_mw,cost_per_mwh,must_run\ng,B,200,70,30,true",
        "ties": "tie,from_zone,to_zone,forward_mw\nlink,A,B,30",
        "sites": WIND,
        "series": series(24, wind=[1.0] * 12 + [0.0] * 12),
    }
    settled(small_case(folder, toml, **(defaults | tables)))
    return folder


def shares(results):
    return dict(results.view("curtailment_levers").select("lever", "recovered_share").rows())


@pytest.mark.parametrize(
    "name", ["chp-beside-nuclear", "chp-on-for-reserve", "reserve-not-binding", "tie-called-surplus"]
)
def test_what_lifting_a_constraint_recovers(shared_faults, tmp_path, quick_runs, monkeypatch, name):
    monkeypatch.setattr("cos_studies.explain.explain.measures", lambda *_: {})
    folder = shared_faults / "levers" / name
    expected = tomllib.loads((folder / "expect.toml").read_text(encoding="utf-8"))
    found = cosf.explain(folder / "case", tmp_path).sql(expected["query"]).item()
    assert found == pytest.approx(expected["value"], abs=expected["tolerance"])


def test_two_constraints_that_hide_each_other_are_found_as_a_pair(tmp_path, quick_runs, monkeypatch):
    monkeypatch.setattr("cos_studies.explain.explain.measures", lambda *_: {})
    results = cosf.explain(two_zones(tmp_path / "case"), tmp_path / "out")
    found = shares(results)
    assert [found[name] for name in ("ties", "tie: link", "minimum_output", "all")] == [0, 0, 0, 1]
    assert [share for name, share in found.items() if set(name.split(" + ")) == {"ties", "minimum_output"}] == [1]
    assert results.sql("SELECT cost_change FROM curtailment_levers WHERE lever = 'all'").item() == pytest.approx(
        -600 * 30
    )


def test_remedies_are_ranked_and_their_scenarios_give_the_same_figures(tmp_path, quick_runs, monkeypatch):
    """A wider tie saves 30 for each MWh, and costs its annuity of 8.76 a year for each kW: 24 a day for each MW."""
    tables = {
        "units": "unit,zone,max_mw,cost_per_mwh\ng,B,200,30",
        "remedy_costs": "kind,capital_cost_per_mw,fixed_cost_per_mw_year\ntie,0,8760",
    }
    case, out = two_zones(tmp_path / "case", **tables), tmp_path / "out"
    printed = run_command(
        "explain", case, "--out", out, "--write", tmp_path / "fixes", "--set", "explain.target_share=0.1"
    )
    assert "meets the target of 10.0%" in printed.stdout
    assert "  5 trials done\n" in printed.stderr
    remedies = cosf.open_results(out).view("remedies")
    best = remedies.row(0, named=True)
    assert (best["kind"], best["place"], best["size_mw"], best["cost_is_default"]) == ("tie", "link", 50, False)
    assert (best["recovered_mwh"], best["net_cost_per_mwh"]) == pytest.approx((600, -30 + 24 / 12))
    assert {"battery", "flexible_load"} < set(remedies["kind"])
    assert remedies.filter(kind="battery")["cost_is_default"].all()

    battery = remedies.filter(kind="battery").row(0, named=True)
    settled(tmp_path / "fixes")
    names = ["base", battery["name"], "package"]
    run_command("run", tmp_path / "fixes", "--out", tmp_path / "again", *(f"--scenario={name}" for name in names))
    _, alone, package = cosf.open_results(tmp_path / "again", names).compare().table.iter_rows(named=True)
    for column in ("recovered_mwh", "net_cost_per_mwh"):
        assert alone[column] == pytest.approx(battery[column])
    assert package["curtailed_share"] <= 0.1

    # The job finds every trial done.
    monkeypatch.setattr(Trials, "_solved", None)
    config = {"ops": {"try_levers_and_remedies": {"config": {"overrides": ["explain.target_share=0.1"]}}}}
    assert build_definitions(Deployment(str(case), out)).resolve_job_def("explain").execute_in_process(config).success
    assert query(out, "SELECT count(*) FROM remedies") == [(len(remedies),)]


def test_the_room_ends_where_the_next_mw_loses_its_share(tmp_path, quick_runs):
    """A third of the wind's energy comes in hours of full output, which reach the load of 250 MW at 150 MW more."""
    tables = {"zones": "zone,flat_load_mw\nA,250", "sites": WIND, "series": series(24, wind=[1.0] * 4 + [0.4] * 20)}
    case = small_case(tmp_path / "case", units="unit,zone,max_mw,cost_per_mwh\ng,A,300,30", **tables)
    settled(case)
    results = cosf.explain(case, tmp_path / "out")
    assert results.view("room").select("next_mw_loss_share", "room_mw").row(0) == pytest.approx((0, 150), rel=0.03)
    assert results.view("curtailment_levers").is_empty()


@pytest.mark.parametrize(("many_units", "screened"), [(100, "sample"), (1, "relaxed, sample")])
def test_a_long_case_is_sampled_and_its_leader_and_package_are_confirmed_in_full(
    tmp_path, quick_runs, monkeypatch, many_units, screened
):
    monkeypatch.setattr("cos_studies.explain.trials.MANY_UNITS", many_units)
    monkeypatch.setattr("cos_studies.explain.sample.SAMPLE_DAYS", 16)
    monkeypatch.setattr("cos_studies.explain.explain.find_room", lambda *_: [])
    wind = np.random.default_rng(3).uniform(0, 1, 4 * 59).repeat(6)
    toml = "time = { start = 2015-01-01, end = 2015-03-01 }\nexplain = { confirm = 1, target_share = 0.2 }"
    tables = {
        "series": series(24 * 59, wind=wind),
        "units": "unit,zone,max_mw,min_mw,cost_per_mwh,must_run\ng,B,200,50,30,true",
    }
    results = cosf.explain(two_zones(tmp_path / "case", toml, **tables), tmp_path / "out")

    curtailed_mw = (100 * wind - 50).clip(0)
    assert shares(results)["ties"] == pytest.approx(curtailed_mw.clip(max=20).sum() / curtailed_mw.sum(), abs=0.1)
    assert set(results.view("remedy_screen")["method"]) == {screened}
    (best,) = results.view("remedies").iter_rows(named=True)
    assert (best["kind"], best["method"]) == ("tie", "full")
    assert best["recovered_mwh"] == pytest.approx(curtailed_mw.clip(max=min(best["size_mw"], 20)).sum(), rel=1e-5)
    package = results.view("remedy_package").row(-1, named=True)
    assert (package["kind"], package["method"], package["meets_target"]) == ("tie", "full", True)
    assert package["recovered_mwh"] == pytest.approx(curtailed_mw.clip(max=min(package["size_mw"], 20)).sum(), rel=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_samples_weights_give_the_whole(seed):
    random = np.random.default_rng(seed)
    curtailed_mwh = (random.exponential(size=(365, 3)) * (random.uniform(size=(365, 3)) < 0.3)).repeat(24, axis=0)
    sample = draw_sample(system([unit("g", 0, 1, 1)], np.ones(8760)), np.arange(8760), curtailed_mwh, seed)
    assert sample.weights @ curtailed_mwh[sample.hours].sum(axis=1) == pytest.approx(curtailed_mwh.sum(axis=0), rel=0.2)
    assert sample.weights.sum() * sample.hours.shape[1] == pytest.approx(8760, rel=0.2)


def test_a_limit_that_recovers_nothing_alone_is_no_remedy_but_joins_the_package(tmp_path, quick_runs):
    """Of 100 MW of wind the tie carries 50 and the corridor 80, so the corridor binds only once the tie is wider."""
    tables = {
        "units": "unit,zone,max_mw,cost_per_mwh\ng,B,200,30",
        "operating_limits": "name,sense,bound\ncorridor,at_most,80",
        "limit_terms": "name,quantity,factor\ncorridor,wind,1",
    }
    toml = "time = { start = 2015-01-01, end = 2015-01-02 }\nexplain.target_share = 0.01"
    results = cosf.explain(two_zones(tmp_path / "case", toml, **tables), tmp_path / "out")
    assert shares(results)["corridor"] == 0
    assert "eased_limit" not in set(results.view("remedy_screen")["kind"])
    package = results.view("remedy_package")
    assert "eased_limit" in set(package["kind"][1:])
    assert package["meets_target"][-1]
