"""Series in the layouts that operators and weather services publish. Every value here is made up."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from xlsxwriter import Workbook

from cos_etl.case.load import load_case
from tests.support.cases import refusal, write_case

HOUR, QUARTER = timedelta(hours=1), timedelta(minutes=15)
BERLIN, CHICAGO, LONDON = (ZoneInfo(name) for name in ("Europe/Berlin", "America/Chicago", "Europe/London"))
WINTER = date(2021, 1, 14)
CHANGES = {
    BERLIN: (date(2021, 3, 28), date(2021, 10, 31)),
    LONDON: (date(2021, 3, 28), date(2021, 10, 31)),
    CHICAGO: (date(2021, 3, 14), date(2021, 11, 7)),
}


class Interval:
    """Its power is 100 MW, and 1 more for each hour since the file's first."""

    def __init__(self, first, count, step, zone):
        self.utc = first + count * step
        self.start, self.end = self.utc.astimezone(zone), (self.utc + step).astimezone(zone)
        self.mw = 100 + count * step // HOUR
        midnight = datetime.combine(self.start.date(), time(), zone).astimezone(UTC)
        self.number = (self.utc - midnight) // step + 1
        self.wall_end = self.start.replace(tzinfo=None) + step
        self.repeat = self.start.fold


def three_days(day, zone, step=HOUR):
    first, last = (datetime.combine(day + timedelta(days=by), time(), zone).astimezone(UTC) for by in (-1, 2))
    return [Interval(first, count, step, zone) for count in range((last - first) // step)]


def case_of(folder, lines, day=WINTER, zone="UTC", source="", **tables):
    toml = f'time = {{ zone = "{zone}", start = {day - timedelta(days=1)}, end = {day + timedelta(days=2)} }}\n'
    toml += f'[series.load]\nfile = "data.csv"\n{source}'
    return write_case(folder, toml, **({"zones": "zone,load_series\nA,load"} | tables), data="\n".join(lines))


def values(folder):
    case = load_case(folder)
    hours = case.series["time"].is_between(case.settings.time.start, case.settings.time.end, closed="left")
    return case.series.filter(hours)["value"].to_list()


def expected(day, zone):
    return pytest.approx([each.mw for each in three_days(day, zone)])


LAYOUTS = {
    "ranges": (
        BERLIN,
        QUARTER,
        '"Time (CET/CEST)","Actual Total Load [MW]"',
        lambda i: f'"{i.start:%d.%m.%Y %H:%M} - {i.wall_end:%d.%m.%Y %H:%M}","{i.mw}"',
    ),
    "ranges with their zones": (
        BERLIN,
        HOUR,
        "MTU (CET/CEST),Actual Total Load (MW)",
        lambda i: f"{i.start:%d/%m/%Y %H:%M:%S (%Z)} - {i.end:%d/%m/%Y %H:%M:%S (%Z)},{i.mw}",
    ),
    "ranges in UTC": (
        BERLIN,
        HOUR,
        "MTU (UTC),Load",
        lambda i: f"{i.utc:%d.%m.%Y %H:%M} - {i.utc + HOUR:%d.%m.%Y %H:%M} (UTC),{i.mw}",
    ),
    "a date and a range": (
        BERLIN,
        HOUR,
        "Date,Hours,Load",
        lambda i: f"{i.start:%d-%m-%Y},{i.start:%H} - {i.wall_end:%H},{i.mw}",
    ),
    "energy, from and to": (
        BERLIN,
        QUARTER,
        "Datum von;Datum bis;Netzlast [MWh]",
        lambda i: f"{i.start:%d.%m.%Y %H:%M};{i.end:%d.%m.%Y %H:%M};{i.mw // 4},{i.mw % 4 * 25}",
    ),
    "kWh": (BERLIN, HOUR / 2, "time,consumption_kwh", lambda i: f"{i.start.isoformat()},{i.mw * 500}"),
    "a row of units": (BERLIN, QUARTER, "time,Load\n-,GWh", lambda i: f"{i.start.isoformat()},{i.mw / 4000}"),
    "hours 2A and 2B": (
        BERLIN,
        HOUR,
        "Datum;Anfang;Last",
        lambda i: f"{i.start:%d.%m.%Y;%H}{'AB'[i.repeat] * (f'{i.start:%m%d%H}' == '103102')}:00;{i.mw}",
    ),
    "UTC in a word": (BERLIN, HOUR, "HourUTC;HourDK;Use", lambda i: f"{i.utc:%F %R};{i.start:%F %R};{i.mw}"),
    "GMT at the end": (CHICAGO, HOUR, "INTERVALSTARTTIME_GMT,MW", lambda i: f"{i.utc:%F %R},{i.mw}"),
    "a bare time beside one that says more": (
        CHICAGO,
        HOUR,
        "Interval,GMTIntervalEnd,x",
        lambda i: f"{i.end:%F %R},{i.utc + HOUR:%F %R},{i.mw}",
    ),
    "a zone above the header": (
        CHICAGO,
        HOUR,
        "Time zone: UTC+8\n\ntime,x",
        lambda i: f"{i.utc + 8 * HOUR:%F %R},{i.mw}",
    ),
    "a zone in a comment": (
        CHICAGO,
        HOUR,
        '# Units: time in UTC, local_time in America/Chicago\n# {"a": {"b": "c"}, "d": "e"}\ntime,local_time,x',
        lambda i: f"{i.utc:%F %R},{i.start:%F %R},{i.mw}",
    ),
    "the end of the hour": (
        CHICAGO,
        HOUR,
        "Local Time at End of Hour,UTC Time at End of Hour,Demand (MW)",
        lambda i: f"{i.end:%m/%d/%Y %I:%M:%S %p},{i.utc + HOUR:%m/%d/%Y %I:%M:%S %p},{i.mw}",
    ),
    "local ends": (CHICAGO, QUARTER, "Interval Ending,Load", lambda i: f"{i.end:%F %R},{i.mw}"),
    "a marked hour": (
        CHICAGO,
        HOUR,
        "Hour Ending,TOTAL",
        lambda i: f"{i.start:%m/%d/%Y} {i.start.hour + 1:02}:00{' DST' * i.repeat},{i.mw}",
    ),
    "a flagged hour": (
        CHICAGO,
        HOUR,
        "OperDay,HourEnding,TOTAL,DSTFlag",
        lambda i: f"{i.start:%m/%d/%Y},{i.start.hour + 1:02}:00,{i.mw},{'NY'[i.repeat]}",
    ),
    "a column of zones": (
        CHICAGO,
        HOUR,
        "Time Stamp,Time Zone,Load",
        lambda i: f"{i.start:%m/%d/%Y %H:%M:%S,%Z},{i.mw}",
    ),
    "numbered hours": (CHICAGO, HOUR, "Data Date,Hour Number,MW", lambda i: f"{i.start:%m/%d/%Y},{i.number},{i.mw}"),
    "hours and intervals": (
        CHICAGO,
        QUARTER,
        "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Load",
        lambda i: f"{i.start:%m/%d/%Y},{i.start.hour + 1},{i.start.minute // 15 + 1},{'NY'[i.repeat]},{i.mw}",
    ),
    "settlement periods": (
        LONDON,
        HOUR / 2,
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND",
        lambda i: f"{i.start:%d-%b-%Y},{i.number},{i.mw}".upper(),
    ),
    "a second hour 2": (
        CHICAGO,
        HOUR,
        "Date,Hr_End,Demand",
        lambda i: f"{i.start:%F},{i.start.hour + 1:02}{'X' * i.repeat},{i.mw}",
    ),
    "a repeated hour called 25": (
        CHICAGO,
        HOUR,
        "OPR_DT,OPR_HR,MW",
        lambda i: f"{i.start:%F},{25 if i.repeat else i.start.hour + 1},{i.mw}",
    ),
    "hours with no minutes": (CHICAGO, HOUR, "period (UTC),value", lambda i: f"{i.utc:%FT%H},{i.mw}"),
    "p.m. and a zone": (
        CHICAGO,
        HOUR,
        "Timestamp (Hour Ending),Demand (MWh)",
        lambda i: f"{i.end:%m/%d/%Y %I %p %Z},{i.mw}",
    ),
    "an end above the header": (
        BERLIN,
        HOUR,
        "# Timestamps are in UTC and mark the end of each hour\ntime,x",
        lambda i: f"{i.utc + HOUR:%F %R},{i.mw}",
    ),
    "a unit in a comment": (
        BERLIN,
        HOUR,
        "# Units: time in UTC, x in kW\ntime,x",
        lambda i: f"{i.utc:%F %R},{i.mw}000",
    ),
    "UTC in a column": (BERLIN, HOUR, "Datum;von;Zeitzone von;x", lambda i: f"{i.utc:%d.%m.%Y;%R};UTC;{i.mw}"),
    "an area's name": (BERLIN, HOUR, "time,Area,x", lambda i: f"{i.start:%F %R},BZN|DE,{i.mw}"),
    "an unknown word for time": (BERLIN, HOUR, "instante;x", lambda i: f"{i.start:%F %T};{i.mw}"),
    "milliseconds": (BERLIN, HOUR, "timestamp,x", lambda i: f"{i.utc.timestamp():.0f}000,{i.mw}"),
    "every other row": (BERLIN, QUARTER, "time,x", lambda i: f"{i.start:%F %R},{'' if i.utc.minute % 30 else i.mw}"),
    "numbered points": (BERLIN, QUARTER, "日期,点号,负荷", lambda i: f"{i.start:%Y%m%d},{i.number},{i.mw}"),
    "96 periods": (BERLIN, QUARTER, "date,period,x", lambda i: f"{i.start:%F},{i.number},{i.mw}"),
    "periods under the header Time": (BERLIN, QUARTER, "Date,Time,x", lambda i: f"{i.start:%F},{i.number},{i.mw}"),
    "hours as 0100": (CHICAGO, HOUR, "Date,HE,x", lambda i: f"{i.start:%F},{i.start.hour + 1:02}00,{i.mw}"),
    "times as 15 and 2345": (BERLIN, QUARTER, "Date,Time,x", lambda i: f"{i.start:%F},{int(f'{i.start:%H%M}')},{i.mw}"),
    "unknown words for date and time": (BERLIN, HOUR, "Ημέρα;Ώρα;x", lambda i: f"{i.start:%d.%m.%Y;%R};{i.mw}"),
    "Unix time": (BERLIN, HOUR, "unix_seconds,x", lambda i: f"{i.utc.timestamp():.0f},{i.mw}"),
    "minutes": (
        BERLIN,
        HOUR / 2,
        "Year,Month,Day,Hour,Minute,x",
        lambda i: f"{i.start:%Y,%m,%d,%H,%M},{i.mw}",
    ),
}


@pytest.mark.parametrize("season", ["spring", "autumn"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_hour_has_its_own_power_as_the_clocks_change(tmp_path, name, season):
    zone, step, header, row = LAYOUTS[name]
    day = CHANGES[zone][season == "autumn"]
    lines = [header, *map(row, three_days(day, zone, step))]
    source = 'date_order = "mdy"' if zone == CHICAGO else ""
    assert values(case_of(tmp_path, lines, day, zone, source)) == expected(day, zone)


@pytest.mark.parametrize("blank", ["", "N/A", "-"])
def test_the_hour_that_spring_skips_may_keep_a_blank_row(tmp_path, blank):
    day = CHANGES[BERLIN][0]
    lines = ["Time (CET/CEST),load", *(f"{i.start:%F %R},{i.mw}" for i in three_days(day, BERLIN))]
    lines.insert(27, f"{day} 02:00,{blank}")
    assert values(case_of(tmp_path, lines, day, BERLIN)) == expected(day, BERLIN)


@pytest.mark.parametrize(
    ("step", "label"),
    [
        (QUARTER, lambda i: f"T{i.start:%H%M}"),
        (QUARTER, lambda i: f"{i.start:%H:%M}"),
        (QUARTER, lambda i: f"{i.end:%H:%M}".replace("00:00", "24:00")),
        (QUARTER, lambda i: f"{i.end:%H:%M}"),
        (QUARTER, lambda i: f"P{i.number}"),
        (HOUR / 2, lambda i: f"{i.start:%H:%M}-{i.end:%H:%M}"),
        (HOUR, lambda i: f"HE{i.number:02}"),
        (HOUR, lambda i: f"{i.start.hour}时"),
        (HOUR, lambda i: f"{i.number}시"),
        (HOUR / 2, lambda i: f"TP{i.number}"),
    ],
)
def test_a_day_in_each_row(tmp_path, step, label):
    every, per_day = three_days(WINTER, UTC, step), 24 * HOUR // step
    days = [every[at : at + per_day] for at in range(0, len(every), per_day)]
    lines = [["日期", *map(label, days[0])], *([f"{day[0].start:%Y%m%d}", *(str(i.mw) for i in day)] for day in days)]
    assert values(case_of(tmp_path, map(",".join, lines))) == expected(WINTER, UTC)
    if lines[0][-1] != "00:00":
        assert values(case_of(tmp_path, [",".join(line[::-1]) for line in lines])) == expected(WINTER, UTC)


def test_a_day_in_each_row_of_a_workbook_with_its_unit_in_the_title(tmp_path):
    case_of(tmp_path, [""])
    (tmp_path / "data.csv").unlink()
    with Workbook(tmp_path / "data.xlsx") as book:
        sheet, every = book.add_worksheet(), three_days(WINTER, UTC, QUARTER)
        sheet.write(0, 0, "全网负荷（单位：万千瓦）")
        sheet.write(1, 0, "日期")
        sheet.write_row(1, 1, [(at + 1) / 96 for at in range(96)], book.add_format({"num_format": "hh:mm"}))
        for day in range(3):
            sheet.write(2 + day, 0, every[96 * day].start.date(), book.add_format({"num_format": "yyyy-mm-dd"}))
            sheet.write_row(2 + day, 1, [i.mw / 10 for i in every[96 * day :][:96]])
    settings = tmp_path / "case.toml"
    settings.write_text(settings.read_text().replace("data.csv", "data.xlsx"))
    assert values(tmp_path) == expected(WINTER, UTC)


@pytest.mark.parametrize(
    ("header", "per_mw", "source"),
    [
        ("load (kW)", 1000, "factor = 0.001"),
        ("load (MWh)", 0.25, "factor = 4"),
        ("load (kWh)", 250, "factor = 0.004"),
        ("load (kWh)", 250, "factor = 0.001"),
        ("load", 250, 'unit = "kWh"'),
        ("load (MWh)", 1, 'unit = "MW"'),
        ("load (MWh/h)", 1, ""),
        ("load of the 600 kW site", 1, ""),
    ],
)
def test_a_unit_is_never_converted_twice(tmp_path, header, per_mw, source):
    lines = [f"time,{header}", *(f"{i.start:%F %R},{i.mw * per_mw}" for i in three_days(WINTER, UTC, QUARTER))]
    assert values(case_of(tmp_path, lines, source=source)) == expected(WINTER, UTC)


def test_a_file_of_several_series_says_how_to_choose(tmp_path):
    said = refusal(case_of(tmp_path, ["time,Forecast,Actual", "2021-01-13 00:00,1,2"]))
    assert "data.csv has 'Forecast', 'Actual'; to take one, set columns = { load = ... } under [series.load]" in said


def test_energy_by_the_day_is_spread_over_it(tmp_path):
    lines = ["date,load_mwh", "2021-01-13,240", "2021-01-14,480", "2021-01-15,240"]
    assert values(case_of(tmp_path, lines)) == pytest.approx([10] * 24 + [20] * 24 + [10] * 24)


def test_a_price_for_each_mwh_is_no_energy(tmp_path):
    lines = ["time,Price [EUR/MWh]", *(f"{i.start:%F %R},{i.mw}" for i in three_days(WINTER, UTC, QUARTER))]
    tables = {"zones": "zone,flat_load_mw\nA,1", "markets": "market,zone,import_mw,price_series\nm,A,5,load"}
    assert values(case_of(tmp_path, lines, **tables)) == expected(WINTER, UTC)


def test_a_legend_is_left_out_with_a_note_but_a_bad_last_row_is_not(tmp_path):
    lines = ["time,load", *(f"{i.start:%F %R},{i.mw}" for i in three_days(WINTER, UTC))]
    case_of(tmp_path, [*lines, "", "load: what was used (MW)", "Source: made up, 2021, by us"])
    assert values(tmp_path) == expected(WINTER, UTC)
    assert "the rows from 75 on" in load_case(tmp_path).notes[0]
    assert "row 74" in refusal(case_of(tmp_path, [*lines, "2021-13-45 00:00,5"]))


def test_a_legend_may_state_the_unit(tmp_path):
    lines = ["time,P", *(f"{i.start:%F %R},{i.mw}000000" for i in three_days(WINTER, UTC)), "P: PV system power (W)"]
    assert values(case_of(tmp_path, lines)) == expected(WINTER, UTC)


def test_a_zone_after_each_range_holds_in_a_case_of_another_zone(tmp_path):
    rows = [f"{i.start:%d.%m.%Y %R} - {i.end:%d.%m.%Y %R} (CET/CEST),{i.mw}" for i in three_days(WINTER, BERLIN)]
    case_of(tmp_path, ["MTU,x", *rows, "16.01.2021 00:00 - 16.01.2021 01:00 (CET/CEST),172"])
    assert values(tmp_path) == list(range(101, 173))


def test_settings_win_over_the_header_with_a_note(tmp_path):
    lines = ["time_utc,load", *(f"{i.start:%F %R},{i.mw}" for i in three_days(WINTER, BERLIN))]
    case_of(tmp_path, lines, zone=BERLIN, source='time_zone = "+01:00"')
    assert values(tmp_path) == expected(WINTER, BERLIN)
    assert "states the time zone 'UTC'" in load_case(tmp_path).notes[0]


def test_a_year_stitched_from_twelve_others_serves_for_any(tmp_path):
    hours = [datetime(2001, 1, 1) + HOUR * count for count in range(8760)]
    lines = ["time,load", *(f"{each.replace(year=2004 + each.month % 5)},{each.day}" for each in hours)]
    assert values(case_of(tmp_path, lines)) == [13] * 24 + [14] * 24 + [15] * 24


@pytest.mark.parametrize("form", ["%s", "%Y%m%d%H"])
@pytest.mark.parametrize("day", [date(1999, 5, 5), date(2027, 1, 15), date(2027, 1, 28), date(2030, 6, 1)])
def test_ten_digits_are_told_apart_in_any_year(tmp_path, day, form):
    every = three_days(day, UTC)
    stamps = [f"{i.utc.timestamp():.0f}" if form == "%s" else f"{i.utc:{form}}" for i in every]
    lines = ["timestamp,x", *(f"{stamp},{i.mw}" for stamp, i in zip(stamps, every, strict=True))]
    assert values(case_of(tmp_path, lines, day)) == expected(day, UTC)


def test_a_time_of_day_beside_daily_values_does_not_place_them(tmp_path):
    lines = ["Ημέρα,sunrise,load", "2021-01-13,07:41,10", "2021-01-14,07:40,20", "2021-01-15,07:39,10"]
    assert values(case_of(tmp_path, lines)) == [10] * 24 + [20] * 24 + [10] * 24


def test_a_closing_record_is_no_data(tmp_path):
    lines = ["H,Date,Hour Ending,x", *(f"D,{i.start:%F},{i.number},{i.mw}" for i in three_days(WINTER, UTC))]
    assert values(case_of(tmp_path, [*lines, "T,72 lines"])) == expected(WINTER, UTC)
    assert "the rows from 74 on" in load_case(tmp_path).notes[0]
    assert "row 74" in refusal(case_of(tmp_path, [*lines, "D,72 lines"]))


def test_a_25th_hour_may_hold_0_on_days_that_have_none(tmp_path):
    day, rows = CHANGES[CHICAGO][1], {}
    for i in three_days(day, CHICAGO):
        rows.setdefault(f"{i.start:%F}", []).append(str(i.mw))
    lines = [",".join(["plan_date", *(f"hour{hour:02}" for hour in range(1, 26))])]
    lines += [",".join([each, *own, "0"][:26]) for each, own in rows.items()]
    assert values(case_of(tmp_path, lines, day, CHICAGO)) == expected(day, CHICAGO)


def test_numbered_columns_are_hours_with_a_note_and_only_if_none_is_a_series(tmp_path):
    lines = [",".join(["date", *(f"Bus {number}" for number in range(1, 25))])]
    lines += [",".join([f"2021-01-{day}", *map(str, range(1, 25))]) for day in (13, 14, 15)]
    assert values(case_of(tmp_path, lines, zones="zone,load_series\nA,Bus 7")) == [7] * 72
    assert values(case_of(tmp_path, lines)) == [*range(1, 25)] * 3
    assert "'Bus 1' to 'Bus 24' are taken for the hours" in load_case(tmp_path).notes[0]


def test_a_year_under_an_unknown_header_is_not_passed_over_in_silence(tmp_path):
    lines = ["gads,month,day,hour,load", *(f"{i.start:%Y,%m,%d,%H},{i.mw}" for i in three_days(WINTER, UTC))]
    assert "set columns = { year = 'gads' }" in load_case(case_of(tmp_path, lines)).notes[0]
    assert values(case_of(tmp_path, lines, source="columns = { year = 'gads' }")) == expected(WINTER, UTC)
    assert not load_case(tmp_path).notes


def test_a_summer_hour_that_a_file_with_no_year_lacks_is_not_blamed_on_its_stamps(tmp_path):
    day = date(2021, 7, 3)
    lines = ["gads,month,day,hour,load", *(f"{i.start:%Y,%m,%d,%H},{i.mw}" for i in three_days(day, BERLIN))]
    said = refusal(case_of(tmp_path, lines, day, BERLIN))
    assert "columns = { year = ... }" in said
    assert "stamp" not in said


def test_a_sheet_of_days_names_the_columns_that_it_leaves_out(tmp_path):
    lines = [",".join(["date", "area", *(f"h{hour}" for hour in range(1, 25)), "peak"])]
    lines += [",".join([f"2021-01-{day}", "A", *["5"] * 25]) for day in (13, 14, 15)]
    (note,) = load_case(case_of(tmp_path, lines, source='where = { area = "A" }')).notes
    assert note.endswith("these columns are ignored: 'peak'.")
