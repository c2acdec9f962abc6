import os
import subprocess
import sys
import time
from concurrent.futures import wait

import psutil
import pytest

from cos_studies.errors import RunError
from cos_studies.executors import open_executor, spares
from cos_studies.executors.preload import UNUSED_BY_PYOMO
from cos_studies.executors.worker import report_progress
from tests.support.processes import survivors, until


@pytest.fixture(autouse=True)
def no_spare_workers():
    spares.end_all()


def worker_of_a_run():
    with open_executor(workers=2, keep_warm=True) as pool:
        pool.warm(1)
        return psutil.Process(pool.submit(os.getpid).result())


def test_a_warm_worker_serves_the_next_run_until_it_dies_or_has_idled_too_long(monkeypatch):
    before = set(psutil.Process().children())
    first = worker_of_a_run()
    assert worker_of_a_run() == first
    assert set(psutil.Process().children()) - before == {first}
    first.kill()
    assert survivors([first]) == []
    monkeypatch.setattr(spares, "IDLE_S", 0)
    second = worker_of_a_run()
    assert second != first and survivors([second]) == []


def test_a_busy_or_interrupted_worker_is_not_kept():
    with open_executor(workers=1, keep_warm=True) as pool:
        pool.submit(os.getpid).result()
        running = pool.submit(time.sleep, 600)
        until(lambda: pool._idle.empty(), "the call to start")
    assert running.done() and spares.take() is None
    with pytest.raises(KeyboardInterrupt), open_executor(workers=1, keep_warm=True) as pool:
        worker = pool.submit(os.getpid).result()
        raise KeyboardInterrupt
    assert not psutil.pid_exists(worker)


def test_a_worker_skips_the_parts_of_scipy_that_pyomo_does_not_use_but_can_still_import_them():
    with open_executor(workers=1) as pool:
        assert (
            pool.submit(eval, "__import__('sys').modules.keys() & names", {"names": UNUSED_BY_PYOMO}).result() == set()
        )
        assert pool.submit(eval, "__import__('scipy.stats').stats.norm.cdf(0)").result() == 0.5


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_a_warm_worker_dies_with_its_parent_though_a_forked_child_lives_on(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, sys\n"
        "from cos_studies.executors import open_executor\n"
        "with open_executor(1, keep_warm=True) as pool:\n"
        "    pid = pool.submit(os.getpid).result()\n"
        "if os.fork():\n"
        "    print(pid, flush=True)\n"
        "sys.stdin.read()\n"
    )
    with subprocess.Popen([sys.executable, script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        assert survivors([worker]) == []


def test_a_worker_is_reused_and_passes_back_results_errors_and_progress():
    with open_executor(workers=2) as pool:
        seen = []
        pool.on_progress = seen.append
        first = pool.submit(os.getpid).result()
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()
        pool.submit(print, "a library's stray output").result()
        pool.submit(report_progress, 24).result()
        assert seen == [24]
        assert pool.submit(os.getenv, "OMP_NUM_THREADS").result() == "1"
        assert pool.submit(os.getpid).result() == first != os.getpid()
    assert not psutil.pid_exists(first)


def test_a_dead_workers_task_runs_again_but_not_for_ever():
    notes = []
    with open_executor(workers=1, note=notes.append) as pool:
        psutil.Process(pool.submit(os.getpid).result()).kill()
        assert pool.submit(pow, 2, 5).result() == 32
        assert notes == ["A worker died. Its task has been started again."]
        with pytest.raises(RunError, match="died 3 times on the same task, last with exit code 7"):
            pool.submit(os._exit, 7).result()


def test_leaving_the_block_stops_unfinished_work():
    with open_executor(workers=1) as pool:
        worker = pool.submit(os.getpid).result()
        running, queued = pool.submit(time.sleep, 600), pool.submit(time.sleep, 600)
        wait([running], timeout=0.1)
    assert running.done() and queued.cancelled()
    assert not psutil.pid_exists(worker)


def test_a_busy_worker_dies_with_a_script_that_has_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, time\n"
        "from cos_studies.executors import open_executor\n"
        "with open_executor(1) as pool:\n"
        "    pid = pool.submit(os.getpid).result()\n"
        "    sleeping = pool.submit(time.sleep, 600)\n"
        "    print(pid, flush=True)\n"
        "    sleeping.result()\n"
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert survivors([worker]) == []
