"""`cosf check` on the inputs in ../shared/faults, and on what it says of a series."""

import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from cosf.cli.app import app
from tests.support.cases import small_case

FAULTS = Path(__file__).parents[3] / "shared" / "faults"
needs_faults = pytest.mark.skipif(not FAULTS.is_dir(), reason="needs ../shared/faults")


def check(folder):
    return CliRunner().invoke(app, ["check", str(folder)])


def test_check_shows_zone_stamp_unit_and_yearly_energy(tmp_path):
    rows = (f"2015-01-0{1 + half // 48} {half // 2 % 24:02}:{half % 2 * 30:02},25000" for half in range(1, 49))
    series = "\n".join(["Interval end (UTC),use (kWh)", *rows])
    words = " ".join(check(small_case(tmp_path, zones="zone,load_series\nA,series", series=series)).stdout.split())
    assert "a row for each 30 minutes, stamped at its end, in UTC (from the header 'Interval end (UTC)')" in words
    assert "kWh in each interval 24 50.00 50.00 438,000 MWh" in words


@needs_faults
@pytest.mark.parametrize("name", ["open-meteo-place", "too-many-unit-hours"])
def test_what_must_be_refused(name):
    expect = tomllib.loads((FAULTS / "files" / name / "expect.toml").read_text(encoding="utf-8"))
    result = check(FAULTS / "files" / name / "case")
    assert result.exit_code == expect["exit"]
    assert all(word in result.stderr for word in expect["says"])


@needs_faults
def test_a_newcomers_workbook_gets_all_its_advice_at_once():
    said = check(FAULTS / "one-workbook" / "case").stderr
    for advice in ("table markets", "choose from wind, solar", "give energy_mwh", "is cost_per_mwh", "is min_up_h"):
        assert advice in said
    assert "did you mean" not in said
