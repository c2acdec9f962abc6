"""Takes scenarios through to their results within one step, and records each asset as it is made.

Dagster's cost is by the run, the step and the event, and as jobs of assets a scenario would need three runs.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import dagster as dg

from cos_dagster.checks import CHECKS, Check
from cos_dagster.graph import INPUT_STAGES, MONTHS_KEY, OUTPUT_STAGES, PLAN_KEY, PUBLISHED_KEY, SEAMS_KEY
from cos_dagster.metadata import (
    Metadata,
    months_metadata,
    plan_metadata,
    publish_with_metadata,
    seams_metadata,
    stage_metadata,
)
from cos_dagster.partitions import declared, month_key, scenario_key, set_partitions
from cos_dagster.private_api import check_target
from cos_studies.pipeline.records import simulated
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study


def run_in_step(context: dg.OpExecutionContext, study: Study, scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
    """The runner for a job that the UI has launched."""
    for scenario in drawn_early(study, scenarios):
        finish(context, study, scenario)
        yield scenario


def drawn_early(study: Study, scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
    """Drawing a scenario starts its months. Enough are drawn ahead that no worker waits for a slow month."""
    started: deque[Scenario] = deque()
    for scenario in scenarios:
        started.append(scenario)
        while sum(len(later.simulation.months) for later in list(started)[1:]) >= study.dispatcher.capacity:
            yield started.popleft()
    while started:
        yield started.popleft()


def finish(context: dg.OpExecutionContext, study: Study, scenario: Scenario) -> bool:
    """Solves and publishes a scenario whose months have been started. False if a check says that the run fails."""
    name, months = scenario.request.name, list(scenario.simulation.months)
    partition = scenario_key(name)
    _list_partitions(context.instance, study, scenario)
    with _in_background() as later:

        def record(key: dg.AssetKey, metadata: Metadata, partition: str = partition) -> None:
            later(partial(context.log_event, dg.AssetMaterialization(key, metadata=metadata, partition=partition)))

        for key, metadata in stage_metadata(scenario, INPUT_STAGES).items():
            record(key, metadata)

        study.observer.stage(f"Solving {name}")
        record(PLAN_KEY, plan_metadata(scenario))
        for key, solve in ((MONTHS_KEY, months_metadata), (SEAMS_KEY, seams_metadata)):
            for month, metadata in solve(scenario, months):
                record(key, metadata, month_key(month, name))

        study.observer.stage(f"Auditing and publishing {name}")
        scenario.account()
        for key, metadata in stage_metadata(scenario, OUTPUT_STAGES).items():
            record(key, metadata)
        results = {check: check.evaluate(scenario) for check in CHECKS}
        record(PUBLISHED_KEY, publish_with_metadata(study, scenario))
        later(partial(_record_checks, context, partition, results))
        simulated(study.folder)  # What comes next reads the new snapshot's records, which are then in memory.
    del study.in_hand[name]
    return all(result.passed for check, result in results.items() if check.fails_run)


@contextmanager
def _in_background() -> Iterator[Callable[[Callable[[], None]], None]]:
    """Dagster writes the events, in order, while DuckDB works."""
    writes: list[Future[None]] = []
    with ThreadPoolExecutor(1, "cosf-events") as writer:
        yield lambda write: writes.append(writer.submit(write))
    for write in writes:
        write.result()


def _record_checks(context: dg.OpExecutionContext, partition: str, results: dict[Check, dg.AssetCheckResult]) -> None:
    (published,) = context.instance.fetch_materializations(dg.AssetRecordsFilter(PUBLISHED_KEY, [partition]), 1).records
    for check, result in results.items():
        evaluation = dg.AssetCheckEvaluation(
            PUBLISHED_KEY,
            check.name,
            result.passed,
            result.metadata,
            target_materialization_data=check_target(published),
            severity=result.severity,
            blocking=check.fails_run,
            partition=partition,
        )
        context.log_event(evaluation)  # type: ignore[arg-type]  # It takes one, though its annotation omits it.


def _list_partitions(instance: dg.DagsterInstance, study: Study, scenario: Scenario) -> None:
    names, months = declared(study.cases[0])
    for record in simulated(study.folder).values():
        if record.case_source in study.cases:
            names.append(record.scenario)
            months += record.months
    set_partitions(instance, [*names, scenario.request.name], [*months, *scenario.months])
