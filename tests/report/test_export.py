"""`cosf export`: each format is read back by another library than the one that wrote it."""

import csv
import zipfile
from datetime import datetime

import fastexcel
import netCDF4
import numpy as np
import polars as pl
import pytest
import xarray as xr
from polars.testing import assert_frame_equal

from cos_report.export import to_xlsx
from cosf import open_results
from tests.support.small_grid import cosf, query
from tests.support.windy_grid import CITY, DAYS, NORTH, SOUTH

FORMATS = ["csv", "parquet", "xlsx", "nc"]


def export(out, source, file, *options, exit_code=0):
    return cosf("export", source, file, *options, "--out", out, exit_code=exit_code)


def read_csv(file):
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("ending", FORMATS)
def test_views_with_no_rows_or_nested_values_can_be_written_and_netcdf_finds_keys_for_all(windy, tmp_path, ending):
    every_view = [view for (view,) in query(windy, "SHOW TABLES")]
    for view in every_view if ending == "nc" else ["audit_findings", "provenance", "summary"]:
        ((rows,),) = query(windy, f"SELECT count(*) FROM {view} WHERE scenario = 'shorter'")
        result = export(windy, view, tmp_path / f"{view}.{ending}", "--scenario", "shorter")
        assert result.stdout.startswith(f"Wrote {rows:,} row")


def test_csv_keeps_text_exactly_and_warns_of_what_a_spreadsheet_would_run(windy, tmp_path):
    result = export(windy, "zone_hourly", tmp_path / "a.csv", "--scenario", "base")
    rows = read_csv(tmp_path / "a.csv")
    assert {row["zone"] for row in rows} == {NORTH, SOUTH}
    assert rows[0]["time"] == "2015-02-01 00:00:00"
    assert sum(float(row["curtailed_wind_mw"]) for row in rows) == pytest.approx(720 * DAYS)
    assert "weather_is_generated" not in rows[0]
    assert "formula" in result.stderr
    assert "formula" not in export(windy, "SELECT -1 AS figure", tmp_path / "b.csv").stderr


def test_parquet_holds_the_view_as_it_is(windy, tmp_path):
    export(windy, "unit_hourly", tmp_path / "a.parquet")
    assert_frame_equal(pl.read_parquet(tmp_path / "a.parquet"), open_results(windy).view("unit_hourly"))


def test_a_workbook_has_text_and_no_formulas_and_overflows_into_further_sheets(windy, tmp_path, monkeypatch):
    monkeypatch.setattr(to_xlsx, "SHEET_ROWS", 24)
    result = export(windy, "city_hourly", tmp_path / "a.xlsx", "--scenario", "shorter")
    book = fastexcel.read_excel(tmp_path / "a.xlsx")
    assert book.sheet_names == ["city_hourly", "city_hourly 2", "about"]
    assert "city_hourly 2" in result.stderr
    second = book.load_sheet(1).to_polars()
    assert len(second) == 24
    assert second.select("time", "city", "zone", "heat_load_mw").row(0) == (datetime(2015, 2, 2), CITY, SOUTH, 20)
    assert ("heat_load_mw", "Heat load, MW.") in book.load_sheet("about").to_polars().rows()
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


def test_netcdf_has_the_keys_as_dimensions_and_gaps_as_nan(windy, tmp_path):
    export(windy, "zone_hourly", tmp_path / "zones.nc")
    with xr.open_dataset(tmp_path / "zones.nc") as zones:
        curtailed = zones["curtailed_wind_mw"]
        assert (curtailed.dims, curtailed.attrs["units"]) == (("scenario", "time", "zone"), "MW")
        at_six = curtailed.sel(time="2015-02-10T06:00", zone=NORTH, scenario=["base", "wider", "windier", "shorter"])
        np.testing.assert_allclose(at_six, [60, 30, 210, np.nan])
        assert zones.attrs["time_zone"] == "UTC+08:00"
    export(windy, "unit_hourly", tmp_path / "units.nc", "--scenario", "base")
    with xr.open_dataset(tmp_path / "units.nc") as units:
        assert units["zone"].sel(scenario="base", unit="chp").item() == SOUTH


def test_netcdf_takes_a_query_with_no_keys_and_odd_columns(windy, tmp_path):
    export(windy, "SELECT n / 2, [0] AS x, n::DECIMAL AS x, n AS row FROM range(3) AS t(n)", tmp_path / "a.nc")
    with netCDF4.Dataset(tmp_path / "a.nc") as file:
        assert list(file.dimensions) == ["row_"]
        assert "row" in file.variables
        assert [list(file[name][:]) for name in ("n_2", "x", "x_1")] == [[0, 0.5, 1], ["[0]"] * 3, [0, 1, 2]]


def test_generated_weather_is_labelled_in_every_format(generated, tmp_path):
    for ending in FORMATS:
        result = export(generated, "SELECT sum(wind_mw) AS wind_mwh FROM zone_hourly", tmp_path / f"a.{ending}")
        assert "Generated weather" in result.stderr
    assert read_csv(tmp_path / "a.csv")[0]["weather_is_generated"] == "true"
    assert "generated" in pl.read_parquet_metadata(tmp_path / "a.parquet")["weather_source"]
    about = dict(fastexcel.read_excel(tmp_path / "a.xlsx").load_sheet("about").to_polars().rows())
    assert "generated" in about["weather_source"]
    with netCDF4.Dataset(tmp_path / "a.nc") as file:
        assert "generated" in file.weather_source


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["zone_hourli", "kept.csv"], "did you mean 'zone_hourly'"),
        (["summary", "kept.txt"], "must end in one of .csv, .parquet, .xlsx, .nc"),
        (["summary", "kept.csv", "--scenario", "wide"], "did you mean 'wider'"),
        (["SELECT 1", "kept.csv", "--scenario", "base"], "no column `scenario`"),
        (["SELECT nothing FROM summary", "kept.csv"], "nothing"),
        (["SELECT zone::INT FROM zone_hourly", "kept.csv"], "Conversion Error"),
        (["SELECT repeat('x', 40000)", "kept.xlsx"], "32,767 characters"),
    ],
)
def test_bad_input_leaves_the_earlier_file_as_it_was(windy, tmp_path, arguments, message):
    source, name, *options = arguments
    (tmp_path / name).write_text("earlier")
    assert message in export(windy, source, tmp_path / name, *options, exit_code=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_table_of_the_case_is_never_overwritten(windy):
    table = windy.parent / "case" / "units.csv"
    before = table.read_bytes()
    assert "is an input of the case" in export(windy, "units", table, exit_code=2).stderr
    assert table.read_bytes() == before
