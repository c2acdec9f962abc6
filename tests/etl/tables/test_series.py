"""Every layout of a series gives each hour its own value, once."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from cos_etl.case.load import load_case
from tests.support.cases import refusal, small_case, write_case

ZONES = "zone,load_series\nA,load"
HOUR = timedelta(hours=1)
DAY = [datetime(2015, 1, 1) + HOUR * hour for hour in range(24)]


def series_case(folder, lines, start="2015-01-01", end="2015-01-02", zone="UTC", source=""):
    toml = f'time = {{ zone = "{zone}", start = {start} {f", end = {end}" if end else ""} }}\n'
    toml += f'[series.own]\nfile = "data.csv"\n{source}'
    return write_case(folder, toml, zones=ZONES, data="\n".join(lines))


def load(folder):
    case = load_case(folder)
    time = case.settings.time
    hours = case.series.filter(pl.col("time").is_between(time.start, time.end or datetime.max, closed="left"))
    return hours["value"].to_list()


@pytest.mark.parametrize(
    ("header", "place"),
    [
        ("Time", lambda t: f"{t}"),
        ("", lambda t: f"{t}"),
        ("timestamp", lambda t: f"{t + HOUR / 2:%d.%m.%Y %H:%M}"),
        ("time", lambda t: f"{t + 8 * HOUR:%Y-%m-%dT%H:%M}+08:00"),
        ("time", lambda t: f"2015-01-01 {t.hour + 1:02}:00"),
        ("date,time", lambda t: f"2015-01-01,{t.hour}:00"),
        ("date,hour", lambda t: f"2015-01-01,{t.hour + 1}"),
        ("日期,小时", lambda t: f"2015/1/1,{t.hour}"),
        ("Year,Month,Day,Period", lambda t: f"2015,1,1,{t.hour + 1}"),
        ("month,day,hour", lambda t: f"Jan,1,{t.hour}"),
        ("month,hour", lambda t: f"1,{t.hour + 1}"),
        ("hour", lambda t: f"{t.hour + 1}"),
        ("hour", lambda t: f"{t.hour}"),
    ],
)
def test_layouts_in_any_row_order(tmp_path, header, place):
    lines = [f"{header},load", *(f"{place(time)},{time.hour}" for time in reversed(DAY))]
    assert load(series_case(tmp_path, lines)) == list(range(24))


@pytest.mark.parametrize(
    "lines",
    [
        ["month,load", "1,5", "2,7"],
        ["month,load", "2015-01,5", "2015-02,7"],
        ["year,month,load", "2015,1,5", "2015,2,7"],
        ["date,load", "2015-01-31,5", "2015-02-01,7"],
    ],
)
def test_monthly_and_daily_values_hold(tmp_path, lines):
    assert load(series_case(tmp_path, lines, "2015-01-31", "2015-02-02")) == [5] * 24 + [7] * 24


def test_sub_hourly_values_are_averaged_and_a_missing_one_is_a_gap(tmp_path):
    lines = ["time,load", *(f"{DAY[0] + HOUR * quarter / 4},{quarter}" for quarter in range(96))]
    assert load(series_case(tmp_path, lines)) == [4 * hour + 1.5 for hour in range(24)]
    assert "has no value for 2015-01-01 02:00" in refusal(series_case(tmp_path, lines[:10] + lines[11:]))


def test_stamps_at_the_end_of_the_hour(tmp_path):
    lines = ["time,load", *(f"{time + HOUR},{time.hour}" for time in DAY)]
    assert 'set stamp = "end"' in refusal(series_case(tmp_path, lines))
    assert load(series_case(tmp_path, lines, source='stamp = "end"')) == list(range(24))


def berlin_lines(step=HOUR, late=timedelta()):
    first = datetime(2020, 12, 31, 23, tzinfo=UTC)
    times = [first + step * count for count in range(round(8760 * HOUR / step))]
    zone = ZoneInfo("Europe/Berlin")
    return ["time,load", *(f"{(t + late).astimezone(zone):%Y-%m-%d %H:%M},{(t - first) // HOUR}" for t in times)]


@pytest.mark.parametrize(("step", "stamp"), [(HOUR, "start"), (HOUR / 2, "start"), (HOUR, "end")])
def test_local_time_across_both_clock_changes_keeps_each_hour_once(tmp_path, step, stamp):
    lines = berlin_lines(step, late=step * (stamp == "end"))
    series_case(tmp_path, lines, "2021-01-01", "2022-01-01", "Europe/Berlin", f'stamp = "{stamp}"')
    assert load(tmp_path) == list(range(8760))
    assert load_case(tmp_path).utc_offset == HOUR


def test_a_file_that_disagrees_with_its_zone_about_clock_changes_is_refused(tmp_path):
    steady = ["time,load", *(f"2021-03-28 {hour}:00,1" for hour in range(24))]
    series_case(tmp_path, steady, "2021-03-28", "2021-03-29", "Europe/Berlin")
    assert "row 4: 2021-03-28 02:00 does not exist in Europe/Berlin" in refusal(tmp_path)
    series_case(tmp_path, berlin_lines(), "2021-01-01", "2022-01-01", "+01:00")
    assert "row 7276: repeats the time of row 7275" in refusal(tmp_path)


def test_a_utc_file_in_other_zones(tmp_path):
    lines = ["time_utc,load", *(f"{time},{time.hour}" for time in DAY)]
    hours = {"start": "2015-01-01T08:00:00", "end": "2015-01-01T10:00:00"}
    assert load(series_case(tmp_path, lines, zone="Asia/Shanghai", **hours)) == [0, 1]
    assert load(series_case(tmp_path, lines, zone="Asia/Kolkata", **hours)) == [2.5, 3.5]


def test_a_leap_year_has_8784_hours_and_repeats_28_february_where_it_must(tmp_path):
    expected = [*range(59 * 24), *range(58 * 24, 8760)]
    by_hour = ["hour,load", *(f"{hour + 1},{hour}" for hour in range(8760))]
    assert load(series_case(tmp_path, by_hour, "2020-01-01", "2021-01-01")) == expected
    dated = ["time,load", *(f"{DAY[0] + HOUR * hour},{hour}" for hour in range(8760))]
    assert 'set align = "calendar"' in refusal(series_case(tmp_path, dated, "2020-01-01", "2021-01-01"))
    assert load(series_case(tmp_path, dated, "2020-01-01", "2021-01-01", source='align = "calendar"')) == expected
    assert len(expected) == 8784


def test_a_common_year_skips_29_february(tmp_path):
    lines = ["time,load", *(f"{datetime(2020, 1, 1) + HOUR * hour},{hour}" for hour in range(8784))]
    series_case(tmp_path, lines, end="2016-01-01", source='align = "calendar"')
    assert load(tmp_path) == [*range(59 * 24), *range(60 * 24, 8784)]


def test_the_order_of_day_and_month_shows_in_consecutive_days(tmp_path):
    for spelling in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        lines = ["time,load", *(f"{DAY[0] + HOUR * hour:{spelling}},{hour}" for hour in range(48))]
        assert load(series_case(tmp_path, lines, end="2015-01-03")) == list(range(48))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (
            ["hour,load", *(f"{h},{'' if h == 5 else 1}" for h in range(24))],
            "row 7, column load: has no value for 2015-01-01 05:00",
        ),
        (["hour,load", *(f"{h},1" for h in range(20))], "no value for 2015-01-01 20:00, nor for 3 more"),
        (["month,hour,load", *(f"1,{h},1" for h in range(25))], "hours must run from 0 to 23, or from 1 to 24"),
        (["month,hour,load", *(f"1,{h},1" for h in range(1, 24))], "unclear whether hours count from 0 or from 1"),
        (["month,day,hour,load", "2,30,0,1"], "row 2: is not a date in the calendar"),
        (["when,load", "1,1"], "no column that places its rows in time"),
        (["month,lode", "1,1"], "no series is named 'load'; did you mean 'lode'?"),
        (["month,load,load", "1,1,2"], "appears twice"),
    ],
)
def test_faults_are_named(tmp_path, lines, message):
    assert message in refusal(series_case(tmp_path, lines))


def test_mapping_filter_and_factor(tmp_path):
    source = 'columns = { month = "M", load = "kW" }\nwhere = { station = 2 }\nfactor = 0.001'
    assert load(series_case(tmp_path, ["station,M,kW", "1,1,5000", "2,1,7000"], source=source)) == [7] * 24


def test_a_files_only_series_answers_to_the_files_name(tmp_path):
    small_case(tmp_path, zones=ZONES)
    (tmp_path / "series").mkdir()
    (tmp_path / "series" / "load.csv").write_text("month,MW\n1,5", encoding="utf-8")
    assert load(tmp_path) == [5] * 24


def test_an_open_end_runs_as_far_as_the_file(tmp_path):
    lines = ["time,load", *(f"{time},1" for time in DAY)]
    assert len(load(series_case(tmp_path, lines, end=None))) == 24
    assert "no value for 2015-01-01 03:00" in refusal(series_case(tmp_path, lines[:4] + lines[5:], end=None))


def test_real_files(tmp_path, shared_data):
    toml = f"""
        time = {{ zone = "Asia/Shanghai", start = 2015-01-01, end = 2016-01-01 }}
        series.load.file = '{shared_data / "nwcg/load_shape_2018.csv"}'
        [series.wind]
        file = '{shared_data / "nwcg/capacity_factors_era5_2020.csv"}'
        columns = {{ time = "time_utc8", wind = "onwind_Gansu" }}
        align = "calendar"
    """
    sites = "site,zone,technology,capacity_mw,profile_series\nw,A,wind,9000,wind"
    series = load_case(small_case(tmp_path, toml, zones="zone,load_series\nA,Gansu", sites=sites)).series
    assert series.height == 2 * 8760
    assert series.filter(time=DAY[0])["value"].to_list() == [14023.6, 0.0785]


def test_a_series_may_be_a_sum_of_columns(tmp_path):
    lines = ["time,gross,own use", *(f"{time},{10 + time.hour},2" for time in DAY)]
    case = series_case(tmp_path, lines, source='sums.load = { gross = 1, "own use" = -1.5 }')
    assert load(case) == list(range(7, 31))
    assert "has no column 'gros'" in refusal(series_case(tmp_path, lines, source="sums.load = { gros = 1 }"))
    assert "another of its series" in refusal(series_case(tmp_path, lines, source="sums.gross = { gross = 2 }"))


def test_only_gaps_up_to_the_stated_length_are_bridged(tmp_path):
    lines = ["time,load", *(f"{time},{'' if time.hour == 5 else time.hour}" for time in DAY if time.hour != 6)]
    assert load(series_case(tmp_path, lines, source="interpolate_h = 2")) == list(range(24))
    assert "no value for 2015-01-01 05:00" in refusal(series_case(tmp_path, lines, source="interpolate_h = 1"))
