"""`cosf sweep`: the grid, its results, and what it reuses."""

import json

import pytest

from cos_etl.errors import InputError
from cos_studies.pipeline.request import Request
from cos_studies.sweep import Sweep, without
from tests.support.cases import write_case
from tests.support.small_grid import cosf
from tests.support.windy_grid import generated_day, windy_grid

TIE = "ties[tie=link].forward_mw"


def test_a_wider_grid_solves_only_its_new_points(tmp_path, quick_runs):
    case, out = windy_grid(tmp_path / "case"), tmp_path / "out"
    common = (case, "--scenario", "shorter", "--vary", f"{TIE}=20,50", "--out", out)
    first = cosf("sweep", *common, "--vary", "scale.wind=1")
    assert "50 1 -720 +720 +720" in " ".join(first.stdout.split())
    second = cosf("sweep", *common, "--vary", "scale.wind=1,2", "--format", "json")
    assert "Points: 4. Months solved: 2, reused: 2." in second.stderr
    rows = json.loads(second.stdout)
    curtailed = {(row[TIE], row["scale.wind"]): row["curtailed_mwh"] for row in rows}
    assert curtailed == pytest.approx({(20, 1): 1440, (20, 2): 5280, (50, 1): 720, (50, 2): 4320})
    assert rows[3]["scenario"] == f"shorter {TIE}=50 scale.wind=2"


def test_commas_inside_a_key_or_a_value_do_not_split_it():
    sweep = Sweep.parse(Request("any"), ["units[zone=A,class=1].min_mw*=0.5, 1,1", 'weather.files=["a","b"],"c,d"'])
    assert [request.overrides for request in sweep.requests] == [
        (f"units[zone=A,class=1].min_mw*={factor}", f"weather.files={files}")
        for factor in ("0.5", "1")
        for files in ('["a","b"]', '"c,d"')
    ]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["scale.wind"], "write KEY=A,B,C"),
        (["scale.wind= ,"], "write KEY=A,B,C"),
        (["scale.wind=1", "scale.wind=2"], "varied twice"),
        ([f"scale.{name}={','.join(map(str, range(11)))}" for name in ("wind", "solar", "load")], "1,331 points"),
    ],
)
def test_a_bad_grid_is_refused(texts, message):
    with pytest.raises(InputError, match=message):
        Sweep.parse(Request("any"), texts)


@pytest.mark.parametrize(("vary", "message"), [(f"{TIE}=20,-5", "forward_mw"), ("scale.wnd=1,2", "did you mean")])
def test_a_bad_value_is_found_before_anything_is_solved(tmp_path, vary, message):
    case, out = windy_grid(tmp_path / "case"), tmp_path / "out"
    assert message in cosf("sweep", case, "--vary", vary, "--out", out, exit_code=2).stderr
    assert not out.exists()


def test_weather_years_differ_in_energy_only_once_the_targets_are_removed(tmp_path, quick_runs):
    case = generated_day(tmp_path / "case")
    years = ["weather.year=2012,2013"]
    (note,) = Sweep.parse(Request(case), years).check()
    assert "differ in timing and not in yearly wind and solar energy" in note
    assert without("energy_targets") in note
    assert Sweep.parse(Request(case, overrides=(without("energy_targets"),)), years).check() == []

    arguments = ("--vary", *years, "--set", without("energy_targets"), "--format", "json", "--out", tmp_path / "out")
    result = cosf("sweep", case, *arguments)
    one, other = json.loads(result.stdout)
    assert one["available_mwh"] != pytest.approx(other["available_mwh"])
    assert one["weather_is_generated"]
    assert "Generated weather" in result.stderr


def test_weather_years_say_that_a_citys_heat_is_refitted(tmp_path):
    case = generated_day(tmp_path / "case")
    city = "city,zone,heat_capacity_mw,heat_energy_mwh\ntown,A,10,20000"
    write_case(
        case,
        (case / "case.toml").read_text("utf-8"),
        cities=city,
        population="city,lat,lon,population\ntown,40,98,1000",
    )
    assert "heat_energy_mwh" in Sweep.parse(Request(case), ["weather.year=2012,2013"]).check()[1]
