"""Eq. 6–7."""

import numpy as np
import pytest

from cos_etl.errors import InputError
from tests.support.weather import Study, hourly, merra2, save

HEAT = "core.city_hours"


def town(folder, temperatures, start="2015-01-01", **columns):
    times = hourly(start, len(temperatures) + 1)
    city = {"city": "Town", "zone": "A", "temperature_series": "air", "heat_capacity_mw": 100} | columns
    toml = f"time = {{ start = {times[0].isoformat()}, end = {times[-1].isoformat()} }}"
    return Study(folder, toml, cities=[city], series={"time": times[:-1], "air": temperatures})


def test_load_is_full_below_the_threshold_and_none_above_the_indoor_temperature(tmp_path):
    study = town(tmp_path, [-30, -2, 8, 18, 25], full_load_temperature_c=-2)
    assert study.run().column("heat_load_mw", HEAT) == [100, 100, 50, 0, 0]
    assert study.run("scale.heat=0.5").column("heat_load_mw", HEAT) == [50, 50, 25, 0, 0]


@pytest.mark.parametrize(
    ("first", "last", "days"), [("03-15", "03-16", [0, 100, 100, 0]), ("03-17", "03-14", [100, 0, 0, 100])]
)
def test_a_season_includes_both_its_days_and_may_span_the_new_year(tmp_path, first, last, days):
    study = town(tmp_path, [-9] * 96, "2015-03-14", full_load_temperature_c=0, season_start=first, season_end=last)
    assert study.run().column("heat_load_mw", HEAT) == np.repeat(days, 24).tolist()


@pytest.mark.parametrize(("start", "days"), [("2015-01-01", 365), ("2014-12-01", 62)])
def test_the_threshold_makes_the_season_sum_to_its_energy(tmp_path, start, days):
    season = {"season_start": "12-01", "season_end": "01-31", "heat_energy_mwh": 75 * 62 * 24}
    study = town(tmp_path, [-20, 8] * 12 * days, start, **season).run()
    assert study.value("SELECT full_load_temperature_c FROM core.heat_thresholds") == pytest.approx(-2)
    assert sum(study.column("heat_load_mw", HEAT)) == pytest.approx(75 * 62 * 24)
    assert study.notes == []


def test_a_part_of_the_season_gets_its_share(tmp_path):
    study = town(tmp_path, [-2, 8] * 24, heat_energy_mwh=30 * 8760).run()
    assert study.column("heat_load_mw", HEAT) == pytest.approx([40, 20] * 24)
    assert "pro rata" in study.notes[0]


def test_a_summer_case_needs_no_threshold(tmp_path):
    study = town(tmp_path, [5] * 24, "2015-07-01", heat_energy_mwh=1000, season_start="11-01", season_end="03-31")
    assert study.run().column("heat_load_mw", HEAT) == [0] * 24


def test_an_energy_that_the_cold_hours_cannot_take_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column heat_energy_mwh: .* is 438,000 MWh"):
        town(tmp_path, [0, 20] * 4380, heat_energy_mwh=500_000).run()


def test_a_heat_series_needs_no_weather(tmp_path):
    series = {"time": hourly("2015-01-01", 2), "heat": [3, 4]}
    toml = "time = { start = 2015-01-01, end = 2015-01-01T02:00:00 }"
    study = Study(tmp_path, toml, cities="city,zone,heat_series\nTown,A,heat", series=series).run()
    assert study.frame(f"SELECT temperature_c, heat_load_mw FROM {HEAT}").rows() == [(None, 3), (None, 4)]


@pytest.mark.parametrize(
    ("method", "dropped", "expected"),
    [("default", "PS", -1), ("paper", "PS", -20), ("default", "T2M", -20), ("paper", "TS", -1)],
)
def test_temperature_is_weighted_by_population(tmp_path, method, dropped, expected):
    fields = {"T2M": 273.15 + np.array([[[0, -4, 30], [30, 30, 30]]]), "TS": 253.15, dropped: None}
    save(merra2(**fields), tmp_path / "w.nc")
    study = Study(
        tmp_path,
        f'time = {{ start = 2015-01-01, end = 2015-01-02 }}\nweather = {{ files = ["../w.nc"], method = "{method}" }}',
        cities="city,zone,heat_capacity_mw,full_load_temperature_c\nTown,A,100,-10",
        population="city,lat,lon,population\nTown,40,100,2\nTown,40.1,100.1,1\nTown,40,100.6,1",
    )
    assert study.run().column("temperature_c", HEAT) == pytest.approx([expected] * 24, abs=1e-3)


def test_the_base_load_runs_in_warm_hours_and_outside_the_season(tmp_path):
    city = {"full_load_temperature_c": -2, "base_heat_mw": 20}
    assert town(tmp_path, [-30, 8, 25], **city).run().column("heat_load_mw", HEAT) == [100, 60, 20]
    summer = town(tmp_path, [-30, 8, 25], season_start="02-01", season_end="03-01", **city)
    assert summer.run().column("heat_load_mw", HEAT) == [20, 20, 20]


def test_the_load_lags_a_cold_snap_and_follows_its_daily_shape(tmp_path):
    shape = " ".join(["1", "3"] * 12)
    study = town(tmp_path, [18, -2, -2, -2], full_load_temperature_c=-2, thermal_lag_h=1 / np.log(2), daily_shape=shape)
    assert study.run().column("heat_load_mw", HEAT) == pytest.approx([0, 50 * 1.5, 75 * 0.5, 87.5 * 1.5])


def test_a_part_of_the_load_responds_at_once_and_heating_ends_gradually(tmp_path):
    lag = {"thermal_lag_h": 1 / np.log(2), "lagged_share": 0.4}
    study = town(tmp_path, [18, -2, -2], full_load_temperature_c=-2, **lag)
    assert study.run().column("heat_load_mw", HEAT) == pytest.approx([0, 60 + 20, 60 + 30])
    study = town(tmp_path, [18], full_load_temperature_c=-2, indoor_spread_k=2)
    assert study.run().column("heat_load_mw", HEAT) == pytest.approx([5 * 2 * np.log(2)])


def test_the_years_energy_includes_the_base_load_lag_and_shape(tmp_path):
    city = {"base_heat_mw": 20, "thermal_lag_h": 3, "daily_shape": " ".join(map(str, range(1, 25)))}
    study = town(tmp_path, ([-5] * 12 + [15] * 12) * 365, heat_energy_mwh=450_000, season_end="09-30", **city).run()
    assert sum(study.column("heat_load_mw", HEAT)) == pytest.approx(450_000)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"daily_shape": "1 2 3"}, "has 3 factors"),
        ({"base_heat_mw": 101}, "must not be above heat_capacity_mw"),
        ({"base_heat_mw": 50}, "less than base_heat_mw takes in a year"),
        ({"heat_series": "air", "thermal_lag_h": 5}, "changes nothing"),
    ],
)
def test_a_heat_model_that_cannot_hold_is_refused(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        town(tmp_path, [5] * 24, heat_energy_mwh=300_000, **columns).run()
