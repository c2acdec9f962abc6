"""The one-line plots, against the windy grid's answers."""

import html
from datetime import UTC, date, datetime

import numpy as np
import pytest

import cosf
from tests.support.windy_grid import DAYS, NORTH, SOUTH


@pytest.fixture(scope="module")
def results(windy):
    return cosf.open_results(windy)


def lines(figure):
    return {html.unescape(trace.name): list(trace.y) for trace in figure.data}


def test_a_balance_holds_one_week_of_one_zone_and_scenario(results):
    figure = results.plot_balance(NORTH, week=2)
    assert lines(figure)["Curtailed"] == ([60] * 12 + [0] * 12) * 7
    assert figure.data[0].x0 == "2015-02-08 00:00:00"
    assert figure.layout.title.subtitle.text == "8 Feb 2015 to 14 Feb 2015. Scenario base."
    assert lines(results.plot_balance(scenario="wider"))["Curtailed"] == ([30] * 12 + [0] * 12) * 7


@pytest.mark.parametrize("start", ["2015-02-27", date(2015, 2, 27), datetime(2015, 2, 26, 16, tzinfo=UTC)])
def test_a_week_from_a_start_ends_with_the_results(results, start):
    assert lines(results.plot_balance(start=start))["Load"] == [200] * 48


def test_prices_are_zero_behind_a_full_tie_and_otherwise_the_cost_of_coal(results):
    figure = results.plot_prices(week=np.int64(1))
    assert lines(figure) == {NORTH: ([0] * 12 + [20] * 12) * 7, SOUTH: [20] * 168}
    assert figure.layout.yaxis.title.text == "Price, USD per MWh"


def test_many_zones_prices_are_a_range(tmp_path, quick_runs):
    zones = [f"z{number}" for number in range(9)]
    units = {"unit": zones, "zone": zones, "max_mw": [9] * 9, "cost_per_mwh": range(1, 10)}
    settings = {"time": {"start": "2015-01-01", "end": "2015-01-02"}}
    case = cosf.build_case(settings, {"zones": {"zone": zones, "flat_load_mw": [5] * 9}, "units": units})
    results = cosf.run(case, tmp_path)
    assert lines(results.plot_prices()) == {"Lowest": [1] * 24, "Highest": [9] * 24, "Mean of 9 zones": [5] * 24}
    assert results.plot_curtailment(by="zone").layout.annotations[0].text == "Nothing is curtailed."


def test_a_spike_does_not_flatten_the_other_prices(tmp_path, quick_runs):
    units = {"unit": ["a", "b"], "zone": ["A", "A"], "max_mw": [9, 9], "cost_per_mwh": [10, 900]}
    tables = {"zones": [{"zone": "A", "load_series": "load"}], "units": units}
    load = {"hour": range(24), "load": [5] * 23 + [12]}
    case = cosf.build_case({"time": {"start": "2015-01-01", "end": "2015-01-02"}}, tables, load)
    figure = cosf.run(case, tmp_path).plot_prices()
    assert lines(figure) == {"A": [10] * 23 + [900]}
    assert 10 < figure.layout.yaxis.range[1] < 12
    assert "900 are off the scale" in figure.layout.annotations[0].text


def test_curtailment_by_hour_month_and_zone(results):
    assert results.plot_curtailment().data[0].z.tolist() == [[60] * DAYS] * 12 + [[0] * DAYS] * 12
    assert sum(sum(bar.y) for bar in results.plot_curtailment(by="month").data) == pytest.approx(20.16, abs=1e-3)
    assert sum(sum(bar.x) for bar in results.plot_curtailment(by="zone", week=1).data) == pytest.approx(5.04, abs=1e-3)


def test_names_stay_text(results):
    for figure in (results.plot_balance(NORTH), results.plot_prices(), results.plot_curtailment(by="zone")):
        drawn = str(figure.to_dict())
        assert "&lt;img" in drawn and "<img" not in drawn and "<a " not in drawn


def test_generated_weather_is_said_on_every_plot(generated):
    results = cosf.open_results(generated)
    for plot in (results.plot_balance, results.plot_curtailment, results.plot_prices):
        assert "Generated weather" in plot().layout.title.subtitle.text


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"zone": "East"}, "base has no zone 'East'; choose from"),
        ({"scenario": "widr"}, "did you mean 'wider'"),
        ({"week": 5}, "from 1 to 4, not 5"),
        ({"week": "2015-02-01"}, "For a date, give `start`"),
        ({"week": 1, "start": "2015-02-01"}, "not both"),
        ({"start": "2015-03-01"}, "run from 1 Feb 2015 to 28 Feb 2015"),
        ({"start": "soon"}, "'soon' is not a date"),
        ({"by": "months"}, "did you mean 'month'"),
    ],
)
def test_a_bad_choice_is_explained(results, choice, message):
    with pytest.raises(cosf.InputError, match=message):
        results.plot_curtailment(**choice)
