"""The assets as the UI materializes them. `recording.py` makes them all in one step, for a whole run."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import dagster as dg

from cos_dagster.graph import (
    INPUT_STAGES,
    MONTHS_KEY,
    OUTPUT_STAGES,
    PLAN_KEY,
    PUBLISHED_KEY,
    SEAMS_KEY,
    SYSTEM_KEY,
    Stage,
)
from cos_dagster.metadata import months_metadata, plan_metadata, publish_with_metadata, seams_metadata, stage_metadata
from cos_dagster.partitions import (
    SCENARIO_MONTHS,
    SCENARIOS,
    add_partitions,
    month_key,
    months_by_scenario,
    scenario_name,
)
from cos_studies.errors import RunError
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study


def scenario_of(context: dg.AssetExecutionContext | dg.AssetCheckExecutionContext, study: Study) -> Scenario:
    return study.scenario(scenario_name(context.partition_key))


def _spec(stage: Stage) -> dg.AssetSpec:
    return dg.AssetSpec(
        stage.key,
        deps=stage.follows,
        description=f"{stage.description}\n\nHolds {', '.join(f'`{table}`' for table in stage.tables)}.",
        group_name=stage.group,
        partitions_def=SCENARIOS,
        kinds={"duckdb"},
        skippable=True,
    )


def _materialized(
    context: dg.AssetExecutionContext, scenario: Scenario, stages: Sequence[Stage]
) -> Iterator[dg.MaterializeResult]:
    selected = [stage for stage in stages if stage.key in context.selected_asset_keys]
    for key, metadata in stage_metadata(scenario, selected).items():
        yield dg.MaterializeResult(asset_key=key, metadata=metadata)


@dg.multi_asset(specs=list(map(_spec, INPUT_STAGES)), can_subset=True)
def prepare(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> Iterator[dg.MaterializeResult]:
    scenario = scenario_of(context, study)
    scenario.prepare()
    add_partitions(context.instance, [], scenario.months)
    yield from _materialized(context, scenario, INPUT_STAGES)


@dg.asset(key=PLAN_KEY, deps=[SYSTEM_KEY], group_name="solve", partitions_def=SCENARIOS)
def storage_plan(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> dg.MaterializeResult:
    """A coarse plan of water and stores over the whole case: the level that each day should leave, and its value."""
    return dg.MaterializeResult(metadata=plan_metadata(scenario_of(context, study)))


def _monthly(key: dg.AssetKey, deps: Iterable[dg.AssetKey]) -> dict[str, Any]:
    """One run takes a whole range of months, so that they share a pool of workers."""
    return {
        "key": key,
        "deps": list(deps),
        "group_name": "solve",
        "partitions_def": SCENARIO_MONTHS,
        "backfill_policy": dg.BackfillPolicy.single_run(),
    }


def _asked_for(context: dg.AssetExecutionContext, study: Study) -> Iterator[tuple[Scenario, list[str]]]:
    for name, months in months_by_scenario(context.partition_keys).items():
        scenario = study.scenario(name)
        if absent := [month for month in months if month not in scenario.simulation.months]:
            reason = scenario.weather.waiting_for
            raise RunError(f"{name} has no hours in {', '.join(absent)}. " + (f"Waiting: {reason}." if reason else ""))
        yield scenario, months


@dg.asset(**_monthly(MONTHS_KEY, [PLAN_KEY]))
def months(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> None:
    """A month's schedule, solved apart from the others after some days of warm-up."""
    for scenario, wanted in _asked_for(context, study):
        for month, metadata in months_metadata(scenario, wanted):
            context.add_asset_metadata(metadata, partition_key=month_key(month, scenario.request.name))


@dg.asset(**_monthly(SEAMS_KEY, [MONTHS_KEY]))
def seams(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> None:
    """A month's first days, solved again from the state in which the month before it ends."""
    for scenario, wanted in _asked_for(context, study):
        for month, metadata in seams_metadata(scenario, wanted):
            context.add_asset_metadata(metadata, partition_key=month_key(month, scenario.request.name))


@dg.multi_asset(specs=list(map(_spec, OUTPUT_STAGES)), can_subset=True)
def account(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> Iterator[dg.MaterializeResult]:
    scenario = scenario_of(context, study)
    scenario.account()
    yield from _materialized(context, scenario, OUTPUT_STAGES)


@dg.asset(
    key=PUBLISHED_KEY, deps=[OUTPUT_STAGES[-1].key], group_name="publish", partitions_def=SCENARIOS, kinds={"duckdb"}
)
def results(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> dg.MaterializeResult:
    """The scenario's rows in results.duckdb, for every month that is solved for its present inputs."""
    return dg.MaterializeResult(metadata=publish_with_metadata(study, scenario_of(context, study)))
