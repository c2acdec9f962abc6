"""What Dagster records of a run from the command line, from Python, and from a job."""

import subprocess
import sys
from datetime import datetime

import dagster as dg
import pytest

import cosf as api
from cos_dagster.definitions import build_definitions
from cos_dagster.instance import open_instance
from cos_dagster.resources import Deployment
from cos_solver.schedule import concatenated
from cos_sql.store.folder import OutFolder
from cos_studies.pipeline import scenario as scenario_module
from tests.support.small_grid import cosf, query, small_grid

ONE_DAY = datetime(2015, 5, 30)
FINDINGS = {"audit": (True, "ERROR"), "near_statistics": (False, "WARN"), "no_shortfall": (True, "WARN")}


def metadata(instance, key, partition="base"):
    found = instance.fetch_materializations(dg.AssetRecordsFilter(dg.AssetKey.from_user_string(key), [partition]), 1)
    return {name: entry.value for name, entry in found.records[0].asset_materialization.metadata.items()}


def checks(instance):
    run = instance.get_runs(limit=1)[0]
    events = instance.all_logs(run.run_id, of_type=dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    found = [event.dagster_event.event_specific_data for event in events]
    (published,) = instance.fetch_materializations(dg.AssetKey("results"), 1).records
    assert {check.target_materialization_data.storage_id for check in found} == {published.storage_id}
    return {check.check_name: (check.passed, check.severity.value) for check in found}


def test_the_command_quietly_records_one_run_with_every_asset_partition_and_check(tmp_path):
    case, out = small_grid(tmp_path / "case"), tmp_path / "out [a]"
    command = [sys.executable, "-m", "cosf", "run", case, "--workers", "1", "--out", out]
    assert "Warning" not in subprocess.run(command, capture_output=True, text=True, check=True).stderr
    defined = build_definitions(Deployment(str(case), out)).resolve_asset_graph().get_all_asset_keys()
    with open_instance(OutFolder(out)) as instance:
        assert not instance.telemetry_enabled
        assert [(run.status.value, run.tags["scenario"]) for run in instance.get_runs()] == [("SUCCESS", "base")]
        assert set(instance.get_asset_keys()) == defined - {dg.AssetKey("report")}
        assert instance.get_dynamic_partitions("month") == ["2015-05", "2015-06", "2015-07"]
        assert instance.get_dynamic_partitions("scenario") == ["base", "windy"]
        june = metadata(instance, "solve/months", "2015-06|base")
        ((cost,),) = query(out, "SELECT sum(cost) FROM unit_hourly WHERE month(time) = 6")
        assert (june["hours"], june["unit_cost"]) == (720, pytest.approx(cost, rel=0.01))
        assert "key" in metadata(instance, "solve/seams", "2015-06|base")
        assert "key" not in metadata(instance, "solve/seams", "2015-05|base")
        assert [(metadata(instance, "results")["total_cost"],)] == query(out, "SELECT total_cost FROM summary")
        assert "| result.unit_hours | 4200 |" in metadata(instance, "schedule")["tables"].replace("\\", "")
        assert metadata(instance, "audit")["dagster/row_count"] == 0
        assert "| west | 2 | 200 |" in metadata(instance, "system")["preview"]
        assert checks(instance) == FINDINGS


def test_python_records_its_runs_and_leaves_standard_output_alone(tmp_path):
    case = small_grid(tmp_path / "case", end=ONE_DAY)
    for name in ("one", "two"):
        api.run(case, tmp_path / "out", name=name, workers=1)
    with open_instance(OutFolder(tmp_path / "out")) as instance:
        assert [run.tags["scenario"] for run in instance.get_runs()] == ["two", "one"]
        assert metadata(instance, "solve/months", "2015-05|two")["reused"]
    assert not list((tmp_path / "out" / "dagster").rglob("compute_logs"))


def test_the_jobs_of_the_ui_make_the_same_records(tmp_path):
    deployment = Deployment(str(small_grid(tmp_path / "case", end=datetime(2015, 7, 1))), tmp_path / "out", workers=1)
    job = build_definitions(deployment).resolve_job_def
    with open_instance(deployment.folder) as instance:
        job("refresh").execute_in_process(
            {"ops": {"bring_scenarios_up_to_date": {"config": {"names": ["windy"]}}}}, instance
        )
        assert checks(instance) == FINDINGS
        job("prepare_inputs").execute_in_process(instance=instance, partition_key="base")
        job("solve_months").execute_in_process(instance=instance, partition_key="2015-06|base")
        job("publish_results").execute_in_process(instance=instance, partition_key="base")
        assert checks(instance) == FINDINGS
        for key in ("case", "system", "schedule", "views", "results"):
            assert metadata(instance, key).keys() == metadata(instance, key, "windy").keys()
    assert query(deployment.out, "SELECT scenario, hours FROM summary ORDER BY ALL") == [("base", 720), ("windy", 792)]


def test_a_failed_audit_is_published_for_inspection_and_fails_every_time(tmp_path, monkeypatch):
    def write_corrupted(database, system, parts, guides):
        schedule = concatenated(list(parts))
        schedule.power_mw[0, 5] += 500
        write_results(database, system, [schedule], guides)

    write_results = scenario_module.write_results
    monkeypatch.setattr(scenario_module, "write_results", write_corrupted)
    case = small_grid(tmp_path / "case", end=ONE_DAY, more="[scale]\nload = 5")
    for _ in range(2):
        result = cosf("run", case, "--workers", 1, "--out", tmp_path / "out", exit_code=1)
        assert "The audit failed for base" in result.stderr
        assert "2015-05-29 05:00" in result.stdout
    assert "Shortfall in base: zone east, unserved_power, for " in result.stdout
    with open_instance(OutFolder(tmp_path / "out")) as instance:
        assert instance.get_runs(limit=1)[0].status == dg.DagsterRunStatus.FAILURE
        assert checks(instance)["audit"] == (False, "ERROR")
