"""`cosf fetch`, against a loopback mock. Nothing here meets a live server."""

from datetime import date

import numpy as np
import pytest
import requests
import shapely
from typer.testing import CliRunner

from cos_etl.fetch import download
from cosf.cli.app import app
from tests.support.earthdata import TOKEN, Earthdata
from tests.support.geography import save_layer, save_raster, zipped
from tests.support.weather import WIND_SITE, Study

GPW = "/gpw-v4-population-count-rev11/gpw-v4-population-count-rev11_2015_2pt5_min_tif.zip"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("EARTHDATA_TOKEN", TOKEN)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(download, "PAUSES_S", (0, 0, 0))
    with Earthdata(tmp_path / "server") as running:
        yield running
        running.shutdown()


def study(folder, server, zone="UTC", end="2015-01-03", more="", **tables):
    toml = f"""
        time = {{ zone = "{zone}", start = 2015-01-01, end = {end} }}
        {more}
        [weather]
        files = ["merra2"]
        [weather.fetch]
        country = "CHN"
        catalog_url = "{server.url}"
        population_url = "{server.url}"
        boundaries_url = "{server.url}"
    """
    return Study(folder, toml, **(tables or {"sites": WIND_SITE}))


def fetch(case, *arguments):
    return CliRunner().invoke(app, ["fetch", str(case.folder), *arguments])


def weather_names(case):
    return sorted(file.name[:35] for file in (case.folder / "merra2").glob("*.nc4"))


def test_only_the_box_days_and_variables_are_fetched_and_only_once(tmp_path, server):
    case = study(tmp_path, server, "+08:00", sites=f"{WIND_SITE}\nother,A,wind,5,41,102")
    assert fetch(case).exit_code == 0
    assert weather_names(case) == [
        "MERRA2_400.tavg1_2d_slv_Nx.20141231",
        "MERRA2_400.tavg1_2d_slv_Nx.20150101",
        "MERRA2_401.tavg1_2d_slv_Nx.20150102",
    ]
    fields = [f"/{name}[0:23][260:262][448:451]" for name in ("DISPH", "PS", "T2M", "U10M", "U50M", "V10M", "V50M")]
    assert server.downloads()[0].partition("dap4.ce=")[2].split(";") == [
        *fields,
        "/time",
        "/lat[260:262]",
        "/lon[448:451]",
    ]
    assert case.run().value("SELECT count(*) FROM core.renewables WHERE available_mw > 0") == 48
    assert case.notes == []
    server.requests.clear()
    assert (fetch(case).exit_code, server.requests) == (0, [])


def test_a_new_site_outside_the_box_is_fetched_beside_the_old_files(tmp_path, server):
    fetch(study(tmp_path, server))
    case = study(tmp_path, server, sites=f"{WIND_SITE}\npv,A,solar,5,38,99")
    assert fetch(case).exit_code == 0
    assert len(weather_names(case)) == 6
    assert case.run().value("SELECT count(DISTINCT technology) FROM core.renewables WHERE available_mw > 0") == 2


def test_days_that_are_not_published_are_named(tmp_path, server):
    server.last_day = date(2015, 1, 1)
    result = fetch(study(tmp_path, server, end="2015-01-05"))
    assert result.exit_code == 0
    assert "not published for 2015-01-02 to 2015-01-04" in result.stderr


def test_one_missing_day_spares_the_others(tmp_path, server):
    server.faults = [404]
    case = study(tmp_path, server, end="2015-01-13")
    result = fetch(case)
    assert (result.exit_code, len(weather_names(case))) == (1, 11)
    assert "status 404" in result.stderr


def test_a_day_with_no_opendap_link_is_a_failure_and_is_not_called_unpublished(tmp_path, server):
    server.unlinked_days = {date(2015, 1, 1)}
    case = study(tmp_path, server)
    result = fetch(case)
    assert (result.exit_code, len(weather_names(case))) == (1, 1)
    assert "is published for 2015-01-01, but" in result.stderr
    assert "not published" not in result.stderr


@pytest.mark.parametrize(
    ("status", "chunks"),
    [
        (403, ['{"resolution_url": "SERVER/approve_app?id=a&region=b"}']),
        (403, ['{"error": "EULA", "resolu', 'tion_url": "SERVER\\/approve_app?id=a\\u0026region=b"}']),
        (401, ["<p>{&quot;resolution_url&quot;:&quot;SERVER/approve_app?id=a&amp;region=b&quot;}</p>"]),
    ],
    ids=["json", "json in chunks", "quoted in a page"],
)
def test_a_refusal_passes_on_what_to_approve(tmp_path, server, status, chunks):
    server.refusal = status, [chunk.replace("SERVER", server.url) for chunk in chunks]
    result = fetch(study(tmp_path, server))
    assert result.exit_code == 2
    assert f"approve it at {server.url}/approve_app?id=a&region=b " in result.stderr


def test_passing_faults_are_retried(tmp_path, server):
    server.faults = [503, "cut", "page"]
    case = study(tmp_path, server, end="2015-01-02")
    assert (fetch(case).exit_code, len(server.downloads())) == (0, 4)
    assert len(case.run().column("available_mw")) == 24


def test_a_lasting_fault_leaves_no_file_and_the_next_run_goes_on(tmp_path, server):
    fetch(study(tmp_path, server, end="2015-01-02"))
    server.faults = ["cut"] * 4
    case = study(tmp_path, server)
    failed = fetch(case)
    assert (failed.exit_code, len(weather_names(case))) == (1, 1)
    assert "run again" in failed.stderr
    server.requests.clear()
    assert (fetch(case).exit_code, len(server.downloads()), len(weather_names(case))) == (0, 1, 2)


@pytest.mark.parametrize("is_changed", [False, True])
def test_a_cut_download_resumes_unless_the_file_has_changed(tmp_path, server, is_changed):
    body = np.random.default_rng(0).bytes(2**19)
    server.files["/gadm"], server.faults = body, ["cut", 404]
    with pytest.raises(download.DownloadError, match="404"):
        download.download(f"{server.url}/gadm", tmp_path / "file", lambda path: True)
    assert not (tmp_path / "file").exists()
    server.files["/gadm"] = body[::-1] if is_changed else body
    download.download(f"{server.url}/gadm", tmp_path / "file", lambda path: True)
    assert server.requests[-1][1]["Range"] == f"bytes={2**18}-"
    assert (tmp_path / "file").read_bytes() == server.files["/gadm"]


def test_maps_are_fetched_first_and_the_token_goes_only_where_it_is_needed(tmp_path, server):
    city = [({"GID_2": "CHN.1.1_1", "NAME_2": "Town"}, shapely.box(100, 40, 100.5, 40.2))]
    server.files["/gadm41_CHN.gpkg"] = save_layer(tmp_path / "g.gpkg", city).read_bytes()
    server.files[GPW] = zipped(
        tmp_path / "p.zip", save_raster(tmp_path / "p.tif", np.ones((2, 2)), 100, 41, 1)
    ).read_bytes()
    geography = 'geography = { boundaries = "maps/gadm.gpkg", population = "maps/gpw.tif" }'
    case = study(
        tmp_path, server, more=geography, cities="city,zone,heat_capacity_mw,full_load_temperature_c\nTown,A,9,0"
    )
    result = fetch(case)
    assert server.downloads()[0].endswith("ce=/T2M[0:23][260:260][448:449];/time;/lat[260:260];/lon[448:449]")
    assert case.run().column("heat_load_mw", "core.city_hours") == [9] * 48
    assert {path[:7] for path, headers in server.requests if "Authorization" in headers} == {"/collec", "/gpw-v4"}
    assert TOKEN not in result.output
    assert not any(TOKEN.encode() in file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())


@pytest.mark.parametrize(
    ("token", "message"), [("", "set EARTHDATA"), ("two\nlines", "set EARTHDATA"), ("stale", "expired")]
)
def test_a_bad_token_is_explained_and_not_shown(tmp_path, server, monkeypatch, token, message):
    monkeypatch.setenv("EARTHDATA_TOKEN", token)
    result = fetch(study(tmp_path, server))
    assert result.exit_code == 2
    assert message in result.stderr
    assert "stale" not in result.output
    assert "lines" not in result.output


@pytest.mark.parametrize(
    ("url", "is_sent"),
    [
        ("https://opendap.earthdata.nasa.gov/", True),
        ("http://opendap.earthdata.nasa.gov/", False),
        ("https://nasa.gov.invalid/", False),
    ],
)
def test_the_token_is_only_for_nasa_over_https(url, is_sent):
    """The request is built, and never sent."""
    request = requests.Request("GET", url, auth=download.Token("secret")).prepare()
    assert ("Authorization" in request.headers) == is_sent


def test_a_refusal_is_not_blamed_on_a_token_that_was_not_sent(tmp_path, server):
    server.faults = [403]
    with pytest.raises(download.DownloadError, match="status 403"):
        download.download(f"{server.url}/gadm", tmp_path / "file", lambda path: True)


def test_a_case_without_a_folder_is_told_to_name_one(tmp_path, server):
    result = fetch(study(tmp_path, server), "--set", "weather.files=[]")
    assert result.exit_code == 2
    assert "must name a folder" in result.stderr
