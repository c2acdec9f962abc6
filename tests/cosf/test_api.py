"""The Python API."""

import polars as pl
import pytest

import cosf as api
from tests.support.windy_grid import DAYS, NORTH, windy_grid


def test_a_case_is_loaded_with_overrides_and_run_beside_its_scenario(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    windy_grid(tmp_path / "case")
    case = api.load_case("case", "shorter", {"ties.forward_mw": 35, "reserve.within_ramp": False})
    assert case.scenarios == ["base", "wider", "windier", "shorter"]
    assert case.table("ties")["forward_mw"].to_list() == [35]
    results = api.run(case, name="mine", months=[2])
    monkeypatch.chdir(tmp_path / "case")
    assert results.view("summary").select("scenario", "curtailed_mwh").rows() == [("mine", pytest.approx(45 * 24))]


def test_views_hold_the_chosen_scenarios_and_queries_see_them_all(windy):
    results = api.open_results(windy, ["wider"])
    assert results.view("zone_hourly")["curtailed_wind_mw"].sum() == pytest.approx(360 * DAYS)
    found = results.sql("SELECT count(DISTINCT scenario) FROM zone_hourly WHERE zone = $zone", zone=NORTH)
    assert found.item() == 4
    assert results.compare().table.filter(pl.col("scenario") == "wider")["net_cost_per_mwh"].item() == pytest.approx(10)


def test_generated_weather_is_pointed_out(generated, capsys):
    (caveat,) = api.open_results(generated).caveats
    assert "Generated weather" in caveat
    assert caveat in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda out: api.load_case(out.parent / "case", overrides={"scale.wnd": 2}), "did you mean"),
        (lambda out: api.load_case(out.parent / "case").table("unit"), "did you mean 'units'"),
        (lambda out: api.open_results(out / "elsewhere"), "There are no results"),
        (lambda out: api.open_results(out).view("sumary"), "did you mean 'summary'"),
        (lambda out: api.open_results(out).sql("DELETE FROM stored.summary"), "read-only"),
        (lambda out: api.sweep(out.parent / "case", {"scale.wind": "1,2"}, out), "as a list"),
        (lambda out: api.run(out.parent / "case", out, workers=0), "at least 1"),
    ],
)
def test_bad_input_is_an_input_error(windy, call, message):
    with pytest.raises(api.InputError, match=message):
        call(windy)
