"""`cosf calibrate heat`."""

import io

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

from cosf.cli.app import app
from tests.etl.profiles.test_heat import HEAT, town

HOUR = np.arange(60 * 24)
AIR_C = (5 - 16 * np.cos(HOUR / 170) + 4 * np.sin(HOUR * np.pi / 12) + 3 * np.sin(HOUR / 17)).round(1)
KNOWN = {
    "heat_capacity_mw": 100,
    "full_load_temperature_c": -4,
    "indoor_temperature_c": 15,
    "base_heat_mw": 20,
    "thermal_lag_h": 9,
    "lagged_share": 0.6,
    "indoor_spread_k": 1.5,
}


def calibrate(file, *options):
    return CliRunner().invoke(app, ["calibrate", "heat", str(file), *options])


@pytest.fixture
def record(tmp_path):
    """The load that a case gives a city."""
    study = town(tmp_path, AIR_C, daily_shape=" ".join(["0.8"] * 6 + ["1.2"] * 6 + ["1"] * 12), **KNOWN).run()
    time = pl.col("time").dt.strftime("%Y-%m-%d %H:%M")
    return study.frame(f"FROM {HEAT}").select(time, "temperature_c", heat_mw="heat_load_mw")


def test_a_citys_own_model_is_recovered(record, tmp_path):
    record.write_csv(tmp_path / "record.csv")
    printed = calibrate(tmp_path / "record.csv").stdout
    fitted = pl.read_csv(io.StringIO("\n".join(printed.splitlines()[-2:]))).row(0, named=True)
    assert fitted.pop("daily_shape").split() == ["0.800"] * 6 + ["1.200"] * 6 + ["1.000"] * 12
    assert fitted == pytest.approx(KNOWN, abs=0.11)
    assert "no test of it" in printed


def test_every_row_is_predicted_in_the_files_order_with_or_without_a_measurement(record, tmp_path):
    row = pl.int_range(pl.len())
    gappy = record.with_columns(pl.when(row < 1000).then("heat_mw"), pl.when(row != 1200).then("temperature_c"))
    gappy.filter(row != 500).reverse().write_csv(tmp_path / "record.csv")
    result = calibrate(tmp_path / "record.csv", "--predict")
    predicted, expected = pl.read_csv(io.StringIO(result.stdout)), record.filter(row != 500).reverse()
    assert predicted.columns == ["time", "heat_mw"]
    assert predicted["time"].equals(expected["time"])
    assert predicted["heat_mw"].to_list() == pytest.approx(expected["heat_mw"].to_list(), abs=0.3)
    assert "interpolated in 2 hours" in result.stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.with_columns(pl.col("temperature_c") + 273), "row 2, column temperature_c"),
        (lambda table: table.with_columns(-pl.col("heat_mw")), "cannot be negative"),
        (lambda table: table.drop("heat_mw"), "has no column 'heat_mw'"),
        (lambda table: table.head(30), "needs 168 measured hours"),
    ],
)
def test_a_record_that_cannot_be_fitted_is_refused(record, tmp_path, change, cause):
    change(record).write_csv(tmp_path / "record.csv")
    result = calibrate(tmp_path / "record.csv")
    assert result.exit_code
    assert cause in result.stderr + str(result.exception)


def test_flensburg_fitted_on_2014_is_within_a_tenth_in_2015(shared_data):
    result = calibrate(shared_data / "flensburg" / "hourly_2014_2015.csv", "--test-from", "2015-01-01")
    _, hours, _, hourly_error, _ = next(line for line in result.stdout.splitlines() if line.startswith("test")).split()
    assert int(hours) == 8760
    assert float(hourly_error.rstrip("%")) <= 10
