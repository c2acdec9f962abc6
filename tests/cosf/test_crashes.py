"""Real `cosf run` processes that are killed, interrupted, starved of disk, or started twice."""

import random
import shutil
import signal
import sys
import time
from functools import partial
from types import SimpleNamespace

import dagster as dg
import pytest

from cos_dagster.instance import open_instance
from cos_sql.store.folder import OutFolder
from cos_studies.pipeline.request import Request
from tests.support.processes import PATIENCE_S, hear_ctrl_c, started, survivors, until, workers_of
from tests.support.small_grid import publish_directly, small_grid, tables

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")

CHANGE = "scale.load=1.1"


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    """The results before the change, and what they should be after it."""
    folder = tmp_path_factory.mktemp("crashes")
    case = small_grid(folder / "case")
    publish_directly(Request(case), folder / "before")
    publish_directly(Request(case, overrides=[CHANGE]), folder / "after")
    return SimpleNamespace(
        case=case, out=folder / "before", before=tables(folder / "before"), after=tables(folder / "after")
    )


@pytest.fixture
def folder(known, tmp_path):
    shutil.copytree(known.out, tmp_path / "out", symlinks=True, ignore=shutil.ignore_patterns("work", "schedules"))
    return OutFolder(tmp_path / "out")


def run(known, folder, log, preexec_fn=hear_ctrl_c):
    arguments = ("run", known.case, "--set", CHANGE, "--workers", 1, "--out", folder.path)
    return started("cosf", *arguments, log=log, preexec_fn=preexec_fn)


def saved(folder):
    return {file.name: file.stat().st_mtime_ns for file in folder.schedule_cache.glob("*.zst")}


def test_a_run_that_is_stopped_again_and_again_resumes_to_the_right_results(known, folder, tmp_path):
    log, delays = tmp_path / "log", random.Random(0)
    stops = [
        ("the preparation", signal.SIGKILL, lambda: any(folder.work.glob("*/*.wal"))),
        ("the first month", signal.SIGINT, lambda: saved(folder)),
        ("Dagster's set-up", signal.SIGKILL, lambda: (folder.dagster_home / "history").exists()),
        ("the snapshot", signal.SIGKILL, lambda: any(folder.snapshots.glob("draft/*.wal"))),
    ]
    finished = {}
    for point, how, is_reached in stops:
        with run(known, folder, log) as process:
            until(lambda: is_reached() or process.poll() is not None, point)  # noqa: B023
            time.sleep(delays.uniform(0, 0.05))
            workers = process.children(recursive=True)
            process.send_signal(how)
            assert process.wait(PATIENCE_S) == (130 if how == signal.SIGINT else -how), log.read_text()
            assert workers and survivors(workers) == []
        assert "Traceback" not in log.read_text()
        assert tables(folder.path) in (known.before, known.after)
        assert finished.items() <= saved(folder).items()
        finished = saved(folder)
        if how == signal.SIGINT:  # The set-up goes on beside the first month, and may have ended.
            shutil.rmtree(folder.dagster_home, ignore_errors=True)

    with run(known, folder, log) as process:
        assert process.wait(PATIENCE_S) == 0, log.read_text()
    assert tables(folder.path) == known.after
    assert saved(folder) == finished
    with open_instance(folder) as instance:
        assert {each.status for each in instance.get_runs()} == {
            dg.DagsterRunStatus.SUCCESS,
            dg.DagsterRunStatus.FAILURE,
        }


def test_a_full_disk_a_dead_worker_and_a_second_run_at_once(known, folder, tmp_path):
    import resource

    log, second_log = tmp_path / "log", tmp_path / "second log"
    # The disk fills at a different stage for each.
    for limit_bytes in (50_000, 200_000, 500_000):
        fill_the_disk = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))
        with run(known, folder, log, preexec_fn=fill_the_disk) as process:
            assert process.wait(PATIENCE_S) == 1
        assert "Error: " in log.read_text() and "Traceback" not in log.read_text()
        assert tables(folder.path) == known.before

    shutil.rmtree(folder.schedule_cache, ignore_errors=True)  # The worker must have something to do.
    with run(known, folder, log) as first:
        until(lambda: workers_of(first), "a worker")[0].kill()
        first.suspend()
        with run(known, folder, second_log) as second:
            until(lambda: "Waiting for it to finish" in second_log.read_text(), "the second run to wait")
            first.resume()
            assert (first.wait(PATIENCE_S), second.wait(PATIENCE_S)) == (0, 0), log.read_text()
    assert "A worker died" in log.read_text()
    assert "Nothing has changed" in second_log.read_text()
    assert tables(folder.path) == known.after
