"""Takes scenarios through Dagster in this process, on the instance that the UI shows."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from itertools import groupby
from pathlib import Path

import dagster as dg
import numpy as np
from dagster._core.errors import DagsterAssetCheckFailedError
from sqlalchemy.exc import DatabaseError

from cos_dagster.instance import (
    PROCESS_TAG,
    WHOLE_UPDATE_TAG,
    fail_dead_runs,
    open_instance,
    this_process,
)
from cos_dagster.jobs import ASSETS, CHECKS, PREPARE, PUBLISH, SOLVE
from cos_dagster.partitions import declared, month_key, scenario_key, set_partitions
from cos_studies.errors import RunError
from cos_studies.pipeline.records import simulated
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def run_scenarios(
    study: Study, scenarios: Iterable[Scenario], host: dg.DagsterInstance | None = None
) -> Iterator[Scenario]:
    """Takes scenarios whose months have been started, and yields each once it is published.

    Later ones are drawn early, so that no worker waits for a slow month.

    `host` is the instance of the run that asks for this, if one does. Under `dagster dev` it may not be the folder's.
    """
    is_elsewhere = host is not None and Path(host.root_directory).resolve() != study.folder.dagster_home
    try:
        with nullcontext(host) if host and is_elsewhere else open_instance(study.folder) as instance:
            fail_dead_runs(instance)
            runner = _Runner(study, instance)
            started: deque[Scenario] = deque()
            for scenario in scenarios:
                runner.start(scenario)
                started.append(scenario)
                while sum(len(later.simulation.tasks) for later in list(started)[1:]) >= study.dispatcher.capacity:
                    yield runner.finish(started.popleft())
            while started:
                yield runner.finish(started.popleft())
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except DatabaseError as error:
        raise RunError(
            f"Dagster's history in {study.folder.dagster_home} failed: {error.orig}. "
            "If the disk is not full, delete that folder: no result depends on it."
        ) from error


class _Runner:
    def __init__(self, study: Study, instance: dg.DagsterInstance) -> None:
        self._study = study
        self._instance = instance
        self._definitions = dg.Definitions(
            ASSETS,
            asset_checks=CHECKS,
            jobs=[PREPARE, SOLVE, PUBLISH],
            resources={"study": study},
            executor=dg.in_process_executor,
        )
        self._scenarios, self._months = declared(study.cases[0])
        for record in simulated(study.folder).values():
            if record.case_source in study.cases:
                self._scenarios.append(record.scenario)
                self._months += record.months

    def start(self, scenario: Scenario) -> None:
        name = scenario.request.name
        self._scenarios.append(name)
        self._months += scenario.months
        set_partitions(self._instance, self._scenarios, self._months)
        self._run(PREPARE.name, scenario_key(name))

    def finish(self, scenario: Scenario) -> Scenario:
        name = scenario.request.name
        self._study.observer.stage(f"Solving {name}")
        for first, last in _stretches(list(scenario.simulation.tasks)):
            tags = {
                "dagster/asset_partition_range_start": month_key(first, name),
                "dagster/asset_partition_range_end": month_key(last, name),
            }
            self._run(SOLVE.name, tags={tag: str(key) for tag, key in tags.items()})
        self._study.observer.stage(f"Auditing and publishing {name}")
        # The run fails, and the caller finds the violations in the published summary.
        with suppress(DagsterAssetCheckFailedError):
            self._run(PUBLISH.name, scenario_key(name))
        return self._study.in_hand.pop(name)

    def _run(self, job: str, partition: str | None = None, tags: dict[str, str] | None = None) -> None:
        self._definitions.resolve_job_def(job).execute_in_process(
            _QUIET,
            self._instance,
            partition_key=partition,
            tags={PROCESS_TAG: this_process(), WHOLE_UPDATE_TAG: "true", **(tags or {})},
        )


def _stretches(months: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The first and last of each run of consecutive months."""
    for _, numbered in groupby(enumerate(months), key=lambda pair: np.datetime64(pair[1]) - pair[0]):
        stretch = [month for _, month in numbered]
        yield stretch[0], stretch[-1]
