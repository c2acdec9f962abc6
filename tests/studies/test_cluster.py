"""A real Dask scheduler and two workers, on loopback."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from cos_solver.errors import SolverError
from cos_studies.pipeline.remote import run_task
from cos_studies.pipeline.request import Request
from tests.support.processes import PATIENCE_S, free_port, started, until
from tests.support.small_grid import cosf, publish_directly, small_grid, tables

distributed = pytest.importorskip("distributed")


def test_the_tables_equal_a_local_runs_though_a_worker_is_killed_in_mid_task(tmp_path):
    case = small_grid(tmp_path / "case")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:
        thread = stack.enter_context(ThreadPoolExecutor(1))
        stack.enter_context(started("dask", "scheduler", "--port", port, *local, log=tmp_path / "scheduler.log"))
        workers = {}
        for name in ("a", "b"):
            options = ("--name", name, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path / name)
            workers[name] = stack.enter_context(
                started("dask", "worker", address, *local, *options, log=tmp_path / f"{name}.log")
            )
        client = stack.enter_context(distributed.Client(address, timeout=PATIENCE_S, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE_S)
        names = {where: facts["name"] for where, facts in client.scheduler_info()["workers"].items()}

        running = thread.submit(cosf, "run", case, "--executor", address, "--out", tmp_path / "cluster")

        def busy_workers():
            assert not running.done(), running.result().output
            return [names[where] for where, tasks in client.processing().items() if tasks]

        workers[until(busy_workers, "a task to start")[0]].kill()
        running.result(PATIENCE_S)
        assert len(client.nthreads()) == 1

    publish_directly(Request(case), tmp_path / "local")
    assert tables(tmp_path / "cluster") == tables(tmp_path / "local")


def test_a_worker_with_other_code_refuses_the_task():
    with pytest.raises(SolverError, match="another version of cosf"):
        run_task(None, "other code")


def test_an_address_with_no_scheduler_is_named(tmp_path):
    import dask

    case, address = small_grid(tmp_path / "case"), f"tcp://127.0.0.1:{free_port()}"
    with dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        result = cosf("run", case, "--executor", address, "--out", tmp_path / "out", exit_code=1)
    assert f"No Dask scheduler answers at {address}" in result.stderr
