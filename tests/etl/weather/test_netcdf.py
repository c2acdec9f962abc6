"""Every form of gridded weather gives the same values."""

import zipfile

import netCDF4
import numpy as np
import pytest
import xarray as xr

from cos_etl.errors import InputError
from cos_etl.profiles.single_site import site_profile
from cos_etl.weather.netcdf import describe
from tests.support.weather import hourly, hub_speeds, merra2, save, save_days

# Tells hour, row and column apart.
CODED = np.arange(24)[:, None, None] * 0.01 + np.array([[1, 2, 3], [4, 5, 6]])
SECOND_ROW_THIRD_COLUMN = pytest.approx(CODED[:, 1, 2], abs=1e-3)


def coded(**options):
    return merra2(U50M=CODED, V50M=0, **options)


def original_merra():
    dataset = coded(lons=(100, 100 + 2 / 3, 100 + 4 / 3))
    return dataset.rename(
        {name: name.lower() for name in dataset.data_vars} | {"lat": "YDim", "lon": "XDim", "time": "TIME"}
    )


def with_times(dataset, values, units):
    return dataset.assign_coords(time=("time", values, {"units": units}))


FORMS = {
    "granule": coded,
    "with pressure levels": lambda: coded(U250=60, V250=0, U850=30, V850=0),
    "descending axes": lambda: coded().isel(lat=slice(None, None, -1), lon=slice(None, None, -1)),
    "other order": lambda: coded().transpose("lon", "time", "lat"),
    "hours out of order": lambda: coded().isel(time=np.roll(np.arange(24), 5)),
    "one cell": lambda: coded().isel(lat=[1], lon=[2]),
    "one point": lambda: coded().isel(lat=1, lon=2),
    "one level": lambda: coded().expand_dims("lev", axis=1),
    "original MERRA": original_merra,
    "MERRA subsetter": lambda: with_times(coded(), np.arange(24.0), "hours since 2015-1-1 0"),
    "GrADS times": lambda: with_times(coded(), 735600 + (np.arange(24) + 0.5) / 24, "days since 1-1-1 00:00:0.0"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_cell_that_holds_the_site(tmp_path, form):
    file = save(FORMS[form](), tmp_path / "any name.nc")
    table = site_profile([file], lat=40.4, lon=101.3, technology="wind", hub_height_m=50).table()
    assert table["wind_speed_ms"].to_list() == SECOND_ROW_THIRD_COLUMN
    assert table["time"].to_list() == hourly("2015-01-01", 24)


@pytest.mark.parametrize(
    ("lons", "lon"),
    [((250, 250.625, 251.25), -108.7), ((-110, -109.375, -108.75), 251.3), ((358.75, 359.375, 0), -0.2)],
)
def test_longitudes_may_run_to_360_in_the_file_or_the_site(tmp_path, lons, lon):
    assert hub_speeds(save(coded(lons=lons), tmp_path / "w.nc"), lat=40.5, lon=lon) == SECOND_ROW_THIRD_COLUMN


@pytest.mark.parametrize(("lat", "lon"), [(40.76, 100), (39.74, 100), (40, 101.57), (40, -80)])
def test_a_site_outside_the_grid_is_an_error(tmp_path, lat, lon):
    with pytest.raises(InputError, match=r"outside .* 40 to 40.5°N, 100 to 101.25°E"):
        hub_speeds(save(merra2(), tmp_path / "w.nc"), lat=lat, lon=lon)


def test_every_stream_is_read_and_a_reprocessed_day_wins(tmp_path):
    for day, stream in enumerate((100, 200, 300, 400), start=1):
        save_days(tmp_path / "b", f"2015-01-0{day}", 1, stream, U50M=day, V50M=0)
    save_days(tmp_path / "a", "2015-01-04", 1, 401, U50M=9, V50M=0)
    assert hub_speeds(tmp_path)[::24] == [1, 2, 3, 9]


def test_overlapping_files_fill_each_others_holes(tmp_path):
    save(merra2(hours=48, U50M=[6] * 30 + [np.nan] * 18), tmp_path / "merged.nc")
    save_days(tmp_path, "2015-01-02", 2)
    assert hub_speeds(tmp_path) == [10] * 72


def test_files_with_different_boxes_each_serve_their_own(tmp_path):
    save(merra2(lats=[10], lons=[20], U50M=1, V50M=0), tmp_path / "one.nc")
    save(merra2(), tmp_path / "other.nc")
    assert (hub_speeds(tmp_path, lat=10, lon=20)[0], hub_speeds(tmp_path)[0]) == (1, 10)


@pytest.mark.parametrize("fill", [np.nan, -9999, 1e20])
def test_a_fill_value_is_bridged_and_said(tmp_path, fill):
    speeds = np.arange(24.0)
    speeds[7:9] = fill
    notes = []
    assert hub_speeds(save(merra2(U50M=speeds, V50M=0), tmp_path / "w.nc"), note=notes.append) == list(range(24))
    assert notes == ["Filled 2 hour(s) of 2015-01-01 (UTC) in short gaps in the weather, by interpolation."]


def test_a_longer_run_of_fill_values_names_its_day(tmp_path):
    save(merra2(hours=72, U50M=[6] * 30 + [np.nan] * 3 + [6] * 39), tmp_path / "w.nc")
    with pytest.raises(InputError, match="no wind at 50 m for 2015-01-02 "):
        hub_speeds(tmp_path)


def test_a_variable_that_stops_short_of_its_hours_lacks_the_rest(tmp_path):
    coded().drop_vars("U50M").to_netcdf(tmp_path / "day.nc", unlimited_dims=["time"])
    with netCDF4.Dataset(tmp_path / "day.nc", "a") as file:
        file.createVariable("U50M", "f4", ("time", "lat", "lon"))[:12] = CODED[:12]
    with pytest.raises(InputError, match="no wind at 50 m for 2015-01-01"):
        hub_speeds(tmp_path)


def test_a_missing_day_is_named(tmp_path):
    save_days(tmp_path, "2015-01-01", 3)[1].unlink()
    with pytest.raises(InputError, match="2015-01-02"):
        hub_speeds(tmp_path)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT"])
@pytest.mark.parametrize("kept", [0, 0.02, 0.5, 0.99])
def test_a_truncated_file_is_named(tmp_path, form, kept):
    save_days(tmp_path, "2015-01-01", 1)
    file = save(merra2("2015-01-02"), tmp_path / "cut.nc", format=form, unlimited_dims=["time"])
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    with pytest.raises(InputError, match=r"cut\.nc: cannot be read"):
        hub_speeds(tmp_path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<!DOCTYPE html>", "login form"), (b"\x0e\x03\x13\x01" * 9, "HDF4"), (b"GRIB" * 9, "is GRIB")],
)
def test_another_kind_of_file_is_explained(tmp_path, content, cause):
    (tmp_path / "w.nc4").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        hub_speeds(tmp_path)


def test_days_merged_without_their_time_origins_are_refused(tmp_path):
    save(xr.concat([merra2(), merra2("2015-01-02")], "time"), tmp_path / "w.nc")
    with pytest.raises(InputError, match="several times in one hour"):
        hub_speeds(tmp_path)


def test_unfinished_downloads_and_other_files_are_passed_over(tmp_path):
    save_days(tmp_path / "[2015]", "2015-01-01", 1)
    for name in ("next.nc4.part", ".hidden.nc4", "README.txt", "list.csv"):
        (tmp_path / "[2015]" / name).write_text("a,b\n1,2")
    assert len(hub_speeds(tmp_path / "[2015]")) == len(hub_speeds(tmp_path / "[2015]" / "M*.nc4")) == 24


def era5(time_name):
    """The irradiance is 10 W/m² times the hour that its stamp ends."""
    dataset = merra2(hours=48, lats=(40.25, 40), lons=(100, 100.25), SWGDN=np.arange(48) * 36_000)
    names = {"U10M": "u10", "V10M": "v10", "U50M": "u100", "V50M": "v100", "T2M": "t2m", "SWGDN": "ssrd"}
    dataset = with_times(dataset, 1420070400 + 3600 * np.arange(48), "seconds since 1970-01-01")
    dataset["SWGDN"].attrs["units"] = "J m**-2"
    return dataset.rename(names | {"lat": "latitude", "lon": "longitude", "time": time_name})


def old_era5(folder):
    dataset = era5("time")
    is_final = xr.DataArray(np.arange(48) < 30, dims="time")
    both = xr.concat([dataset.where(is_final), dataset.where(~is_final)], "expver").assign_coords(expver=[1, 5])
    packing = {"dtype": "int16", "_FillValue": -32767}
    encoding = {name: packing | {"scale_factor": 0.01, "add_offset": float(dataset[name].max())} for name in dataset}
    encoding["ssrd"] = packing | {"scale_factor": 360.0}
    return save(both.transpose("time", ...), folder / "old.nc", format="NETCDF3_64BIT", encoding=encoding)


def new_era5(folder):
    dataset = era5("valid_time").assign_coords(number=0, expver=("valid_time", ["0001"] * 48))
    with zipfile.ZipFile(folder / "download.nc", "w") as archive:
        for kind, part in (("instant", dataset.drop_vars("ssrd")), ("accum", dataset[["ssrd"]])):
            archive.write(save(part, folder / "parts" / f"{kind}.nc"), f"data_stream-oper_stepType-{kind}.nc")
    return folder / "download.nc"


@pytest.mark.parametrize("write", [old_era5, new_era5])
def test_era5_irradiance_belongs_to_the_hour_before_its_stamp(tmp_path, write):
    file = write(tmp_path)
    weather = site_profile([file], lat=40, lon=100, technology="solar").weather
    assert weather["time"].to_list() == hourly("2015-01-01", 48)
    assert weather["ghi_w_m2"].to_list() == pytest.approx([*range(10, 480, 10), 240])
    assert weather["temperature_c"].to_list() == pytest.approx([5] * 48, abs=0.01)
    assert hub_speeds(file, hub_height_m=100) == pytest.approx([10] * 48)


@pytest.mark.parametrize(
    ("east", "north", "irradiance", "unit"),
    [
        ("100u", "100v", "avg_sdswrf", "W m**-2"),
        ("u100", "v100", "ssrd", "W m-2"),
        ("100m_u_component_of_wind", "100m_v_component_of_wind", "surface_solar_radiation_downwards", "J m**-2"),
    ],
)
def test_era5_is_read_under_its_other_names_and_as_mean_rates(tmp_path, east, north, irradiance, unit):
    dataset = era5("valid_time")
    dataset["ssrd"] = (dataset["ssrd"] / (3600 if unit.startswith("W") else 1)).assign_attrs(units=unit)
    file = save(dataset.rename(u100=east, v100=north, ssrd=irradiance), tmp_path / "w.nc")
    weather = site_profile([file], lat=40, lon=100, technology="solar").weather
    assert weather["ghi_w_m2"][:3].to_list() == pytest.approx([10, 20, 30])
    assert hub_speeds(file, hub_height_m=100) == pytest.approx([10] * 48)


def test_forecasts_and_steps_are_explained(tmp_path):
    dataset = era5("time")[["ssrd"]].expand_dims(step=2, axis=1)
    dataset["valid_time"] = (("time", "step"), np.arange(96).reshape(48, 2), {"units": "hours since 2015-01-01"})
    with pytest.raises(InputError, match="forecasts and steps"):
        site_profile([save(dataset, tmp_path / "w.nc")], lat=40, lon=100, technology="solar")


@pytest.mark.parametrize(
    ("dataset", "product"),
    [
        (merra2(), "MERRA-2"),
        (original_merra(), "MERRA"),
        (era5("time"), "ERA5"),
        (merra2()[["U50M"]].rename(U50M="wind_speed_80m"), "NetCDF"),
    ],
)
def test_a_product_is_named_only_by_its_own_variables(tmp_path, dataset, product):
    assert describe(save(dataset, tmp_path / "w.nc")).product == product


def test_a_days_running_total_is_not_taken_for_hourly_sums(tmp_path):
    dataset = era5("time")
    dataset["ssrd"][:] = np.roll(np.tile(np.arange(24).clip(0, 10), 2), 1)[:, None, None] * 3e5
    with pytest.raises(InputError, match="ERA5-Land"):
        site_profile([save(dataset, tmp_path / "land.nc")], lat=40, lon=100, technology="solar")


def test_a_morning_that_levels_off_at_noon_is_no_running_total(tmp_path):
    dataset = era5("time")[["ssrd"]].isel(time=slice(2, 6))
    dataset["ssrd"][:] = np.array([500, 700, 800, 800.5])[:, None, None] * 3600
    weather = site_profile([save(dataset, tmp_path / "w.nc")], lat=40, lon=100, technology="solar").weather
    assert weather["ghi_w_m2"].to_list() == [500, 700, 800, 800.5]


def test_real_granules_agree_with_xarray(shared_data):
    folder = shared_data / "merra2" / "opendap"
    expected = []
    for file in sorted(folder.glob("*slv*")):
        with xr.open_dataset(file) as day:
            cell = day.sel(lat=41.5, lon=-106.25)
            expected += np.hypot(cell.U50M, cell.V50M).to_numpy().tolist()
    assert hub_speeds(folder, lat=41.6, lon=-106.1) == pytest.approx(expected, abs=1e-4)


def test_real_subsetter_files_need_no_temperature(shared_data):
    notes = []
    files = [shared_data / "merra2" / "subsetter"]
    table = site_profile(files, note=notes.append, lat=55.6, lon=12.4, technology="solar").table()
    assert table["time"].to_list() == hourly("2020-01-01", 72)
    assert table["time"][table["capacity_factor"].arg_max()].hour == 11
    assert notes == ["The weather has no temperature for PV, so mild air is assumed."]
