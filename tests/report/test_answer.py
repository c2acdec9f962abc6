"""The report of two days that `cosf explain` has been run on."""

import pytest

import cosf
from cos_report.write import write_report
from cos_studies.pipeline.request import Request
from tests.support.cases import small_case
from tests.support.pages import text_of, traces
from tests.support.simulate import series
from tests.support.small_grid import publish_directly, settled

TIE = "<b>link"
LETTER_PX = 965  # within the margins


def test_the_answer_leads_until_its_results_are_replaced(tmp_path, quick_runs, visit):
    """Each morning, 100 MW of wind meets 20 MW of load and a tie whose band ends at 30 MW. Beyond it, power costs 30.

    So 50 MW more of band recovers 1,200 MWh and saves 36,000. It costs 24 a day for each MW.
    """
    case = small_case(
        tmp_path / "case",
        "time = { start = 2015-01-01, end = 2015-01-03 }",
        zones="zone,flat_load_mw\nA,20\nB,100",
        units="unit,zone,max_mw,cost_per_mwh\ng,B,200,30",
        ties=f"tie,from_zone,to_zone,forward_mw,backward_mw,schedule_series,band_mw\n{TIE},A,B,500,500,plan,30",
        sites="site,zone,technology,capacity_mw,profile_series\nw,A,wind,100,wind",
        series=series(48, wind=([1.0] * 12 + [0.0] * 12) * 2, plan=0),
        remedy_costs="kind,capital_cost_per_mw,fixed_cost_per_mw_year\ntie_band,0,8760",
    )
    settled(case)
    out = tmp_path / "out"
    cosf.explain(case, out)
    opened = visit(write_report(out))
    page, brief = opened.page, text_of(opened.page, "in-brief")

    assert "The other 1.20 GWh is curtailed" in brief
    assert f"100% of the curtailed energy would be used. Freeing {TIE} alone gives 100%." in brief
    first, *others = (row.split("\t") for row in page.locator("#in-brief tbody tr").all_inner_texts())
    assert first[1:] == ["1.20 GWh (100%)", "2.40 thousand USD", "saves 33.6 thousand USD", "saves 28.0 USD"]
    assert [row[2][-1] for row in others] == ["*", "*"]
    assert f"which meets the target of 5.0%, and all told saves 33.6 thousand USD. It is: {first[0][4:]}." in brief
    best = traces(page, "in-brief")["Best fixes"]
    assert (best["x"][0], best["y"][0]) == pytest.approx((1.2, -33.6))
    assert page.locator("h2").all_text_contents()[1:4] == ["What holds it back", "Fixes", "Room for more"]
    assert page.locator("main b").count() == 0

    band = traces(page, "ties", 1)
    assert band["Highest allowed"]["y"] == [30] * 48
    assert band["Congested"]["y"] == ([30] * 12 + [None] * 12) * 2
    assert set(traces(page, "ties")["Top of the band"]["y"]) == {30}
    days = page.locator("#when-it-is-curtailed .chart")
    assert days.evaluate("chart => chart.layout.xaxis.range") == ["2015-01-01", "2015-01-03"]
    assert days.locator(".xtick text").all_text_contents() == ["1 Jan", "2 Jan"]

    page.emulate_media(media="print")
    assert page.evaluate("document.querySelector('#in-brief').getBoundingClientRect().bottom + scrollY") < LETTER_PX
    assert opened.trouble == []

    publish_directly(Request(case, overrides=("scale.wind=2",)), out)
    later = write_report(out).read_text("utf-8")
    assert "was made from other results" in later and "Best fixes" not in later
