"""A case's hours, edges, gaps and cache."""

import tracemalloc
from datetime import datetime

import numpy as np
import pytest

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.weather import reader
from cos_etl.weather_check import weather_problems
from tests.support.weather import WIND_SITE, Study, merra2, save, save_days


def study(folder, start="2015-01-01", end=None, zone="UTC", sites=WIND_SITE):
    time = f'zone = "{zone}", start = {start}' + (f", end = {end}" if end else "")
    return Study(folder, f'time = {{ {time} }}\nweather.files = ["../weather"]', sites=sites)


def numbered(folder, start, hours):
    """The wind at 50 m is a hundredth of the hour's number."""
    return save(merra2(start, hours, U50M=np.arange(hours) / 100, V50M=0), folder / "weather" / f"{start}.nc")


def hour_numbers(case):
    return [round(speed * 100, 1) for speed in case.column("wind_50m_ms", "raw.weather")]


def waiting_for(case):
    return case.value("SELECT waiting_for FROM core.weather_summary")


@pytest.mark.parametrize(
    ("zone", "numbers"),
    [
        ("+08:00", [*range(16, 24), *range(64)]),
        ("-07:00", [*range(7, 72), *range(48, 55)]),
        ("+05:30", [18.5, 19.5, 20.5, 21.5, 22.5, 11.5, *(np.arange(66) + 0.5)]),
    ],
)
def test_the_edge_of_utc_days_copies_the_adjacent_day_and_says_so(tmp_path, zone, numbers):
    numbered(tmp_path, "2015-01-01", 72)
    case = study(tmp_path, end="2015-01-04", zone=zone)
    for _ in range(2):
        assert hour_numbers(case.run()) == numbers
        assert len(case.notes) == 1
        assert "beyond the weather's edge" in case.notes[0]


def test_a_whole_missing_day_is_no_edge(tmp_path):
    numbered(tmp_path, "2015-01-02", 72)
    with pytest.raises(InputError, match="2015-01-01"):
        study(tmp_path, end="2015-01-04").run()


@pytest.mark.parametrize("end", [None, "2015-04-01"])
def test_an_incomplete_month_waits_until_its_last_file_is_whole(tmp_path, end):
    numbered(tmp_path, "2015-01-01", 58 * 24)
    (last,) = save_days(tmp_path / "weather", "2015-02-28", 1)
    content = last.read_bytes()
    last.write_bytes(content[:2000])
    case = study(tmp_path, end=end).run()
    assert case.value("SELECT count(*) FROM core.hours") == case.value("SELECT count(*) FROM core.renewables") == 744
    assert waiting_for(case).startswith("2015-02 lacks wind at 10 m and wind at 50 m for 2015-02-28 (UTC)")
    assert last.name in waiting_for(case)
    last.write_bytes(content)
    assert case.run().value("SELECT max(time) FROM core.hours") == datetime(2015, 2, 28, 23)
    assert waiting_for(case).startswith("2015-03 lacks")


@pytest.mark.parametrize("end", [None, "2015-03-01"])
def test_a_gap_with_weather_beyond_it_is_an_error_that_check_finds_too(tmp_path, end):
    numbered(tmp_path, "2015-01-01", 40 * 24)
    numbered(tmp_path, "2015-02-11", 30 * 24)
    case = study(tmp_path, end=end)
    with pytest.raises(InputError, match=r"has no wind .* for 2015-02-10 \(UTC\)") as raised:
        case.run()
    assert weather_problems(load_case(case.folder)) == list(raised.value.problems)


@pytest.mark.parametrize("year", [2012, 2018])
def test_files_of_another_year_point_to_the_setting_for_it(tmp_path, year):
    numbered(tmp_path, f"{year}-01-01", 72)
    with pytest.raises(InputError, match=f"from {year}-01-01 to {year}-01-03, and `weather.year`"):
        study(tmp_path, end="2015-01-04").run()


def test_less_than_a_month_needs_an_end(tmp_path):
    numbered(tmp_path, "2015-01-01", 72)
    with pytest.raises(InputError, match=r"2015-01-04 to 2015-01-31 .* set `time.end`"):
        study(tmp_path).run()


def test_an_open_end_follows_the_series_too(tmp_path):
    sites = "site,zone,technology,capacity_mw,profile_series\nfarm,A,wind,100,cf"
    series = {"time": np.arange("2015-01-01", "2015-02-10", np.timedelta64(1, "h"), "datetime64[us]"), "cf": 0.5}
    case = Study(tmp_path, "time.start = 2015-01-01", sites=sites, series=series).run()
    assert case.column("available_mw") == [50] * 744
    assert waiting_for(case) == "2015-02 lacks the series 'cf' from 2015-02-10 00:00"


@pytest.mark.parametrize(
    ("year", "weather_year", "days"), [(2020, 2015, [0, 1, 1, 2]), (2015, 2020, [0, 1, 3]), (2020, 2020, [0, 1, 2, 3])]
)
def test_another_years_weather_is_matched_by_date(tmp_path, year, weather_year, days):
    numbered(tmp_path, f"{weather_year}-02-27", 5 * 24)
    case = study(tmp_path, f"{year}-02-27", f"{year}-03-02").run(f"weather.year={weather_year}")
    assert hour_numbers(case) == [24 * day + hour for day in days for hour in range(24)]


def test_only_changed_months_are_read_again_and_only_their_content_changes(tmp_path, monkeypatch):
    files = [numbered(tmp_path, f"2015-0{month}-01", days * 24) for month, days in ((1, 31), (2, 28), (3, 31))]
    case = study(tmp_path, end="2015-04-01")
    digests = "SELECT digest FROM raw.weather_periods ORDER BY start"
    before, reads, read = case.run().frame(digests)["digest"], [], reader.Reader.read
    monkeypatch.setattr(reader.Reader, "read", lambda self, month: reads.append(month.start.month) or read(self, month))
    assert (case.run().frame(digests)["digest"] == before).all()
    assert reads == []
    save_days(tmp_path / "weather", "2015-02-14", 1, 401)
    assert (case.run().frame(digests)["digest"] == before).to_list() == [True, False, True]
    assert reads == [2]
    files[0].touch()
    assert case.run().frame(digests)["digest"][0] == before[0]


def test_a_leap_year_has_all_its_hours_in_about_the_memory_of_two_months(tmp_path, monkeypatch):
    # Whether two threads reach their peaks together is chance.
    for module in ("weather.store", "profiles.output"):
        monkeypatch.setattr(f"cos_etl.{module}.MONTHS_AT_ONCE", 1)
    lats, lons = 40 + np.arange(10) * 0.5, 100 + np.arange(10) * 0.625
    save(merra2("2020-01-01", 8784, lats, lons, SWGDN=None, T2M=None), tmp_path / "weather" / "year.nc")
    sites = [
        {"site": f"{lat} {lon}", "zone": "A", "technology": "wind", "capacity_mw": 1, "lat": lat, "lon": lon}
        for lat in lats
        for lon in lons
    ]
    peaks = []
    # The first run pays for what is set up once.
    for number, end in enumerate(("2020-01-02", "2020-03-01", "2021-01-01")):
        case = study(tmp_path, "2020-01-01", end, sites=sites)
        case.cache = tmp_path / str(number)
        tracemalloc.start()
        case.run()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert case.value("SELECT count(*) FROM core.renewables") == 8784
    assert peaks[2] < 1.5 * peaks[1]


def test_check_lists_weather_errors_together(tmp_path):
    numbered(tmp_path, "2015-01-01", 24)
    sites = "site,zone,technology,capacity_mw,lat,lon,turbine\nfar,A,wind,1,10,100,\nodd,A,wind,1,40,100,GW82-150"
    case = study(tmp_path, end="2015-01-02", sites=sites)
    turbine, outside = weather_problems(load_case(case.folder))
    assert (turbine.row, turbine.column, outside.row) == (3, "turbine", 2)
    assert "did you mean 'GW82/1500'" in turbine.cause
    assert "outside the weather" in outside.cause


@pytest.mark.parametrize(
    ("toml", "sites", "message"),
    [
        ("", WIND_SITE, "row 2: the site 'farm' needs weather"),
        ('weather.files = ["none"]', WIND_SITE, "no weather was found"),
        ("weather.generate = true", "site,zone,technology,capacity_mw\nfarm,A,wind,1", "needs `lat` and `lon`"),
    ],
)
def test_a_site_without_weather_is_explained(tmp_path, toml, sites, message):
    with pytest.raises(InputError, match=message):
        Study(tmp_path, f"time = {{ start = 2015-01-01, end = 2015-01-02 }}\n{toml}", sites=sites).run()


def test_an_error_that_is_found_later_names_the_files_own_header(tmp_path):
    toml = 'time = { start = 2015-01-01 }\nweather.generate = true\ntables.sites.columns.turbine = "Model"'
    case = Study(tmp_path, toml, sites="site,zone,technology,capacity_mw,lat,lon,Model\nfarm,A,wind,1,40,100,V90")
    assert [(problem.row, problem.column) for problem in weather_problems(load_case(case.folder))] == [(2, "Model")]
