"""Starts and stops Dagster's web server and daemon."""

import _thread
import glob
import logging
import os
import runpy
import signal
import socket
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from dagster import SupersessionWarning
from filelock import Timeout

from cos_dagster.instance import fail_dead_runs, open_instance, read_config
from cos_dagster.partitions import add_partitions, declared
from cos_dagster.resources import Deployment
from cos_sql.store.folder import OutFolder, write_atomically
from cos_studies.errors import RunError

_USUAL_PORTS = range(3000, 3100)
_WORKSPACE = "load_from:\n  - python_module: {module_name: cos_dagster.definitions, location_name: cosf}\n"


def serve(deployment: Deployment, host: str, port: int | None, tell: Callable[[str], None]) -> None:
    """Until Ctrl-C or SIGTERM."""
    partitions = declared(deployment.case)
    folder = deployment.folder
    try:
        serving = folder.lock("ui").acquire(blocking=False)
    except Timeout:
        raise RunError(f"Another `cosf ui` is serving {folder.path}. Two daemons cannot share it.") from None
    with serving:
        port = _free_port(host, [port] if port else _USUAL_PORTS)
        with open_instance(folder) as instance:
            fail_dead_runs(instance)
            add_partitions(instance, *partitions)
        workspace = folder.dagster_home / "workspace.yaml"
        write_atomically(workspace, _WORKSPACE)
        with _readable_home(folder) as home:
            environment = {**os.environ, **deployment.as_environment(), "DAGSTER_HOME": str(home)}
            tell(f"Starting the UI at http://{host}:{port}. Stop it with Ctrl-C.")
            _run_dagster(["dev", "--workspace", str(workspace), "--host", host, "--port", str(port)], environment, tell)


@contextmanager
def _readable_home(folder: OutFolder) -> Iterator[Path]:
    """Where Dagster would take the path for a glob and miss its settings, a copy of them that points back to it."""
    home = folder.dagster_home
    if glob.escape(str(home)) == str(home):
        yield home
        return
    config = read_config(folder)
    if not any(key in config for key in ("storage", "run_storage", "event_log_storage", "schedule_storage")):
        config["storage"] = {"sqlite": {"base_dir": str(home)}}
    with TemporaryDirectory(prefix="cosf-") as stand_in:
        if glob.escape(stand_in) != stand_in:
            raise RunError(f"Dagster cannot read its settings in {home} or {stand_in}. Give an --out without `[`.")
        Path(stand_in, "dagster.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
        yield Path(stand_in)


def _run_dagster(arguments: list[str], environment: dict[str, str], tell: Callable[[str], None]) -> None:
    quiet = ["--log-level", "warning", "--code-server-log-level", "warning"]
    command = [sys.executable, "-P", "-m", __name__, *arguments, *quiet]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, start_new_session=True) as dagster:
        try:
            # A plain wait sleeps through Ctrl-C once a native library has put its own handler in front of Python's.
            while dagster.poll() is None:
                time.sleep(0.2)
        except KeyboardInterrupt:
            tell("Stopping, once the runs under way have finished.")
            dagster.communicate()
        else:
            raise RunError("Dagster's web server or daemon has stopped. Its own message is above.")


def _be_dagster() -> None:
    """Dagster's command line, interrupted when standard input closes: that is, however `cosf ui` ends."""

    def interrupt_at_end_of_input() -> None:
        os.read(0, 1)
        if os.name == "nt":
            _thread.interrupt_main()
        else:  # A real signal also ends a blocking call.
            os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_at_end_of_input, daemon=True).start()
    # `dg dev`, which it recommends instead, needs a project of its own layout.
    warnings.filterwarnings("ignore", category=SupersessionWarning)
    # A clone has a dagster.yaml for plain `dagster dev`, and it is right that this one is not used.
    logging.getLogger("dagster").addFilter(lambda record: "in the current folder" not in record.getMessage())
    runpy.run_module("dagster", run_name="__main__")


def _free_port(host: str, candidates: Iterable[int]) -> int:
    for port in candidates:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET):
                return port
        except OSError as error:
            cause = error.strerror
    raise RunError(f"Cannot listen on {host}, port {port}: {cause}. Try another --port.")


if __name__ == "__main__":
    _be_dagster()
