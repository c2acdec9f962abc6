"""`cosf run` from the files to the published views, and what Dagster records of it."""

import hashlib
import json
import shutil
from datetime import date, datetime

import dagster as dg
import pytest

from cos_dagster.instance import open_instance
from cos_solver.schedule import concatenated
from cos_sql.store.folder import OutFolder
from cos_studies.pipeline import scenario as scenario_module
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.update import bring_up_to_date
from cosf.recording import run_recorded
from tests.support.small_grid import cosf, publish_directly, query, small_grid, tables


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    case, out = small_grid(folder / "网格 [a]"), folder / "out"
    return case, out, cosf("run", case, "--workers", 2, "--out", out)


@pytest.fixture
def out(first_run, tmp_path):
    """A copy of the first run's folder."""
    return shutil.copytree(first_run[1], tmp_path / "out", symlinks=True)


def test_the_run_publishes_every_hour_and_prints_results_beside_statistics(first_run):
    _, out, result = first_run
    assert query(out, "SELECT scenario, hours, load_mwh, audit_violations FROM summary") == [("base", 840, 168_000, 0)]
    text = " ".join(result.stdout.split())
    assert "Small [bold]grid" in text
    assert "load_mwh all 2015-06 test 100,000 144,000 +44.0%" in text
    assert "Months solved: 3, reused: 0" in text
    assert "--scenario windy" in text


def test_every_view_starts_with_the_scenario_and_comments_every_column(first_run):
    columns = "FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal"
    assert query(first_run[1], f"SELECT DISTINCT column_name {columns} AND column_index = 1") == [("scenario",)]
    assert query(first_run[1], f"SELECT table_name, column_name {columns} AND coalesce(comment, '') = ''") == []


def test_provenance_has_the_hashes_settings_and_versions(first_run):
    case, out, _ = first_run
    ((files, settings, versions),) = query(out, "SELECT input_files, settings, versions FROM provenance")
    assert files == {str(file): hashlib.sha256(file.read_bytes()).hexdigest() for file in case.iterdir()}
    assert json.loads(settings)["solve"]["overlap_days"] == 1
    assert versions["dagster"] == dg.__version__


def test_dagster_has_the_partitions_metadata_lineage_and_checks(first_run):
    def metadata(key, partition):
        found = instance.fetch_materializations(dg.AssetRecordsFilter(dg.AssetKey(key), [partition]), limit=1)
        return {name: entry.value for name, entry in found.records[0].asset_materialization.metadata.items()}

    out = first_run[1]
    with open_instance(OutFolder(out)) as instance:
        assert [run.status for run in instance.get_runs()] == [dg.DagsterRunStatus.SUCCESS] * 3
        assert instance.get_dynamic_partitions("month") == ["2015-05", "2015-06", "2015-07"]
        assert instance.get_dynamic_partitions("scenario") == ["base", "windy"]
        june = metadata(["solve", "months"], "2015-06|base")
        ((cost,),) = query(out, "SELECT sum(cost) FROM unit_hourly WHERE month(time) = 6")
        assert (june["hours"], june["unit_cost"]) == (720, pytest.approx(cost, rel=0.01))
        assert "key" in metadata(["solve", "seams"], "2015-06|base")
        assert "key" not in metadata(["solve", "seams"], "2015-05|base")
        assert [(metadata(["results"], "base")["total_cost"],)] == query(out, "SELECT total_cost FROM summary")
        units = metadata(["public", "unit_hourly"], "base")
        assert units["dagster/row_count"] == 5 * 840
        source = dg.TableColumnDep(dg.AssetKey(["result", "unit_hours"]), "power_mw")
        assert source in units["dagster/column_lineage"].deps_by_column["power_mw"]
        assert checks(instance) == {
            "audit": (True, "ERROR"),
            "near_statistics": (False, "WARN"),
            "no_shortfall": (True, "WARN"),
        }


def checks(instance):
    run = instance.get_runs(limit=1)[0]
    events = instance.all_logs(run.run_id, of_type=dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    found = [event.dagster_event.event_specific_data for event in events]
    return {check.check_name: (check.passed, check.severity.value) for check in found}


def test_with_nothing_changed_nothing_is_solved_or_published(first_run, out):
    (out / "results.duckdb").unlink()  # As if killed between writing the snapshot and showing it.
    shutil.rmtree(out / "cache")
    assert "Nothing has changed" in cosf("run", first_run[0], "--out", out).stdout
    assert (out / "results.duckdb").resolve().name == "results_00000001.duckdb"


def test_one_worker_and_shuffled_rows_give_the_same_tables(first_run, tmp_path):
    publish_directly(Request(small_grid(tmp_path / "case", shuffle_seed=1)), tmp_path / "out", workers=1)
    assert tables(tmp_path / "out") == tables(first_run[1])


def test_a_changed_june_day_solves_only_june_again_and_equals_a_run_from_scratch(first_run, out, tmp_path):
    changed = Request(small_grid(tmp_path / "case", heavy_day=date(2015, 6, 15)))
    # July's seam starts from June's last state, which may have changed.
    windows = "SELECT start, solved_at FROM windows WHERE NOT (kind = 'seam' AND start >= '2015-06-30')"
    (outcome,) = bring_up_to_date([changed], out, run_recorded, workers=1)
    assert outcome.solved_months == ["2015-06"]
    again = {start.month for start, _ in set(query(out, windows)) - set(query(first_run[1], windows))}
    assert again == {6}
    publish_directly(changed, tmp_path / "scratch")
    assert tables(out) == tables(tmp_path / "scratch") != tables(first_run[1])


def test_scattered_months_and_scenarios_of_any_name_share_one_run(first_run, out):
    name = "load=5, wind|[x]"
    requests = [Request(first_run[0]), Request(first_run[0], overrides=["scale.load=5"], months="5,7", publish_as=name)]
    outcomes = bring_up_to_date(requests, out, run_recorded, workers=1)
    assert [(each.changed, each.solved_months) for each in outcomes] == [(False, ()), (True, ["2015-05", "2015-07"])]
    assert query(out, "SELECT scenario, hours FROM summary ORDER BY ALL") == [("base", 840), (name, 120)]


def test_a_failed_audit_is_published_for_inspection_and_fails_every_time(tmp_path, monkeypatch):
    def write_corrupted(database, system, parts):
        schedule = concatenated(list(parts))
        schedule.power_mw[0, 5] += 500
        write_results(database, system, [schedule])

    write_results = scenario_module.write_results
    monkeypatch.setattr(scenario_module, "write_results", write_corrupted)
    case = small_grid(tmp_path / "case", end=datetime(2015, 5, 30), more="[scale]\nload = 5")
    for _ in range(2):
        result = cosf("run", case, "--workers", 1, "--out", tmp_path / "out", exit_code=1)
        assert "The audit failed for base" in result.stderr
        assert "2015-05-29 05:00" in result.stdout
    assert "Shortfall in base: zone east, unserved_power, for " in result.stdout
    with open_instance(OutFolder(tmp_path / "out")) as instance:
        assert instance.get_runs(limit=1)[0].status == dg.DagsterRunStatus.FAILURE
        assert checks(instance)["audit"] == (False, "ERROR")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--months", "9"], "only from 2015-05 to 2015-07"),
        (["--months", "june"], "'june' is not a month"),
        (["--scenario", "wyndy"], "did you mean"),
        (["--set", "solve.gapp=1"], "did you mean"),
        (["--scenario", "windy", "--all-scenarios"], "either"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_the_results(first_run, out, arguments, message):
    assert message in cosf("run", first_run[0], *arguments, "--workers", 1, "--out", out, exit_code=2).stderr
    assert query(out, "SELECT hours FROM summary") == [(840,)]


@pytest.mark.parametrize(("name", "part"), [("what if?", "?"), ("my%20grid", "%20")])
def test_a_folder_whose_path_a_database_would_misread_is_refused(tmp_path, name, part):
    case = small_grid(tmp_path / "case", end=datetime(2015, 5, 30))
    assert f"holds `{part}`" in cosf("run", case, "--workers", 1, "--out", tmp_path / name, exit_code=2).stderr
    assert {path.name for path in tmp_path.iterdir()} == {"case", name}
