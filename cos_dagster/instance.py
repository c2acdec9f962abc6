"""The Dagster instance in an output folder, which `cosf run` and `cosf ui` share."""

import shutil
import socket
from contextlib import suppress

import psutil
import yaml
from dagster import DagsterInstance, DagsterRun, DagsterRunStatus, RunsFilter

from cos_dagster.private_api import NO_OUTPUT_CAPTURE
from cos_sql.store.folder import OutFolder, write_atomically

PROCESS_TAG = "cosf/process"
INTERRUPTED_TAG = "cosf/interrupted"
# Marks a run whose process goes on to solve and publish.
WHOLE_UPDATE_TAG = "cosf/whole_update"

_CONFIG = """\
# Written once by cosf, and yours to edit.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""


def open_instance(folder: OutFolder) -> DagsterInstance:
    folder.refuse_in_path(r"\?|%[0-9A-Fa-f]{2}")  # Dagster gives SQLAlchemy the path in a URL, unescaped.
    home = folder.dagster_home.resolve()
    with folder.lock("dagster"):
        # A set-up that was cut short would leave half a schema, which Dagster does not mend.
        unfinished = home.with_suffix(".unfinished")
        if unfinished.exists():
            shutil.rmtree(home, ignore_errors=True)
        if not home.exists():
            unfinished.touch()
        if not (home / "dagster.yaml").exists():
            write_atomically(home / "dagster.yaml", _CONFIG)
        config = {"compute_logs": NO_OUTPUT_CAPTURE} | read_config(folder)
        instance = DagsterInstance.local_temp(str(home), overrides=config)
        unfinished.unlink(missing_ok=True)
    return instance


def read_config(folder: OutFolder) -> dict:
    """Dagster takes the path for a glob. Under a folder named `a [b]` it would find nothing, and turn telemetry on."""
    return yaml.safe_load((folder.dagster_home / "dagster.yaml").read_text(encoding="utf-8")) or {}


def this_process() -> str:
    """The start time tells it from a later process with the same id."""
    return _identify(psutil.Process())


def fail_dead_runs(instance: DagsterInstance) -> None:
    """A run whose process was killed would otherwise show as running for ever, and keep its place in the queue."""
    for run in instance.get_runs(RunsFilter(statuses=[DagsterRunStatus.STARTED, DagsterRunStatus.CANCELING])):
        if _has_died(run):
            instance.add_run_tags(run.run_id, {INTERRUPTED_TAG: "true"})
            instance.report_run_failed(run, "Its process was killed. The months that it finished are kept.")


def _identify(process: psutil.Process) -> str:
    return f"{socket.gethostname()} {process.pid} {process.create_time():.0f}"


def _has_died(run: DagsterRun) -> bool:
    if PROCESS_TAG not in run.tags:
        return False
    pid = int(run.tags[PROCESS_TAG].split()[-2])
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        return process.status() == psutil.STATUS_ZOMBIE or _identify(process) != run.tags[PROCESS_TAG]
    return True
