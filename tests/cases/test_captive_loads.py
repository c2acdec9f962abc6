"""Captive units that follow their factories' load, from a case's files to its views."""

from datetime import datetime

import pytest

from tests.sql.cases import column, hourly_case
from tests.support.cases import refusal, small_case
from tests.support.simulate import simulate_case

CAPTIVE = {"unit": "old", "zone": "A", "max_mw": 100, "min_mw": 20, "fixed_output_mw": 90, "cost_per_mwh": 10}
GRID = {"unit": "grid", "zone": "A", "max_mw": 500, "cost_per_mwh": 5}


def captive_mw(folder, shares, *more_units):
    """In the last two hours of January and the first two of February."""
    case = hourly_case(
        folder,
        {"load": [150, 250, 200, 400]},
        start=datetime(2015, 1, 31, 22),
        zones="zone,load_series\nA,load",
        units=[CAPTIVE, GRID, *more_units],
        captive_loads=f"zone,month,load_share\n{shares}",
    )
    database = simulate_case(case)
    assert column(database, "SELECT message FROM audit_findings") == []
    return column(database, "SELECT sum(power_mw) FROM unit_hourly WHERE unit <> 'grid' GROUP BY time ORDER BY time")


@pytest.mark.parametrize(
    ("shares", "january_mw", "february_mw"),
    [
        pytest.param("A,,0.2", 40, 60, id="a share of the day's mean load"),
        pytest.param("A,,0.2\nA,1,0.3\nA,2,0.3\nA,2015-02,0.1\nA,2016-01,0.1", 60, 30, id="the nearest row wins"),
        pytest.param("A,1,0.01\nA,2,0.9", 20, 90, id="between the minimum and the fixed output"),
        pytest.param("A,2,0.2", 90, 60, id="a month with no row keeps the fixed output"),
    ],
)
def test_output_follows_the_factories(tmp_path, shares, january_mw, february_mw):
    assert captive_mw(tmp_path, shares) == pytest.approx([january_mw] * 2 + [february_mw] * 2)


def test_a_new_unit_shares_the_load_and_adds_no_output(tmp_path):
    new = CAPTIVE | {"unit": "new", "start": "2015-02-01"}
    assert captive_mw(tmp_path, "A,,0.2", new) == pytest.approx([40, 40, 60, 60])


def test_a_share_in_percent_is_refused(tmp_path):
    case = small_case(tmp_path, units=[CAPTIVE], captive_loads="zone,load_share\nA,30")
    assert "captive_loads.csv, row 2, column load_share" in refusal(case)
