"""The many ways in which files word a unit, a zone or a time. Every value here is made up."""

from datetime import UTC, date, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from cos_etl.case.load import load_case
from cos_etl.tables.measures import measure_in
from cos_etl.tables.preamble import Preamble
from cos_etl.tables.zones import zone_in
from tests.etl.tables.test_published import (
    BERLIN,
    CHANGES,
    CHICAGO,
    HOUR,
    QUARTER,
    WINTER,
    case_of,
    expected,
    three_days,
    values,
)
from tests.support.cases import refusal

SUMMER = date(2021, 7, 14)


@pytest.mark.parametrize(
    ("header", "mw", "is_energy"),
    [
        ("Load/kW", 0.001, False),
        ("负荷/万kW", 10, False),
        ("需要(千kW)", 1, False),
        ("電量(億度)", 1e5, True),
        ("Load (10⁴ kW)", 10, False),
        ("Load (x100 MW)", 100, False),
        ("Load (kilowatt-hours)", 0.001, True),
        ("Потребление, МВт·ч", 1, True),
        ("Load MW Hour-Ahead", 1, False),
        ("Load (MWh/15min)", 1, True),
        ("Load (GWh/d)", 1000 / 24, False),
        ("Output (kWel)", 0.001, False),
        ("DEMWh", 1, True),
        ("NW/SE flow (GW)", 1000, False),
        ("Heat (GJ/h)", 1 / 3.6, False),
        ("heat_tj", 1000 / 3.6, True),
        ("Load (Gcal)", 1.163, True),
    ],
)
def test_a_header_with_a_unit(header, mw, is_energy):
    assert measure_in(header)[1:] == (pytest.approx(mw), is_energy)


@pytest.mark.parametrize(
    "header",
    [
        *("Plant 2x100 MW", "Block 2 × 1000 MW", "30万千瓦机组", "site 5 MWh battery", "load_TJ", "温度(度)"),
        *("RRP AUD/MWh", "Tariff (rupees/kWh)", "p/kWh", "MMBtu/MWh", "Yield (kWh/kWp)", "Load (GWh/a)"),
    ],
)
def test_sizes_places_and_ratios_are_no_units(header):
    assert measure_in(header) is None


@pytest.mark.parametrize(
    ("header", "zone"),
    [
        ("Time (Coordinated Universal Time)", "UTC"),
        ("Time (Z)", "UTC"),
        ("dateutc", "UTC"),
        ("GMTIntervalEnd", "GMT"),
        ("STARTUTC", "UTC"),
        ("utcstart", "UTC"),
        ("CETTime", "CET"),
        ("MTUstart", None),
        ("mgmtdate", None),
        ("Time (UTC+5.5)", "UTC+05:30"),
        ("Time (UTC\u22123)", "UTC-3"),
        ("Time (+09:00)", "UTC+09:00"),
        ("Hour (Eastern Prevailing Time)", "ET"),
        ("Date (Australian Eastern Standard Time)", "AEST"),
        ("Time SAST", "SAST"),
        ("Start time", None),
    ],
)
def test_a_header_with_a_zone(header, zone):
    assert zone_in(header) == zone


@pytest.mark.parametrize(
    ("lines", "zone"),
    [
        (["Zeitzone: MEZ"], "MEZ"),
        (["All times UTC+2"], "UTC+2"),
        (["Hourly load (UTC)"], "UTC"),
        (["Hourly load (UTC)", "Time zone: Beijing time"], "UTC+08:00"),
        (["Generation from 00:00, with times in UTC", "UTC offset: -5"], "UTC"),
        (["Exported 2021-03-01 10:00 (UTC)"], None),
    ],
)
def test_a_zone_above_the_header(lines, zone):
    assert Preamble(tuple((line,) for line in lines)).zone("time") == zone


def second(interval, mark):
    return mark * interval.repeat


def closing(interval):
    """Midnight is 00:00 of the day that it ends."""
    return f"{interval.start:%F},{interval.end:%R}"


AUTUMN = {
    "any word for the second hour": (HOUR, "time,x", lambda i: f"{i.start:%F %R}{second(i, ' (Winterzeit)')},{i.mw}"),
    "hour 3 bis": (HOUR, "Data;Ora;x", lambda i: f"{i.start:%F};{i.start.hour + 1}{second(i, 'bis')};{i.mw}"),
    "hours 2 and 2b": (HOUR, "Datum;von;x", lambda i: f"{i.start:%d.%m.%Y;%H}{second(i, 'b')}:00;{i.mw}"),
    "o'clock": (HOUR, "Zeit;x", lambda i: f"{i.start:%d.%m.%Y %R} Uhr;{i.mw}"),
    "a point before the minutes": (QUARTER, "time;x", lambda i: f"{i.start:%d.%m.%Y %H.%M};{i.mw}"),
    "a starred hour": (HOUR, "time;x", lambda i: f"{i.start:%d/%m/%Y %H}{second(i, '*')};{i.mw}"),
    "a range in French": (HOUR, "date;x", lambda i: f"{i.start:%F %R} à {i.wall_end:%F %R};{i.mw}"),
    "an end in Spanish": (HOUR, "Fecha fin;x", lambda i: f"{i.end:%F %R};{i.mw}"),
    "parts in Spanish": (HOUR, "Año;Mes;Día;Periodo;x", lambda i: f"{i.start:%Y;%m;%d};{i.number};{i.mw}"),
    "time blocks": (QUARTER, "Date,Time Block,x", lambda i: f"{i.start:%F},{i.number},{i.mw}"),
    "a zone in the row of units": (HOUR, "time,x\nUTC,MW", lambda i: f"{i.utc:%F %R},{i.mw}"),
    "a zone in words": (HOUR, "Time zone: Japan Standard Time\ntime,x", lambda i: f"{i.utc + 9 * HOUR:%F %R},{i.mw}"),
}
STEADY = {
    "a last minute": (
        QUARTER,
        "time,x (MWh)",
        lambda i: f"{i.start:%F %R} - {i.start:%H}:{i.start.minute + 14},{i.mw / 4}",
    ),
    "midnight closes its date": (QUARTER, "date,time,x", lambda i: f"{closing(i)},{i.mw}"),
    "hour 0 closes its date": (HOUR, "date,hour,x", lambda i: f"{i.start:%F},{i.end.hour},{i.mw}"),
    "an hour that ends at 00:00": (HOUR, "Date,Hour Ending,x", lambda i: f"{i.end:%F,%R},{i.mw}"),
    "the preceding hour": (HOUR, "# Values are means of the preceding hour\ntime,x", lambda i: f"{i.end:%F %R},{i.mw}"),
    "a column of units": (QUARTER, "time,x,Unit", lambda i: f"{i.start:%F %R},{i.mw * 250},kWh"),
    "a unit in the title": (HOUR, "System load (GW)\ntime,x", lambda i: f"{i.start:%F %R},{i.mw / 1000}"),
    "a unit for all values": (HOUR, "All values in kW\ntime,x", lambda i: f"{i.start:%F %R},{i.mw}000"),
    "a title with a capacity": (HOUR, "Load and capacity (GW)\ntime,x", lambda i: f"{i.start:%F %R},{i.mw}"),
    "heat in GJ": (QUARTER, "time,heat (GJ)", lambda i: f"{i.start:%F %R},{i.mw * 0.9}"),
}


@pytest.mark.parametrize("name", AUTUMN | STEADY)
def test_each_hour_has_its_own_power(tmp_path, name):
    step, header, row = (AUTUMN | STEADY)[name]
    day = CHANGES[BERLIN][1] if name in AUTUMN else WINTER
    lines = [header, *map(row, three_days(day, BERLIN, step))]
    assert values(case_of(tmp_path, lines, day, BERLIN)) == expected(day, BERLIN)


def test_a_legend_may_state_the_zone_and_the_stamp(tmp_path):
    rows = (f"{i.utc + HOUR:%F %R},{i.mw}" for i in three_days(WINTER, BERLIN))
    lines = ["time,x", *rows, "", "Times are in UTC and mark the end of each hour"]
    assert values(case_of(tmp_path, lines, zone=BERLIN)) == expected(WINTER, BERLIN)


@pytest.mark.parametrize(
    ("words", "zone", "clock", "day"),
    [
        ("Local Standard Time", CHICAGO, timezone(-6 * HOUR), SUMMER),
        ("IST", ZoneInfo("Asia/Kolkata"), ZoneInfo("Asia/Kolkata"), SUMMER),
        ("Eastern Standard Time", ZoneInfo("Australia/Brisbane"), timezone(10 * HOUR), SUMMER),
        # Windows gives this name to the clock that changes.
        ("Central Standard Time", CHICAGO, CHICAGO, CHANGES[CHICAGO][1]),
    ],
)
def test_words_whose_meaning_depends_on_the_case(tmp_path, words, zone, clock, day):
    lines = [f"Time ({words}),x", *(f"{i.utc.astimezone(clock):%F %R},{i.mw}" for i in three_days(day, zone))]
    assert values(case_of(tmp_path, lines, day, zone)) == expected(day, zone)


def test_short_steps_from_after_midnight_to_midnight_are_ends(tmp_path):
    case_of(tmp_path, ["time,x", *(f"{i.end:%F %R},{i.mw}" for i in three_days(WINTER, UTC, QUARTER))])
    assert values(tmp_path) == expected(WINTER, UTC)
    assert "taken for the ends of their intervals" in load_case(tmp_path).notes[0]


def test_hours_from_one_to_midnight_stay_starts_with_a_note(tmp_path):
    rows = [f"{i.end - timedelta(days=1):%F %R},1" for i in three_days(WINTER, UTC)[:23]]
    rows += [f"{i.start:%F %R},{i.mw}" for i in three_days(WINTER, UTC)]
    case_of(tmp_path, ["time,x", *rows, "2021-01-16 00:00,1"])
    assert values(tmp_path) == expected(WINTER, UTC)
    assert 'if they are the ends, set stamp = "end"' in load_case(tmp_path).notes[0]


def test_energy_in_steps_longer_than_an_hour(tmp_path):
    rows = [f"{i.start:%F %R},300" for i in three_days(WINTER, UTC, 3 * HOUR)]
    case_of(tmp_path, ["time,x (MWh)", *rows], source="interpolate_h = 2")
    settings = tmp_path / "case.toml"
    settings.write_text(settings.read_text().replace("2021-01-16", "2021-01-15"))
    assert values(tmp_path) == pytest.approx([100] * 48)


@pytest.mark.parametrize("header", ["cf", "wind (p.u.)"])
def test_the_unit_of_a_title_is_not_that_of_a_capacity_factor(tmp_path, header):
    lines = ["Wind output (MWh)", f"time,{header}", *(f"{i.start:%F %R},0.2" for i in three_days(WINTER, UTC, QUARTER))]
    sites = "site,zone,technology,capacity_mw,profile_series\ns,A,wind,9,load"
    assert values(case_of(tmp_path, lines, zones="zone,flat_load_mw\nA,1", sites=sites)) == pytest.approx([0.2] * 72)


@pytest.mark.parametrize(("unit", "source", "notes"), [("kW", "", 1), ("kW", 'unit = "MW"', 0), ("MWh", "", 0)])
def test_a_unit_that_is_only_mentioned_gets_a_note(tmp_path, unit, source, notes):
    lines = [f"time,Zone 1 {unit}", *(f"{i.start:%F %R},{i.mw}" for i in three_days(WINTER, UTC))]
    assert values(case_of(tmp_path, lines, source=source)) == expected(WINTER, UTC)
    assert sum("is read as MW, though the file mentions" in note for note in load_case(tmp_path).notes) == notes


def test_an_unknown_column_of_periods_is_asked_for(tmp_path):
    lines = ["date,nr,load", *(f"{i.start:%F},{i.number},{i.mw}" for i in three_days(WINTER, UTC))]
    assert "name it in columns = { hour = ... }" in refusal(case_of(tmp_path, lines))
    assert values(case_of(tmp_path, lines, source='columns = { hour = "nr" }')) == expected(WINTER, UTC)
