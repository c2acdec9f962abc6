"""`cosf fetch` for ERA5, against a loopback mock. Nothing here meets a live server."""

import time
from types import SimpleNamespace

import pytest
from ecmwf.datastores import processing
from typer.testing import CliRunner

from cos_etl.fetch import download
from cosf.cli.app import app
from tests.support.climate_store import KEY, VARIABLES, ClimateStore, era5_zip
from tests.support.weather import WIND_SITE, Study, merra2, save

SITES = f"{WIND_SITE}\npv,A,solar,5,40.6,100.3"
ERA5 = ("--set", "weather.fetch.product=era5")


@pytest.fixture
def store(tmp_path, monkeypatch):
    with ClimateStore(tmp_path / "server") as running:
        for name, value in {"URL": f"{running.url}/api", "KEY": KEY, "RC_FILE": str(tmp_path / "none")}.items():
            monkeypatch.setenv(f"ECMWF_DATASTORES_{name}", value)
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr(download, "PAUSES_S", (0, 0, 0))
        monkeypatch.setattr(processing, "time", SimpleNamespace(sleep=lambda seconds: time.sleep(0)))
        yield running
        running.shutdown()


def study(folder, store, end="2015-02-02", zone="UTC"):
    toml = f"""
        time = {{ zone = "{zone}", start = 2015-01-30, end = {end} }}
        weather = {{ files = ["weather"], fetch.catalog_url = "{store.url}" }}
    """
    return Study(folder, toml, sites=SITES)


def fetch(case, *arguments):
    return CliRunner().invoke(app, ["fetch", str(case.folder), *arguments])


def own_files(case, days):
    request = {"year": ["2015"], "month": ["01"], "day": days, "time": [f"{hour:02}:00" for hour in range(24)]}
    era5_zip(request | {"area": [41, 99, 39, 101], "variable": list(VARIABLES)}, case.folder / "weather" / "own.zip")


def test_each_month_is_asked_for_once_and_the_case_runs_on_it(tmp_path, store):
    case = study(tmp_path, store)
    assert fetch(case, *ERA5).exit_code == 0
    assert [(job["month"], job["day"]) for job in store.jobs] == [(["01"], ["30", "31"]), (["02"], ["01", "02"])]
    assert store.jobs[0]["area"] == [40.75, 100, 40, 100.5]
    assert set(store.jobs[0]["variable"]) == set(VARIABLES) - {"skin_temperature"}
    assert case.run().value("SELECT count(*) FROM raw.weather WHERE ghi_w_m2 = 200") == 72
    assert case.value("SELECT weather_source FROM core.weather_summary") == "ERA5"
    assert (fetch(case, *ERA5).exit_code, len(store.jobs), store.keyed_downloads) == (0, 2, 0)


def test_a_complete_case_gets_nothing_and_needs_no_key(tmp_path, store, monkeypatch):
    monkeypatch.delenv("ECMWF_DATASTORES_KEY")
    case = study(tmp_path, store, "2015-02-01", "+08:00")
    own_files(case, ["30", "31"])
    result = fetch(case)
    assert (result.exit_code, [file.name for file in (case.folder / "weather").iterdir()]) == (0, ["own.zip"])


def test_a_case_goes_on_in_its_own_product_and_refuses_another(tmp_path, store):
    case = study(tmp_path, store)
    own_files(case, ["30", "31"])
    refused = fetch(case, "--set", "weather.fetch.product=merra2")
    assert refused.exit_code == 2
    assert "MERRA-2 would be blended" in refused.stderr
    assert (fetch(case).exit_code, [job["month"] for job in store.jobs]) == (0, [["02"]])


def test_a_run_on_two_products_says_so(tmp_path, store):
    case = study(tmp_path, store, "2015-02-01")
    own_files(case, ["30", "31"])
    save(merra2("2015-01-30", 48), case.folder / "weather" / "other.nc4")
    assert any("blends ERA5 and MERRA-2" in note for note in case.run().notes)


def test_a_failed_month_spares_the_next_and_late_days_are_named(tmp_path, store):
    store.failing_month, store.end = "01", "2015-02-02T00:00:00Z"
    case = study(tmp_path, store)
    result = fetch(case, *ERA5)
    assert result.exit_code == 1
    assert "ERA5 for 2015-01: " in result.stderr
    assert "MARS returned no data" in result.stderr
    assert "not published for 2015-02-02" in result.stderr
    assert [file.name[:22] for file in (case.folder / "weather").glob("*.zip")] == ["ERA5_20150201-20150201"]


@pytest.mark.parametrize(("rejected", "kept"), [("01", "ERA5_201502"), ("02", "ERA5_201501")])
def test_a_request_that_is_turned_away_spares_the_other_months(tmp_path, store, rejected, kept):
    store.rejections = {rejected: 400}
    case = study(tmp_path, store)
    result = fetch(case, *ERA5)
    assert result.exit_code == 1
    assert f"ERA5 for 2015-{rejected}: " in result.stderr
    assert [file.name[:11] for file in (case.folder / "weather").glob("*.zip")] == [kept]


def test_a_store_that_is_down_is_not_asked_for_every_month(tmp_path, store):
    store.rejections = {f"{month:02}": 503 for month in range(1, 13)}
    result = fetch(study(tmp_path, store, "2015-12-01"), *ERA5)
    assert (result.exit_code, result.stderr.count("status 503")) == (1, download.MOST_GIVEN_UP)


@pytest.mark.parametrize(
    ("key", "message"), [("", "set ECMWF_DATASTORES_KEY"), ("stale", "Authentication failed"), (KEY, "/terms")]
)
def test_a_refusal_says_what_to_do_and_hides_the_key(tmp_path, store, monkeypatch, key, message):
    monkeypatch.setenv("ECMWF_DATASTORES_KEY", key)
    store.has_licence = False
    result = fetch(study(tmp_path, store), *ERA5)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not key or key not in result.output
