"""Population weights by area overlap."""

import numpy as np
import pytest
import shapely
import xarray as xr

from cos_etl.errors import InputError
from cos_etl.geography.boundaries import Boundaries
from cos_etl.geography.overlap import people_by_cell
from cos_etl.geography.raster import read_pixels
from cos_etl.schema.weather_settings import Geography
from cos_etl.weather.layouts import Lattice
from tests.support.geography import save_layer, save_raster, zipped
from tests.support.weather import Study, merra2, save

MERRA2 = Lattice(0, 0, 0.5, 0.625)
# Quarter degrees from 40.25°N, 100°E. Cells meet at 100.3125°E, a quarter of the way through the second column.
PEOPLE = np.array([[100, 400, 0], [np.nan, 800, 200]])
WHOLE = shapely.box(100, 39.75, 100.75, 40.25)
LATS = np.array([40.125, 39.875])
PIXEL_KM2 = 27.7987**2 * np.cos(np.radians(LATS))[:, None]


def raster(folder, name, values=PEOPLE, west=100):
    return save_raster(folder / name, values, west, 40.25, 0.25)


def netcdf(folder):
    layers = np.full((20, 2, 3), 7.0)
    layers[3] = PEOPLE / PIXEL_KM2
    name = "Population Density, v4.11 (2000, 2005, 2010, 2015, 2020): 15 arc-minutes"
    axes = {"raster": np.arange(1, 21), "latitude": LATS, "longitude": [100.125, 100.375, 100.625]}
    return save(xr.Dataset({name: (tuple(axes), layers)}, axes), folder / "gpw.nc")


FORMS = {
    "GeoTIFF of counts": lambda folder: raster(folder, "gpw_count.tif"),
    "GeoTIFF of density": lambda folder: raster(folder, "gpw_density.tif", PEOPLE / PIXEL_KM2),
    "ASCII grid": lambda folder: raster(folder, "gpw_count.asc"),
    "NetCDF": netcdf,
    "zipped NetCDF": lambda folder: zipped(folder / "gpw.zip", netcdf(folder)),
    "zipped tiles": lambda folder: zipped(
        folder / "gpw.zip",
        raster(folder, "1.asc", PEOPLE[:, :1]),
        raster(folder, "2.asc", PEOPLE[:, 1:], 100.25),
        raster(folder, "3.asc", PEOPLE, -50),
    ),
}


def people(file, city):
    return [count for *_, count in people_by_cell(city, MERRA2, read_pixels(file, Geography(), 2015, city.bounds))]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_shares_its_pixels_among_the_cells(tmp_path, form):
    assert people(FORMS[form](tmp_path), WHOLE) == pytest.approx([100 + 300, 900 + 200], rel=1e-4)


def test_a_boundary_cuts_pixels(tmp_path):
    triangle = shapely.Polygon([(100.25, 39.75), (100.5, 39.75), (100.5, 40)])
    assert people(raster(tmp_path, "count.tif"), triangle) == pytest.approx([800 / 32, 800 * 15 / 32])


def study(folder, city, geography='population = "../count.tif"'):
    save(merra2(T2M=273.15 + np.array([[[0, 15, 30], [30, 30, 30]]])), folder / "w.nc")
    raster(folder, "count.tif")
    save_layer(folder / "gadm.gpkg", [({"GID_2": "X.1.1_1", "NAME_2": "Tówn"}, city)])
    toml = f"""
        time = {{ start = 2015-01-01, end = 2015-01-02 }}
        weather.files = ["../w.nc"]
        [geography]
        boundaries = "../gadm.gpkg"
        {geography}
    """
    return Study(folder, toml, cities="city,zone,heat_capacity_mw,full_load_temperature_c\nTown,A,100,-10")


@pytest.mark.parametrize(
    ("city", "geography", "expected_c"),
    [
        (WHOLE, 'population = "../count.tif"', 11),
        (WHOLE, "", 15 * 7 / 12),
        (shapely.box(100.4, 40.01, 100.41, 40.02), 'population = "../count.tif"', 15),
    ],
    ids=["by people", "by area", "smaller than a pixel"],
)
def test_a_citys_temperature_is_weighted(tmp_path, city, geography, expected_c):
    temperatures = study(tmp_path, city, geography).run().column("temperature_c", "core.city_hours")
    assert temperatures == pytest.approx([expected_c] * 24, abs=1e-3)


@pytest.mark.parametrize(
    ("city", "geography", "message"),
    [
        (shapely.box(100.6, 40.1, 100.7, 40.2), 'population = "../count.tif"', "no people within the city 'Town'"),
        (shapely.box(99, 40, 100, 40.2), "", "the city 'Town' .* is outside the weather"),
        (WHOLE, 'population = "../absent.tif"', "absent.tif: does not exist"),
        (WHOLE, 'population = "case.toml"', "cannot be read as a population raster"),
    ],
)
def test_a_city_without_people_or_weather_is_an_error(tmp_path, city, geography, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, city, geography).run()


def test_the_real_raster_gives_xian_its_millions_on_any_grid(shared_data):
    city = Boundaries(shared_data / "nwcg" / "prefectures.geojson", Geography()).shape("Xian")
    pixels = read_pixels(next((shared_data / "gpw").glob("*.tif")), Geography(), 2020, city.bounds)
    totals = [sum(row[2] for row in people_by_cell(city, cells, pixels)) for cells in (MERRA2, Lattice(0, 0, 0.1, 0.1))]
    # The 2010 census counted 8.5 million.
    assert 7e6 < totals[0] < 12e6
    assert totals[1] == pytest.approx(totals[0])
