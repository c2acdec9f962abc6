"""Takes scenarios through to their results within one step, and records each asset as it is made.

Dagster's cost is by the run, the step and the event, and as jobs of assets a scenario would need three runs.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

import dagster as dg

from cos_dagster.checks import CHECKS
from cos_dagster.graph import INPUT_STAGES, MONTHS_KEY, OUTPUT_STAGES, PUBLISHED_KEY, SEAMS_KEY, Stage
from cos_dagster.metadata import months_metadata, publish_with_metadata, seams_metadata, stage_metadata
from cos_dagster.partitions import declared, month_key, scenario_key, set_partitions
from cos_studies.pipeline.records import simulated
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study

_Event = dg.AssetMaterialization | dg.AssetCheckEvaluation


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
        while sum(len(later.simulation.tasks) for later in list(started)[1:]) >= study.dispatcher.capacity:
            yield started.popleft()
    while started:
        yield started.popleft()


def finish(context: dg.OpExecutionContext, study: Study, scenario: Scenario) -> bool:
    """Solves and publishes a scenario whose months have been started. False if a check says that the run fails."""
    name, months = scenario.request.name, list(scenario.simulation.tasks)
    _list_partitions(context.instance, study, scenario)
    with _in_background(context) as record:

        def record_stages(stages: Sequence[Stage]) -> None:
            for key, metadata in stage_metadata(scenario, stages).items():
                record(dg.AssetMaterialization(key, metadata=metadata, partition=scenario_key(name)))

        record_stages(INPUT_STAGES)

        study.observer.stage(f"Solving {name}")
        for key, solve in ((MONTHS_KEY, months_metadata), (SEAMS_KEY, seams_metadata)):
            for month, metadata in solve(scenario, months):
                record(dg.AssetMaterialization(key, metadata=metadata, partition=month_key(month, name)))

        study.observer.stage(f"Auditing and publishing {name}")
        scenario.account()
        record_stages(OUTPUT_STAGES)
        evaluations = [check.evaluate(scenario) for check in CHECKS]
        for evaluation in evaluations:
            record(evaluation)
        metadata = publish_with_metadata(study, scenario)
        record(dg.AssetMaterialization(PUBLISHED_KEY, metadata=metadata, partition=scenario_key(name)))
    del study.in_hand[name]
    return all(evaluation.passed for evaluation in evaluations if evaluation.blocking)


@contextmanager
def _in_background(context: dg.OpExecutionContext) -> Iterator[Callable[[_Event], None]]:
    """Dagster writes the events, in order, while DuckDB works."""
    writes: list[Future[None]] = []
    with ThreadPoolExecutor(1, "cosf-events") as writer:
        # It takes the evaluation of a check too, though its annotation leaves that out.
        yield lambda event: writes.append(writer.submit(context.log_event, event))  # type: ignore[arg-type]
    for write in writes:
        write.result()


def _list_partitions(instance: dg.DagsterInstance, study: Study, scenario: Scenario) -> None:
    names, months = declared(study.cases[0])
    for record in simulated(study.folder).values():
        if record.case_source in study.cases:
            names.append(record.scenario)
            months += record.months
    set_partitions(instance, [*names, scenario.request.name], [*months, *scenario.months])
