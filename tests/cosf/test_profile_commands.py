"""`cosf profile` and `cosf calibrate profile`."""

import io
from datetime import datetime

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

from cos_etl.profiles.calibration import fit_to_measurements, read_measured
from cos_etl.profiles.single_site import site_profile
from cos_etl.schema.settings import SeriesSource
from cosf.cli.app import app
from tests.support.weather import merra2, save


@pytest.fixture
def site(tmp_path):
    speeds = np.random.default_rng(0).weibull(2, 96) * 8
    file = save(merra2(hours=96, U50M=speeds, V50M=0, U10M=0.8 * speeds, V10M=0, SWGDN=300), tmp_path / "w.nc")
    return [str(file), "--lat", "40", "--lon", "100", "--tech"]


def cosf(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def profile(*arguments):
    result = cosf("profile", *arguments)
    assert result.exit_code == 0, result.output
    return pl.read_csv(io.StringIO(result.stdout), try_parse_dates=True, infer_schema_length=None)


def test_profile_prints_csv(site):
    wind, solar = profile(*site, "wind", "--hub-height", 100, "--method", "paper"), profile(*site, "solar")
    assert wind.columns == ["time", "capacity_factor", "wind_speed_ms"]
    assert solar.columns == ["time", "capacity_factor"]
    assert (wind.height, wind["time"][0]) == (96, datetime(2015, 1, 1))
    at_50m = profile(*site, "wind", "--hub-height", 50)["wind_speed_ms"]
    assert (wind["wind_speed_ms"] / at_50m).median() == pytest.approx(2 ** (np.log(0.8) / np.log(0.2)), rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lat", "95"], "lat is 95"),
        (["--lon", "nan"], "lon is nan"),
        (["--hub-height", "-1"], "hub_height_m"),
        (["--turbine", "GW82"], "GW82/1500"),
        (["absent.nc"], "absent.nc: does not exist"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_rows(site, arguments, message):
    result = cosf("profile", *site, "wind", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(("technology", "column"), [("wind", "wind_speed_factor"), ("solar", "loss_share")])
def test_calibration_recovers_a_known_parameter(site, tmp_path, technology, column):
    truth = profile(*site, technology, "--" + column.replace("_", "-"), 0.7)
    truth.select("time", meter=5000 * pl.col("capacity_factor")).write_csv(tmp_path / "meter.csv")
    calibrate = ["calibrate", "profile", *site, technology, "--capacity-mw", 5]
    by_hours = cosf(
        *calibrate, "--measured", tmp_path / "meter.csv", "--unit", "kW", "--test-from", "2015-01-03"
    ).stdout
    by_energy = cosf(*calibrate, "--energy-mwh", 5 * truth["capacity_factor"].sum()).stdout
    assert by_hours.splitlines()[0] == by_energy.splitlines()[0] == f"{column} = 0.7"
    assert by_hours.splitlines()[4].split()[:2] == ["test", "48"]
    assert "no test" in by_energy
    assert "is it in kW?" in cosf(*calibrate, "--measured", tmp_path / "meter.csv").stderr
    assert "check the capacity" in cosf(*calibrate, "--energy-mwh", 479).stderr


def test_a_meter_of_energy_in_each_quarter_hour_is_read_as_power(tmp_path):
    rows = [f"2015-01-01 00:{minute:02},250" for minute in range(0, 60, 15)]
    (tmp_path / "meter.csv").write_text("\n".join(["time,Output (kWh)", *rows]), encoding="utf-8")
    for factor in (1, 0.001):
        source = SeriesSource(file=tmp_path / "meter.csv", factor=factor)
        assert read_measured(source, pl.Series([datetime(2015, 1, 1)])).tolist() == pytest.approx([1])


def test_la_haute_borne_fitted_on_2014_predicts_2015(shared_data):
    folder = shared_data / "la_haute_borne"
    farm = site_profile(
        [folder / "merra2_2014_2015.csv"], lat=48.45, lon=5.59, technology="wind", turbine="generic-400"
    )
    source = SeriesSource(file=folder / "plant_hourly_2014_2015.csv", columns={"output": "net_energy_kwh"})
    measured = read_measured(source, farm.weather["time"]) / 8.2
    calibration = fit_to_measurements(farm, measured, datetime(2015, 1, 1))
    before, after = calibration.scores["test"]
    assert (after.hours, before.energy_error > 0.5) == (8760, True)
    assert abs(after.energy_error) <= 0.05
    assert after.correlation >= 0.83
    measured[8760:] /= 2
    assert fit_to_measurements(farm, measured, datetime(2015, 1, 1)).value == calibration.value
