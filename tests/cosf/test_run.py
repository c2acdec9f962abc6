"""`cosf run` from the files to the published views."""

import hashlib
import json
import shutil
from datetime import date, datetime
from importlib.metadata import version

import pytest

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
    assert versions["dagster"] == version("dagster")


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
