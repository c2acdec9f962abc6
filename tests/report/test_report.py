"""`cosf report`, in a real browser."""

import shutil

import dagster as dg
import pytest

from cos_dagster.definitions import build_definitions
from cos_dagster.resources import Deployment
from cos_report import write
from cos_studies.pipeline.request import Request
from tests.support.cases import small_case
from tests.support.pages import choose, text_of, traces
from tests.support.small_grid import cosf, publish_directly, settled
from tests.support.windy_grid import CITY, DAYS, NORTH, SOUTH


@pytest.fixture(scope="module")
def windy_report(windy, visit):
    cosf("report", "--out", windy)
    return visit(windy / "report.html")


@pytest.fixture
def page(windy_report):
    yield windy_report.page
    assert windy_report.trouble == []


def test_every_section_is_there_and_every_chart_is_drawn(page):
    assert page.locator("h2").all_text_contents() == [
        *("In brief", "What was running", "When it is curtailed", "Hourly balance", "Output by fuel", "Prices"),
        *("Heat and CHP", "Ties", "Scenarios", "Against statistics", "Seasonal wind", "Against measurements"),
        "The grid",
        *("Solver and audit", "About these results"),
    ]
    assert page.locator("figure[data-shown]").count() == page.locator("figure").count() == 18
    widths = page.locator("figure:not(.half) .nsewdrag").evaluate_all(
        "areas => areas.map(area => area.width.baseVal.value)"
    )
    assert min(widths) > 700
    assert page.locator(".badge, .warning").count() == 0


def test_the_figures_are_those_worked_out_by_hand(page):
    assert "the grid takes 70.0% of the 67.2 GWh" in text_of(page, "in-brief")
    assert "Against 1 published test statistic, the median error is 20%" in text_of(page, "in-brief")
    assert "Wind curtailed30.0%20.2 GWh of 67.2 GWh" in text_of(page, "in-brief")
    assert "wider-10,080+10,080+10,080-202+302+10110.010.0" in text_of(page, "scenarios")
    assert "shorter: not compared" in text_of(page, "scenarios")
    assert "hillwind67253.8 GWh67.2 GWh+25.0%1.00" in text_of(page, "against-measurements")
    assert traces(page, "when-it-is-curtailed")[None]["z"] == [[60] * DAYS] * 12 + [[0] * DAYS] * 12
    assert sum(sum(bar["x"]) for bar in traces(page, "what-was-running").values()) == pytest.approx(20.16, abs=1e-3)
    assert set(traces(page, "heat-and-chp", 1)["Lowest possible"]["y"]) == {10}
    assert traces(page, "ties")["Flow"]["y"][:336] == [20] * 336


def test_fuels_prices_and_what_each_scenario_changes(page):
    assert "coal87.4 GWh65.0%87.4 kt Wind47.0 GWh35.0%" in text_of(page, "output-by-fuel")
    assert f"{NORTH}10.010.020.010.07.14" in text_of(page, "prices")
    for change in ("widerties: forward_mw = 50", "windierscale.wind: 1 → 2", "time.end: 2015-03-01"):
        assert change in text_of(page, "scenarios")


def test_without_explain_the_first_page_gives_its_command_and_no_reason(page, windy):
    assert page.locator("#in-brief code").text_content() == f"cosf explain {windy.parent / 'case'} --out {windy}"
    assert "has not been run" in text_of(page, "in-brief")


def test_a_date_moves_every_hourly_chart(page):
    page.locator("#prices input").fill("2015-02-24")
    page.evaluate("drawing")
    spans = page.locator("figure:has(input) .chart").evaluate_all("all => all.map(chart => chart.layout.xaxis.range)")
    assert spans == [["2015-02-24 00:00", "2015-02-28 23:00"]] * 7
    page.locator("#prices input").fill("2015-04-01")
    assert page.locator("#prices input:invalid").count() == 1


def test_on_a_phone_no_number_is_off_the_screen(page):
    before = page.viewport_size
    page.set_viewport_size({"width": 360, "height": 700})
    edges = page.locator("td.number").evaluate_all("cells => cells.map(cell => cell.getBoundingClientRect().right)")
    page.set_viewport_size(before)
    assert 300 < max(edges) <= 360


def test_each_statistic_shows_its_role(page):
    text = text_of(page, "against-statistics")
    assert "Wind usedall2015-02test39.2 GWh47.0 GWh+20.0%" in text
    assert "Fitted: the calibration saw these, so agreement is not evidence" in text
    assert "Loadall2015-02input" in text
    assert traces(page, "seasonal-wind", 1)["Simulated"]["y"] == ["all, 2015-02 (test)"]


def test_a_zoom_survives_the_choice_of_a_zone_which_every_chart_follows(page):
    chart = page.locator("#hourly-balance .chart")
    before = chart.evaluate("chart => chart.layout.xaxis.range")
    chart.scroll_into_view_if_needed()
    box = chart.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.4, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.6, box["y"] + 50, steps=3)
    page.mouse.up()
    page.locator("#hourly-balance [data-zoomed]").wait_for()
    zoomed = chart.evaluate("chart => chart.layout.xaxis.range")
    assert before[0] < zoomed[0] < zoomed[1] < before[1]

    choose(page, "hourly-balance", NORTH)
    at_midnight = {name: trace["y"][0] for name, trace in traces(page, "hourly-balance").items()}
    assert {name: mw for name, mw in at_midnight.items() if mw} == {
        "Other thermal": 30,
        "Wind": 90,
        "Curtailed": 60,
        "Net export": -20,
        "Load": 100,
    }
    assert chart.evaluate("chart => chart.layout.xaxis.range") == zoomed
    choose(page, "hourly-balance", SOUTH)
    assert max(map(max, traces(page, "when-it-is-curtailed")[None]["z"])) == 0
    choose(page, "hourly-balance", "All 2 zones")


def test_names_stay_text_in_the_page_and_in_its_charts(page):
    assert page.locator("h1").text_content() == "Windy </title><b>grid</b>"
    assert page.locator("#heat-and-chp option").first.text_content() == CITY
    assert page.locator("#the-grid .chart").nth(1).locator(".ytick").all_text_contents() == [SOUTH, NORTH]
    assert page.locator("main img, main a, main b").count() == 0


def test_generated_weather_is_labelled_and_a_chart_can_be_saved(generated, visit):
    cosf("report", "--out", generated)
    report = visit(generated / "report.html")
    assert "Generated weather, not observations" in report.page.locator("header").text_content()
    assert report.page.locator("figure .badge").count() == report.page.locator("figure").count() > 0
    report.page.locator("#hourly-balance .chart").hover()
    with report.page.expect_download() as download:
        report.page.locator("#hourly-balance [data-title='Save as a picture']").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    assert report.trouble == []


def test_a_bare_case_leaves_out_what_it_lacks_and_shows_its_shortfall(tmp_path, visit):
    publish_directly(Request(settled(small_case(tmp_path / "case", zones="zone,flat_load_mw\nA,110"))), tmp_path)
    report = visit(write.write_report(tmp_path))
    titles = ["In brief", "Hourly balance", "Output by fuel", "Prices", "The grid"]
    titles += ["Solver and audit", "About these results"]
    assert report.page.locator("h2").all_text_contents() == titles
    assert "could not be met in 24 hours" in report.page.locator(".warning").text_content()
    assert "Aunserved power2015-01-01 00:002410.0" in text_of(report.page, "solver-and-audit")
    assert report.trouble == []


def test_choices_are_left_out_to_keep_within_the_size_limit(windy, tmp_path, monkeypatch):
    whole = write.write_report(windy, tmp_path / "whole.html")
    assert "left out to keep" not in whole.read_text("utf-8")
    monkeypatch.setattr(write, "LIMIT_BYTES", whole.stat().st_size - 2000)
    cut = write.write_report(windy, tmp_path / "cut.html")
    assert cut.stat().st_size <= write.LIMIT_BYTES
    assert "views are left out to keep this page small" in cut.read_text("utf-8")


def test_another_scenario_can_be_detailed_and_a_slip_is_bad_input(windy, tmp_path):
    cosf("report", "--scenario", "wider", "--file", tmp_path / "new" / "a.html", "--out", windy)
    assert "the grid takes 85.0%" in (tmp_path / "new" / "a.html").read_text("utf-8")
    assert "did you mean 'wider'" in cosf("report", "--scenario", "widr", "--out", windy, exit_code=2).stderr
    assert "ends in .html" in cosf("report", "--file", windy / "results.duckdb", "--out", windy, exit_code=2).stderr
    assert "There are no results" in cosf("report", "--out", tmp_path, exit_code=2).stderr


def test_the_asset_writes_the_page(generated, tmp_path):
    out = shutil.copytree(generated, tmp_path / "out", symlinks=True, ignore=shutil.ignore_patterns("*.html"))
    definitions = build_definitions(Deployment(str(generated.parent / "case"), out))
    job = definitions.resolve_implicit_global_asset_job_def()
    result = job.execute_in_process(asset_selection=[dg.AssetKey("report")])
    (made,) = result.asset_materializations_for_node("report")
    assert made.metadata["bytes"].value == (out / "report.html").stat().st_size


def test_backcasts_are_shown_with_fitted_and_test_hours_apart(tmp_path, visit, quick_runs):
    hours = [f"2015-{day} {hour:02}:00" for day in ("01-31", "02-01") for hour in range(24)]
    case = small_case(
        tmp_path / "case",
        "time = { start = 2015-01-31, end = 2015-02-02 }",
        series={"time": hours, "seen": [50] * 24 + [40] * 23 + [None]},
        backcasts="name,quantity,series,fitted_periods\n<b>output,power,seen,2015-01",
    )
    printed = cosf("run", case, "--out", tmp_path / "out").stdout
    assert ["<b>output", "2015", "test", "simulated", "+25.0%", "25.0%"] in map(str.split, printed.splitlines())
    cosf("report", "--out", tmp_path / "out")
    opened = visit(tmp_path / "out" / "report.html")
    test, fitted = opened.page.locator("#against-the-hourly-record table").all_inner_texts()[:2]
    assert "<b>output 2015 simulated 23 920 MWh 1,150 MWh +25% 25% 25%" in " ".join(test.split())
    assert "<b>output 2015 simulated 24 1.20 GWh 1.20 GWh +0% 0% 0%" in " ".join(fitted.split())
    assert opened.trouble == []
