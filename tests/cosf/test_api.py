"""The Python API."""

import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cosf
from tests.support.cases import small_case
from tests.support.windy_grid import DAYS, NORTH, windy_grid


def test_a_case_is_loaded_with_overrides_and_run_beside_its_scenario(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    windy_grid(tmp_path / "case")
    case = cosf.load_case("case", "shorter", {"ties.forward_mw": 35, "reserve.within_ramp": False})
    assert case.scenarios == ["base", "wider", "windier", "shorter"]
    assert case.table("ties")["forward_mw"].to_list() == [35]
    results = cosf.run(case, name="mine", months=[2])
    monkeypatch.chdir(tmp_path / "case")
    assert results.view("summary").select("scenario", "curtailed_mwh").rows() == [("mine", pytest.approx(45 * 24))]


def test_views_hold_the_chosen_scenarios_and_queries_see_them_all(windy):
    results = cosf.open_results(windy, ["wider"])
    assert results.view("zone_hourly")["curtailed_wind_mw"].sum() == pytest.approx(360 * DAYS)
    found = results.sql("SELECT count(DISTINCT scenario) FROM zone_hourly WHERE zone = $zone", zone=NORTH)
    assert found.item() == 4
    assert results.compare().table.filter(pl.col("scenario") == "wider")["net_cost_per_mwh"].item() == pytest.approx(10)


def test_generated_weather_is_pointed_out(generated, capsys):
    (caveat,) = cosf.open_results(generated).caveats
    assert "Generated weather" in caveat
    assert caveat in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda out: cosf.load_case(out.parent / "case", overrides={"scale.wnd": 2}), "did you mean"),
        (lambda out: cosf.load_case(out.parent / "case").table("unit"), "did you mean 'units'"),
        (lambda out: cosf.open_results(out / "elsewhere"), "There are no results"),
        (lambda out: cosf.open_results(out).view("sumary"), "did you mean 'summary'"),
        (lambda out: cosf.open_results(out).sql("DELETE FROM stored.summary"), "read-only"),
        (lambda out: cosf.sweep(out.parent / "case", {"scale.wind": "1,2"}, out), "as a list"),
        (lambda out: cosf.run(out.parent / "case", out, workers=0), "at least 1"),
    ],
)
def test_bad_input_is_an_input_error(windy, call, message):
    with pytest.raises(cosf.InputError, match=message):
        call(windy)


def test_importing_cosf_imports_nothing_else():
    code = "import sys, typing; known = set(sys.modules); import cosf; print(*set(sys.modules) - known)"
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in imported if name.partition(".")[0] not in sys.stdlib_module_names] == ["cosf"]
    assert [name for name in dir(cosf) if not name.startswith("_")] == cosf.__all__
    assert [getattr(cosf, name).__name__ for name in cosf.__all__] == cosf.__all__
    assert not hasattr(cosf, "lod_case")


@pytest.mark.parametrize("text", ['"A" or "B"', "it's", 'a\\b "c"', "5 # no remark", "true", "[draft]", "2015-01-01"])
def test_text_in_an_override_stays_text(tmp_path, text):
    small_case(tmp_path)
    for overrides in ({"units.class": text}, {"edits": [{"table": "units", "set": {"class": text}}]}):
        assert cosf.load_case(tmp_path, overrides=overrides).table("units")["class"].item() == text
    assert repr(text) in repr(cosf.load_case(tmp_path, overrides={"name": text}))


def test_overrides_take_dicts_dates_paths_frames_and_numpy(tmp_path):
    small_case(tmp_path, "rules.min_time_h = 5")
    (tmp_path / 'it\'s "fuel".csv').write_text("fuel\npeat\n")
    new = pd.DataFrame({"unit": ["h", "i"], "zone": "A", "max_mw": [10, 20], "min_mw": [np.nan, 2]})
    changes = {"min_mw": np.float32(0.1), "must_run": np.True_, "end": np.datetime64("2015-01-02T03"), "class": None}
    overrides = {
        "time": {"start": date(2015, 1, 2), "end": pd.Timestamp("2015-01-04")},
        "rules": {"min_time_h": None},
        "seed": np.int64(3),
        "tables": {"fuels": {"file": Path(tmp_path, 'it\'s "fuel".csv')}},
        "edits": [
            {"table": "units", "where": {"unit": np.array(["g"])}, "set": changes},
            {"table": "units", "add": new},
        ],
    }
    case = cosf.load_case(tmp_path, overrides=overrides)
    assert case.table("units").select("unit", "min_mw", "must_run", "end", "min_up_h").rows() == [
        ("g", 0.1, True, datetime(2015, 1, 2, 3), 1),
        ("h", 0, False, None, 1),
        ("i", 2, False, None, 1),
    ]
    assert case.table("fuels")["fuel"].item() == "peat"
    assert "48 hours from 2015-01-02" in repr(case)


def test_overrides_that_are_spelt_as_on_the_command_line_keep_their_meaning(tmp_path):
    overrides = {"edits": '[{table="units",set={min_mw=5}}]', "name": '"x"', "checks.accept": ["units.max_mw"]}
    case = cosf.load_case(small_case(tmp_path), overrides=overrides)
    assert case.overrides == ('edits=[{table="units",set={min_mw=5}}]', 'name="x"', 'checks.accept=["units.max_mw"]')
    assert case.table("units")["min_mw"].item() == 5


def test_edits_can_be_swept(windy, tmp_path, quick_runs):
    edits = [{"table": "ties", "set": {"forward_mw": mw}} for mw in np.array([20, 35])]
    swept = cosf.sweep(cosf.load_case(windy.parent / "case", "shorter"), {"edits": edits}, tmp_path)
    assert swept.table["curtailed_mwh"].to_list() == pytest.approx([60 * 24, 45 * 24])


def test_the_displays_give_the_figures_and_keep_names_as_text(windy, generated):
    results = cosf.open_results(windy)
    case, one, comparison = cosf.load_case(windy.parent / "case"), cosf.open_results(windy, "base"), results.compare()
    pages = [each._repr_html_() for each in (case, one, results, comparison)]
    for page, expected in zip(pages, ["672 hours", "takes 70.0%", "20.2 GWh", "+10,080"], strict=True):
        assert expected in page
        assert "<img" not in page and "<b>" not in page and "<a " not in page
    assert "&lt;img src=x" in pages[0] and "&lt;img src=x" in pages[1]
    assert "2 zones, 1 tie, 2 units" in repr(case)
    assert "'wider'" in repr(results) and "shorter: not compared" in repr(comparison)
    stand_in = cosf.open_results(generated)
    assert "Generated weather" in stand_in._repr_html_() and "Generated weather" in stand_in.compare()._repr_html_()
    assert "There are no results" in cosf.Results(windy / "gone", ("base",))._repr_html_()
