"""Weather in the layouts of EPW, TMY3, NSRDB, PVGIS, NASA POWER and Open-Meteo. Every value here is made up."""

import json
from datetime import datetime, timedelta

import polars as pl
import pytest

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.geography.population import POINTS
from cos_etl.weather.clock import Period
from cos_etl.weather.places import case_places
from cos_etl.weather.supply import open_reader
from tests.support.cases import small_case

HOUR = timedelta(hours=1)
# On the clock of UTC+6, which is that of the sun at 90°E.
LOCAL = [datetime(2021, 6, 14) + HOUR * count for count in range(72)]
EPW_HEAD = """LOCATION,Town,-,XXX,Made up,1,{lat},90.0,{zone},200
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,0
GROUND TEMPERATURES,0
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,
COMMENTS 2,
DATA PERIODS,1,1,Data,Monday, 6/14, 6/16"""


def epw(year=lambda time: 2021, lat=42, zone=6, warmer=0):
    rows = (
        f"{year(t)},{t.month},{t.day},{t.hour + 1},60,?,{t.hour + warmer},1,50,99000,0,0,0,{10 * t.hour},"
        f"0,0,0,0,0,0,180,3,5,5,9999,99999,9,999999999,999,0.999,999,99,999,999,99"
        for t in LOCAL
    )
    return "\n".join([EPW_HEAD.format(lat=lat, zone=zone), *rows])


def table(head, row, foot=""):
    return "\n".join([head, *map(row, LOCAL), foot])


def pvgis_hours(slope):
    return table(
        f"Latitude (decimal degrees):\t42.000\nLongitude (decimal degrees):\t90.000\n\nSlope: {slope} deg. \n"
        "time,Gb(i),Gd(i),Gr(i),T2m",
        lambda t: f"{t - 6 * HOUR:%Y%m%d:%H}10,{7 * t.hour},{3 * t.hour},0,{t.hour}",
    )


def pvgis_json():
    place, level = {"latitude": 42.0, "longitude": 90.0}, {"fixed": {"slope": {"value": 0}}}
    hours = [{"time": f"{t - 6 * HOUR:%Y%m%d:%H}10", "G(i)": 10 * t.hour, "T2m": t.hour, "Int": 0} for t in LOCAL]
    inputs = {"location": place, "meteo_data": {}, "mounting_system": level}
    return json.dumps({"inputs": inputs, "outputs": {"hourly": hours}, "meta": {"inputs": {}}})


FILES = {
    "pvgis-hours.csv": pvgis_hours(slope=0),
    "pvgis.json": pvgis_json(),
    "midnight-as-0.csv": table(
        '1,"TOWN",XX,6.0,42.0,90.0,200\n'
        "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Pressure (mbar),Wspd (m/s)",
        lambda t: f"{t + HOUR:%m/%d/%Y,%R},{10 * t.hour},{t.hour},990,3",
    ),
    "town.epw": epw(),
    "typical.epw": epw(lambda time: 1990 + time.day),
    "old.epw": epw(lambda time: 1999),
    "tmy3.csv": table(
        '1,"TOWN",XX,6.0,42.0,90.0,200\n'
        "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Pressure (mbar),Wspd (m/s)",
        lambda t: f"{t:%m/%d}/{1970 + t.day},{t.hour + 1:02}:00,{10 * t.hour},{t.hour},990,3",
    ),
    "nsrdb.csv": table(
        "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\nNSRDB,1,42,90,0,200,6\n"
        "Year,Month,Day,Hour,Minute,GHI,Temperature",
        lambda t: f"{t - 6 * HOUR:%Y,%m,%d,%H},30,{10 * t.hour},{t.hour}",
    ),
    "pvgis.csv": table(
        "Latitude (decimal degrees): 42.000\nLongitude (decimal degrees): 90.000\nElevation (m): 200\nmonth,year\n"
        + "".join(f"{month},2021\n" for month in range(1, 13))
        + "time(UTC),T2m,RH,G(h),Gb(n),Gd(h),IR(h),WS10m,WD10m,SP",
        lambda t: f"{t - 6 * HOUR:%Y%m%d:%H%M},{t.hour},50,{10 * t.hour},0,0,300,3,180,99000",
        "\nT2m: 2-m air temperature (degree Celsius)\nG(h): Global irradiance (W/m2)\n\nMade up, 2001-2021",
    ),
    "power.csv": table(
        "-BEGIN HEADER-\nDates (month/day/year): 06/14/2021 through 06/16/2021 in LST\n"
        "Location: Latitude  42.0   Longitude 90.0\nParameter(s):\nT2M     Temperature at 2 Meters (C)\n"
        "ALLSKY_SFC_SW_DWN     All Sky Irradiance (MJ/hr)\n-END HEADER-\nYEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN",
        lambda t: f"{t:%Y,%m,%d,%H},{t.hour},{0.036 * t.hour}",
    ),
    "meteo.csv": table(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "42,90,200,21600,Asia/Urumqi,GMT+6\n\ntime,temperature_2m (°C),shortwave_radiation (W/m²)",
        lambda t: f"{t:%FT%R},{t.hour},{10 * ((t.hour - 1) % 24)}",
    ),
    "meteo-many.csv": table(
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "0,42.2,90,200,0,GMT,GMT\n1,42,90,200,0,GMT,GMT\n\nlocation_id,time,temperature_2m (°C),ghi",
        lambda t: f"0,{t - 6 * HOUR:%FT%R},0,0\n1,{t - 6 * HOUR:%FT%R},{t.hour},{10 * t.hour}",
    ),
}


def day_of(folder, files, lat=42, zone="+06:00", year=2021):
    """The weather of a PV site on 15 June."""
    toml = f'time = {{ zone = "{zone}", start = {year}-06-15, end = {year}-06-16 }}\nweather.files = {list(files)}'
    small_case(folder, toml, sites=f"site,zone,technology,capacity_mw,lat,lon\nRidge,A,solar,1,{lat},90")
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    case = load_case(folder)
    assert not case.notes
    reader = open_reader(case, case_places(case, pl.DataFrame(schema=POINTS)), folder / "cache", print)
    values = reader.read(Period(case.settings.time.start, case.settings.time.end)).values
    return {name: each[0].tolist() for name, each in values.items()}


@pytest.mark.parametrize("name", FILES)
def test_the_zone_place_and_units_come_from_the_file(tmp_path, name):
    day = day_of(tmp_path, {name: FILES[name]})
    assert day["temperature_c"] == list(range(24))
    assert day["ghi_w_m2"] == pytest.approx(range(0, 240, 10), abs=1e-3)
    with pytest.raises(InputError, match=r"'Ridge' at 50°N, 90°E is outside"):
        day_of(tmp_path, {name: FILES[name]}, lat=50)


def test_a_site_takes_the_nearest_of_several_files(tmp_path):
    files = {"a.epw": epw(), "b.epw": epw(lat=42.3, warmer=5)}
    assert [day_of(tmp_path, files, lat)["temperature_c"][0] for lat in (42.1, 42.2)] == [0, 5]


def test_epw_files_of_several_years_each_keep_their_own(tmp_path):
    files = {"a.epw": epw(), "b.epw": epw(lambda time: 2022, warmer=5)}
    assert [day_of(tmp_path, files, year=year)["temperature_c"][0] for year in (2021, 2022)] == [0, 5]


@pytest.mark.parametrize("year", [lambda time: 2021, lambda time: 1990 + time.day])
def test_a_zone_that_is_half_an_hour_off_moves_nothing(tmp_path, year):
    day = day_of(tmp_path, {"a.epw": epw(year, zone=5.5)}, zone="+05:30")
    assert day["temperature_c"][2:22] == pytest.approx(range(2, 22))


def test_light_on_a_tilted_plane_is_not_taken_for_level(tmp_path):
    with pytest.raises(InputError, match=r"needs irradiance.*a slope of 0"):
        day_of(tmp_path, {"a.csv": pvgis_hours(slope=0.5)})


def test_the_epw_files_of_pvgis_are_in_utc(tmp_path):
    text = epw().replace("COMMENTS 2,", "COMMENTS 2,Irradiance Time Offset (h):-0.8")
    assert day_of(tmp_path, {"a.epw": text}, zone="UTC")["temperature_c"] == list(range(24))


def test_a_damaged_epw_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"a\.epw: is not a readable EPW file"):
        day_of(tmp_path, {"a.epw": epw()[:30]})
