"""`cosf ui` as it really runs: the web server in a browser, and the daemon watching a weather folder."""

import os
import shutil
import signal
import time
from contextlib import suppress
from datetime import datetime

import dagster as dg
import polars as pl
import psutil
import pytest
import requests

from cos_dagster.definitions import build_definitions
from cos_dagster.instance import PROCESS_TAG, open_instance
from cos_dagster.resources import Deployment
from cos_sql.store.folder import write_atomically
from cos_sql.store.reader import published
from cos_studies.pipeline.request import Request
from tests.support.cases import write_case
from tests.support.processes import PATIENCE_S, free_port, hear_ctrl_c, started, survivors, until
from tests.support.small_grid import hourly, publish_directly, query, settled

MAY, JUNE, JULY = datetime(2015, 5, 30), datetime(2015, 6, 1), datetime(2015, 7, 1)
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def weather_case(folder, end=""):
    write_case(
        folder,
        f"""
        [time]
        start = {MAY.isoformat()}
        {end}
        [weather]
        files = ["weather"]
        """,
        zones="zone,flat_load_mw\nplain,100",
        units="unit,zone,max_mw,cost_per_mwh\ncoal,plain,150,20",
        sites="site,zone,technology,capacity_mw,lat,lon\nhill,plain,wind,80,40,98",
    )
    drop_weather(folder, MAY, JUNE)
    return folder


def drop_weather(case, start, end):
    (case / "weather").mkdir(exist_ok=True)
    rows = [{"time": at, "lat": 40, "lon": 98, "wind_80m_ms": 4 + at.hour / 3} for at in hourly(start, end)]
    pl.DataFrame(rows).write_csv(case / "weather" / f"{start:%Y-%m-%d}.csv", datetime_format="%Y-%m-%d %H:%M")
    settled(case)


def test_a_month_is_materialized_in_the_browser_and_the_next_is_solved_when_its_weather_arrives(tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium")
    case, out, port = weather_case(tmp_path / "case", f"end = {JULY.isoformat()}"), tmp_path / "out [a]", free_port()
    url = f"http://127.0.0.1:{port}"

    def is_up():
        assert server.poll() is None, (tmp_path / "log").read_text()
        with suppress(requests.ConnectionError):
            return requests.get(f"{url}/server_info", timeout=PATIENCE_S).ok

    def months():
        time.sleep(0.5)
        return [month for record in published(out) for month in record.months]

    arguments = ("ui", case, "--port", port, "--workers", 1, "--out", out)
    environment = {**os.environ, "COSF_POLL_SECONDS": "5", "DAGSTER_DISABLE_TELEMETRY": "uploads only"}
    with started("cosf", *arguments, log=tmp_path / "log", env=environment, preexec_fn=hear_ctrl_c) as server:
        until(is_up, "the web server")
        assert '"telemetryEnabled": false' in requests.get(url, timeout=PATIENCE_S).text
        with (
            playwright.sync_playwright() as driver,
            driver.chromium.launch(executable_path=chromium, args=QUIET_BROWSER) as browser,
        ):
            page = browser.new_page(viewport={"width": 1500, "height": 1000})
            page.set_default_timeout(PATIENCE_S * 1000)
            page.goto(f"{url}/assets/solve/months?view=partitions")
            for key in ("2015-05", "base"):
                page.get_by_text(key, exact=True).first.click()
            page.get_by_role("button", name="Materialize").first.click()
            page.get_by_role("button", name="Confirm").click()  # that nothing upstream has been materialized
            page.get_by_role("dialog").get_by_role("button", name="Launch").click()
            page.get_by_role("button", name="Cancel").wait_for(state="hidden")
        assert until(months, "May to be published") == ["2015-05"]
        assert query(out, "SELECT hours FROM summary") == [(48,)]

        drop_weather(case, JUNE, JULY)
        until(lambda: months() == ["2015-05", "2015-06"], "June to be published")
        until(lambda: query(out, "SELECT hours, audit_violations FROM summary") == [(768, 0)], "results.duckdb")

        members = server.children(recursive=True)
        listening = {each.laddr.ip for member in members for each in connections(member) if each.status == "LISTEN"}
        assert listening == {"127.0.0.1"}
        server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE_S) == 0
        assert survivors(members) == []
    with open_instance(Deployment(str(case), out).folder) as instance:
        assert not instance.telemetry_enabled


def test_a_storage_that_the_user_sets_is_the_one_used(tmp_path):
    folder = Deployment("nwcg-2015", tmp_path / "out [a]").folder
    write_atomically(folder.dagster_home / "dagster.yaml", f"storage: {{sqlite: {{base_dir: '{tmp_path / 'own'}'}}}}")
    with open_instance(folder):
        assert list((tmp_path / "own").rglob("index.db"))


def connections(process):
    with suppress(psutil.NoSuchProcess):
        return process.net_connections("tcp")
    return []


def tick(deployment, cursor=None):
    definitions = build_definitions(deployment)
    with open_instance(deployment.folder) as instance:
        context = dg.build_sensor_context(instance, cursor, definitions=definitions)
        return definitions.resolve_sensor_def("inputs_changed").evaluate_tick(context)


def test_the_sensor_starts_an_open_ended_case_and_waits_for_whole_months_and_whole_files(tmp_path):
    case = weather_case(tmp_path / "case")
    deployment = Deployment(str(case), tmp_path / "out", poll_s=30)
    assert len(tick(deployment).run_requests) == 1

    drop_weather(case, JUNE, datetime(2015, 6, 20))
    publish_directly(Request(case), deployment.out)
    assert "2015-06 lacks" in tick(deployment).skip_message

    drop_weather(case, datetime(2015, 6, 20), JULY)
    (case / "weather" / "2015-06-20.csv").touch()
    assert "2015-06-20.csv, which is still being written" in tick(deployment).skip_message
    settled(case)
    (request,) = tick(deployment).run_requests

    with open_instance(deployment.folder) as instance:
        job = build_definitions(deployment).resolve_job_def("refresh")
        tags = {**request.tags, PROCESS_TAG: "gone 1 0"}
        instance.create_run_for_job(job, status=dg.DagsterRunStatus.STARTED, tags=tags)
        assert len(tick(deployment).run_requests) == 1, "a killed refresh is taken up again"
        instance.report_run_failed(instance.create_run_for_job(job, tags=request.tags))
    assert "has tried these same inputs" in tick(deployment).skip_message


def test_the_sensor_leaves_a_closed_case_alone_until_a_file_changes(tmp_path):
    case = weather_case(tmp_path / "case", f"end = {JULY.isoformat()}")
    deployment = Deployment(str(case), tmp_path / "out")
    first = tick(deployment)
    assert "Nothing is published yet" in first.skip_message
    drop_weather(case, JUNE, JULY)
    assert len(tick(deployment, first.cursor).run_requests) == 1
    (case / "units.csv").write_text("unit,zone,max_mw\ncoal,plane,150")
    settled(case)
    assert "units.csv, row 2" in tick(deployment, first.cursor).skip_message


@pytest.mark.parametrize(("setting", "runs"), [("", 0), ("[weather.fetch]\nmonthly = true", 1)])
def test_the_schedule_fetches_only_where_the_case_asks(tmp_path, setting, runs):
    definitions = build_definitions(Deployment(str(weather_case(tmp_path, setting)), tmp_path / "out"))
    result = definitions.resolve_schedule_def("monthly_fetch").evaluate_tick(dg.build_schedule_context())
    assert len(result.run_requests) == runs
