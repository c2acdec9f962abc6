"""What runs that are launched from the UI or by the daemon work on."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import dagster as dg

from cos_dagster.instance import PROCESS_TAG, fail_dead_runs, this_process
from cos_sql.store.folder import OutFolder
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.study import Study, open_study


@dataclass(frozen=True)
class Deployment:
    case: str
    out: Path
    workers: int | None = None
    address: str | None = None
    # How often the sensors look, and how long a file must have been left alone before they trust it.
    poll_s: int = 10

    @property
    def folder(self) -> OutFolder:
        return OutFolder(self.out)

    def as_environment(self) -> dict[str, str]:
        chosen = {"CASE": self.case, "OUT": self.out, "WORKERS": self.workers, "EXECUTOR": self.address}
        return {f"COSF_{name}": str(value) for name, value in chosen.items() if value}

    @classmethod
    def from_environment(cls) -> Self:
        return cls(
            case=os.environ.get("COSF_CASE", DEFAULT_CASE),
            out=Path(os.environ.get("COSF_OUT", DEFAULT_OUT)).resolve(),
            workers=int(os.environ.get("COSF_WORKERS") or 0) or None,
            address=os.environ.get("COSF_EXECUTOR") or None,
            poll_s=int(os.environ.get("COSF_POLL_SECONDS", cls.poll_s)),
        )


class _RunLog(Observer):
    def __init__(self, log: dg.DagsterLogManager) -> None:
        self._log = log

    def note(self, text: str) -> None:
        self._log.warning(text)

    def stage(self, text: str) -> None:
        self._log.info(text)


def study_resource(deployment: Deployment) -> dg.ResourceDefinition:
    @dg.resource(
        {
            "workers": dg.Field(dg.Noneable(int), deployment.workers, description="Solver processes."),
            "executor": dg.Field(dg.Noneable(str), deployment.address, description="A Dask scheduler's address."),
        }
    )
    def study(context: dg.InitResourceContext) -> Iterator[Study]:
        """A turn at the output folder, with its workers."""
        assert context.instance and context.run and context.log
        context.instance.add_run_tags(context.run.run_id, {PROCESS_TAG: this_process()})
        fail_dead_runs(context.instance)
        workers, address = context.resource_config["workers"], context.resource_config["executor"]
        with open_study([deployment.case], deployment.out, workers, address, _RunLog(context.log)) as opened:
            yield opened

    return study
