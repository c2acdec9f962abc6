"""Weather in tables."""

import polars as pl
import pytest

from cos_etl.errors import InputError
from cos_etl.profiles.single_site import site_profile
from tests.support.weather import Study, hourly, hub_speeds

CITY = "city,zone,heat_capacity_mw,full_load_temperature_c\nTown,A,100,-10"


@pytest.mark.parametrize(
    "text",
    [
        "time,lat,lon,U50M,V50M,T2M\n2015-01-01 00:30,40,100,6,8,280\n2015-01-01 01:30,40,100,3,4,280",
        "datetime,u_50,v_50\n2015-01-01 00:30:00,6,8\n2015-01-01 01:30:00,3,4",
        "\ufeffTime;Wind speed 50 m (km/h)\n2015-01-01T08:00+08:00;36,0\n2015-01-01T09:00+08:00;18,0",
        "valid_time,WS50M\n2015-01-01 00:00,9\n2015-01-01 00:30,11\n2015-01-01 01:00,5\n2015-01-01 01:30,5",
        "time,lat,lon,WS50M\n2015-01-01 01:00,40.1,100,5\n2015-01-01 00:00,41,100,1\n2015-01-01 00:00,40.1,100,10",
    ],
)
def test_each_form_gives_the_same_wind(tmp_path, text):
    (tmp_path / "point.csv").write_text(text, encoding="utf-8")
    assert hub_speeds(tmp_path) == [10, 5]


@pytest.mark.parametrize(("kelvin", "pascal"), [(283.15, 90_000), (10, 900), (10, 90)])
def test_units_are_told_from_the_values(tmp_path, kelvin, pascal):
    (tmp_path / "point.csv").write_text(f"time,WS50M,T2M,PS\n2015-01-01 00:00,5,{kelvin},{pascal}")
    weather = site_profile([tmp_path], lat=40, lon=100, technology="wind").weather
    assert weather["temperature_c", "pressure_pa"].row(0) == pytest.approx((10, 90_000), abs=1e-3)


@pytest.mark.parametrize(
    ("header", "one_w_m2", "first_hour"),
    [
        ("ghi (Wh/m2)", 1, 0),
        ("ghi (kW/m²)", 0.001, 0),
        ("ghi [MJ/m2]", 0.0036, 0),
        ("ghi (J/cm2)", 0.36, 1),
        ("ssrd", 3600, 1),
        ("shortwave_radiation (W/m²)", 1, 1),
    ],
)
def test_irradiance_takes_its_unit_and_its_hour_from_the_header(tmp_path, header, one_w_m2, first_hour):
    times = hourly(f"2015-06-01 0{first_hour}:00", 3)
    pl.DataFrame({"time": times, header: [one_w_m2 * each for each in (100, 300, 200)]}).write_csv(tmp_path / "w.csv")
    weather = site_profile([tmp_path], lat=40, lon=160, technology="solar").weather
    assert weather["time"].to_list() == hourly("2015-06-01", 3)
    assert weather["ghi_w_m2"].to_list() == pytest.approx([100, 300, 200])


def test_a_days_running_total_is_refused_in_a_table_too(tmp_path):
    totals = [3e5 * min(hour, 10) for hour in range(24)] * 2
    pl.DataFrame({"valid_time": hourly("2015-01-01 01:00", 48), "ssrd": totals}).write_csv(tmp_path / "land.csv")
    with pytest.raises(InputError, match="ERA5-Land"):
        site_profile([tmp_path], lat=40, lon=100, technology="solar")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,lat,lon,WS50M\n2015-01-01 00:00,45,100,5", "outside the weather's wind"),
        ("time,WS50M\n2015-01-01 00:00,5\n2015-01-01 01:00,calm", "row 3, column WS50M"),
        ("time,lat,lon,WS50M\n2015-01-01 00:00,140,100,5", "row 2, column lat"),
        ("time,breeze\n2015-01-01 00:00,5", "holds no wind"),
    ],
)
def test_bad_tables_are_explained(tmp_path, text, message):
    (tmp_path / "point.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        hub_speeds(tmp_path)


def test_two_tables_without_coordinates_cannot_both_serve(tmp_path):
    for name in ("north", "south"):
        pl.DataFrame({"time": hourly("2015-01-01", 72), "WS50M": 5}).write_csv(tmp_path / f"{name}.csv")
    with pytest.raises(InputError, match="has no coordinates, like north"):
        hub_speeds(tmp_path)


@pytest.mark.parametrize(("lon", "is_doubted"), [(0, False), (100, True)])
def test_daylight_far_from_solar_noon_is_pointed_out(tmp_path, lon, is_doubted):
    light = [max(0.0, 600 - 100 * abs(hour - 11.5)) for hour in range(24)] * 2
    pl.DataFrame({"time": hourly("2015-03-01", 48), "ghi": light}, strict=False).write_csv(tmp_path / "point.csv")
    notes = []
    site_profile([tmp_path], note=notes.append, lat=40, lon=lon, technology="solar")
    assert any("time zone" in note for note in notes) == is_doubted


def stations_study(folder, columns):
    toml = f"""
        time = {{ zone = "+08:00", start = 2020-02-28, end = 2020-03-02 }}
        [weather.stations.typical]
        file = "readings.csv"
        locations = "places.csv"
        columns = {columns}
        time_zone = "+08:00"
    """
    readings = [
        {
            "id": station,
            "month": time.month,
            "day": time.day,
            "hour": time.hour + 1,
            "t": warmer + time.day + time.hour / 100,
        }
        for station, warmer in ((1, 0), (2, -40))
        for time in hourly("2015-02-26", 144)
    ]
    population = "city,lat,lon,population\nTown,40.2,100,3\nTown,41.9,100,1"
    places = "id,lat,lon\n1,40,100\n2,42,100"
    return Study(folder, toml, cities=CITY, population=population, readings=readings, places=places)


def test_people_take_their_nearest_station_of_a_typical_year(tmp_path):
    study = stations_study(tmp_path, '{ station = "id", temperature_c = "t" }').run()
    expected = [day + hour / 100 - 10 for day in (28, 28, 1) for hour in range(24)]
    assert study.column("temperature_c", "core.city_hours") == pytest.approx(expected, abs=1e-4)
    assert study.value("SELECT weather_source FROM core.weather_summary") == "readings.csv"


def test_a_misspelt_quantity_is_an_error(tmp_path):
    with pytest.raises(InputError, match="did you mean 'temperature_c'"):
        stations_study(tmp_path, '{ station = "id", temprature_c = "t" }').run()
