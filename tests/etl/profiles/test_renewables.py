"""From sites to zones: capacity by date, energy targets and frozen fits."""

import numpy as np
import pytest

from cos_etl.errors import InputError
from tests.support.weather import Study, hourly, merra2, save

FOUR_HOURS = "time = { start = 2015-01-01, end = 2015-01-01T04:00:00 }"
SITE = "site,zone,technology,capacity_mw,profile_series\nfarm,A,wind,100,cf"
TOTAL = "SELECT sum(available_mw) FROM core.renewables"
FACTOR = "SELECT DISTINCT factor FROM core.energy_factors"


def test_sites_add_up_within_their_dates(tmp_path):
    sites = """
        site,zone,technology,capacity_mw,profile_series,minimum_series,must_take,start,end,loss_share
        old,A,wind,100,cf,least,,,2015-01-01 03:00,
        new,A,wind,50,cf,,true,2015-01-01 01:00,,0.2
    """
    series = {"time": hourly("2015-01-01", 4), "cf": 0.5, "least": 0.1}
    study = Study(tmp_path, FOUR_HOURS, sites=sites, series=series).run("scale.wind=2")
    assert study.column("capacity_mw") == [200, 300, 300, 100]
    assert study.column("available_mw") == [100, 140, 140, 40]
    assert study.column("must_take_mw") == [20, 60, 60, 40]


def test_capacity_is_linear_between_dates_and_constant_outside(tmp_path):
    capacity = "zone,technology,date,capacity_mw\nA,wind,2015-01-01 01:00,10\nA,wind,2015-01-01 03:00,30"
    study = Study(
        tmp_path, FOUR_HOURS, sites=SITE, capacity=capacity, series={"time": hourly("2015-01-01", 5), "cf": 0.5}
    )
    assert study.run("time.end=2015-01-01T05:00:00").column("available_mw") == [5, 5, 10, 15, 15]


def test_weather_sites_keep_their_dates_and_measurements(tmp_path):
    save(merra2(U50M=15, V50M=0), tmp_path / "w.nc")
    sites = """
        site,zone,technology,capacity_mw,lat,lon,measured_series,start,must_take
        metered,A,wind,10,40,100,meter,,true
        later,A,wind,20,40.5,101,,2015-01-01 02:00,
    """
    series = {"time": hourly("2015-01-01", 4), "meter": [7, None, 8, 9]}
    toml = FOUR_HOURS + '\nweather = { files = ["../w.nc"], method = "paper" }'
    study = Study(tmp_path, toml, sites=sites, series=series).run()
    assert study.column("available_mw") == [10, 10, 30, 30]
    assert study.column("must_take_mw") == [10] * 4
    assert study.column("measured_mw") == [None] * 4
    assert study.frame("SELECT measured_mw, converted_mw FROM core.site_measurements").rows() == [
        (7, 10),
        (8, 10),
        (9, 10),
    ]


def targeted(folder, factors, available_mwh=438_000, end=", end = 2016-01-01"):
    targets = f"zone,technology,year,available_mwh\nA,wind,2015,{available_mwh}"
    series = {"time": hourly("2015-01-01", len(factors)), "cf": factors}
    return Study(folder, f"time = {{ start = 2015-01-01{end} }}", sites=SITE, energy_targets=targets, series=series)


def test_a_target_is_met_with_capacity_factors_capped_at_one(tmp_path):
    study = targeted(tmp_path, [0, 0.1, 0.2, 0.8] * 2190).run()
    assert study.column("available_mw")[:4] == pytest.approx([0, 100 / 3, 200 / 3, 100])
    assert study.notes == []


def test_a_target_beyond_the_capacity_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column available_mwh: .* allows 438,000 at most"):
        targeted(tmp_path, [0, 0.5] * 4380, 500_000).run()


def test_a_short_case_is_fitted_on_the_whole_year_where_that_is_known(tmp_path):
    study = targeted(tmp_path, [0.4] * 4380 + [0.1] * 4380, end=", end = 2015-01-03").run()
    assert study.column("available_mw") == [80] * 48


def test_a_fit_stays_frozen_until_asked_and_says_when_it_is_out_of_date(tmp_path):
    factors = np.full(8760, 0.25)
    assert targeted(tmp_path, factors).run().value(FACTOR) == 2
    factors[4000:4024] = 0
    study = targeted(tmp_path, factors).run()
    assert study.value(FACTOR) == 2
    assert "out of date" in study.notes[0]
    assert "-0.27%" in study.notes[0]
    assert study.run(refit=True).value(TOTAL) == pytest.approx(438_000)
    assert study.run().notes == []


def test_another_target_or_quite_other_weather_is_fitted_afresh(tmp_path):
    targeted(tmp_path, [0.25] * 8760).run()
    assert targeted(tmp_path, [0.25] * 8760, 440_000).run().value(TOTAL) == pytest.approx(440_000)
    assert targeted(tmp_path, [0.4] * 8760).run().value(FACTOR) == 1.25


def test_a_fit_on_part_of_a_year_is_provisional(tmp_path):
    factors = [0.4] * 744 + [0.2] * (8760 - 744)
    january = targeted(tmp_path, factors[:744], end="").run()
    assert january.value(TOTAL) == pytest.approx(50 * 744)
    assert any("pro rata" in note and "(8%)" in note for note in january.notes)
    assert targeted(tmp_path, factors[:2160], end="").run().value(FACTOR) == 1.25
    whole = targeted(tmp_path, factors, end="").run()
    assert whole.value(TOTAL) == pytest.approx(438_000)
    assert not any("pro rata" in note for note in whole.notes)


def with_yields(folder, yields, **tables):
    series = {"time": hourly("2015-01-01", 8760), "cf": [0.1, 0.3] * 4380}
    yields = f"zone,technology,month,full_load_h\n{yields}"
    time = "time = { start = 2015-01-01, end = 2016-01-01 }"
    return Study(folder, time, sites=SITE, monthly_yields=yields, series=series, **tables).run()


def first_months_mwh(study):
    query = "SELECT sum(available_mw) AS mwh FROM core.renewables GROUP BY month(time) ORDER BY month(time) LIMIT 3"
    return study.frame(query)["mwh"].to_numpy()


def test_months_get_their_yields_and_the_years_target_keeps_their_shape(tmp_path):
    """A dated month wins, and March has no row."""
    yields = "A,wind,1,200\nA,wind,2,50\nA,wind,2015-02,100\nA,wind,2016-01,1"
    months_mwh = np.array([20_000, 10_000, 14_880])
    assert first_months_mwh(with_yields(tmp_path / "alone", yields)) == pytest.approx(months_mwh)
    year_mwh = 30_000 + 20 * (8760 - 744 - 672)
    targets = f"zone,technology,year,available_mwh\nA,wind,2015,{2 * year_mwh}"
    assert first_months_mwh(with_yields(tmp_path, yields, energy_targets=targets)) == pytest.approx(2 * months_mwh)


def test_a_yield_beyond_the_months_hours_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column full_load_h: .* has output in 744 hours"):
        with_yields(tmp_path, "A,wind,1,800")
