"""`cosf compare` against figures worked out by hand."""

import json
import shutil

import pytest

from cos_report.numbers import energy, money, number, percent
from cos_studies.pipeline.request import Request
from tests.support.small_grid import cosf, publish_directly
from tests.support.windy_grid import DAYS


def compared(out, *arguments):
    result = cosf("compare", *arguments, "--format", "json", "--out", out)
    return {row["scenario"]: row for row in json.loads(result.stdout)}, result.stderr


def test_a_wider_tie_has_its_net_cost_per_mwh_and_per_tonne(windy):
    rows, notes = compared(windy, "wider")
    daily = {
        "curtailed_change_mwh": -360,
        "recovered_mwh": 360,
        "co2_avoided_t": 360,
        "operating_cost_change": -7200,
        "investment_cost_change": 10_800,
        "net_cost": 3600,
    }
    assert list(rows) == ["base", "wider"]
    assert {column: rows["wider"][column] / DAYS for column in daily} == pytest.approx(daily)
    assert (rows["wider"]["net_cost_per_mwh"], rows["wider"]["net_cost_per_t"]) == pytest.approx((10, 10))
    assert "672 hours may not be typical of a year" in notes
    assert "no capital cost" not in notes


def test_added_capacity_recovers_the_energy_that_is_used_while_curtailment_rises(windy):
    rows, notes = compared(windy, "windier")
    assert rows["windier"]["recovered_mwh"] == pytest.approx(480 * DAYS)
    assert rows["windier"]["curtailed_change_mwh"] == pytest.approx(1920 * DAYS)
    assert "windier: the wind and solar on offer is not the baseline's" in notes
    assert "windier: no capital cost is stated" in notes


def test_what_recovers_nothing_has_no_price(windy):
    rows, _ = compared(windy, "base", "--baseline", "wider")
    assert rows["base"]["recovered_mwh"] == pytest.approx(-360 * DAYS)
    assert (rows["base"]["net_cost_per_mwh"], rows["base"]["net_cost_per_t"]) == (None, None)


def test_other_hours_are_refused_when_named_and_otherwise_get_no_differences(windy):
    refusal = cosf("compare", "shorter", "--out", windy, exit_code=2).stderr
    assert "48 hours from 2015-02-01 00:00 to 2015-02-02 23:00, and the baseline 672 hours" in refusal
    rows, notes = compared(windy)
    assert (rows["shorter"]["curtailed_mwh"], rows["shorter"]["net_cost"]) == (pytest.approx(1440), None)
    assert "shorter: not compared" in notes


def test_another_currency_is_refused_and_another_method_or_load_is_pointed_out(windy, tmp_path):
    out, case = shutil.copytree(windy, tmp_path / "out", symlinks=True), windy.parent / "case"
    publish_directly(Request(case, "shorter", ("economics.currency=CNY",), publish_as="yuan"), out)
    publish_directly(Request(case, "shorter", ("solve.method=relaxed", "scale.load=1.1"), publish_as="rough"), out)
    assert "costs are in CNY" in cosf("compare", "yuan", "--baseline", "shorter", "--out", out, exit_code=2).stderr
    _, notes = compared(out, "rough", "--baseline", "shorter")
    assert "rough: solved by another method" in notes
    assert "rough: the load or heat load is not the baseline's" in notes


def test_the_table_shows_the_same_figures(windy):
    text = " ".join(cosf("compare", "wider", "--out", windy).stdout.split())
    assert "wider -10,080 +10,080 +10,080 -202 +302 +101 10.0 10.0" in text


def test_a_misspelt_or_lone_scenario_is_bad_input(windy, generated):
    assert "did you mean 'wider'" in cosf("compare", "widr", "--out", windy, exit_code=2).stderr
    assert "nothing to compare" in cosf("compare", "--out", generated, exit_code=2).stderr


def test_numbers_keep_three_figures_and_a_unit_of_their_size():
    assert [number(value) for value in (0.01234, 9.996, 1234.5678, -1e-9, None)] == ["0.012", "10.0", "1,235", "0", "–"]
    assert [energy(mwh) for mwh in (999, 1000, 2.5e9)] == ["999 MWh", "1.00 GWh", "2,500 TWh"]
    assert (money(-3.21e6, "EUR"), percent(-1e-9, signed=True)) == ("-3.21 million EUR", "+0.0%")
