import os
import subprocess
import sys
import time
from concurrent.futures import wait

import psutil
import pytest

from cos_studies.errors import RunError
from cos_studies.executors import open_executor
from cos_studies.executors.worker import report_progress
from tests.support.processes import survivors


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
