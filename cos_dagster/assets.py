"""The assets. Each table is one, named as the table is, and the graph comes from what each step or model reads.

Dagster's cost is by the step, so the tables before the solve share one, and so do those after it.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import dagster as dg

from cos_dagster.metadata import schedule_metadata, table_key, table_metadata
from cos_dagster.partitions import (
    SCENARIO_MONTHS,
    SCENARIOS,
    add_partitions,
    month_key,
    months_by_scenario,
    scenario_name,
)
from cos_sql.results import RESULT_TABLES
from cos_sql.store.snapshots import current_snapshot
from cos_sql.system import SYSTEM_READS
from cos_studies.errors import RunError
from cos_studies.pipeline.prepare import Node, input_nodes, output_nodes
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.simulation import Solved
from cos_studies.pipeline.study import Study

MONTHS_KEY = dg.AssetKey(["solve", "months"])
SEAMS_KEY = dg.AssetKey(["solve", "seams"])
PUBLISHED_KEY = dg.AssetKey("results")


def scenario_of(context: dg.AssetExecutionContext | dg.AssetCheckExecutionContext, study: Study) -> Scenario:
    return study.scenario(scenario_name(context.partition_key))


def _spec(table: str, deps: Iterable[dg.AssetKey], description: str) -> dg.AssetSpec:
    return dg.AssetSpec(
        table_key(table),
        deps=list(deps),
        description=description,
        group_name=table.partition(".")[0],
        partitions_def=SCENARIOS,
        kinds={"duckdb"},
        skippable=True,
    )


def _specs(nodes: Iterable[Node], after: Sequence[str] = ()) -> list[dg.AssetSpec]:
    """Each table follows what it reads. One that reads none of `after`, even indirectly, follows the first of them."""
    specs, later = [], set(after)
    for node in nodes:
        reads = [*node.reads, *(after[:1] if later.isdisjoint(node.reads) else ())]
        specs += [_spec(table, map(table_key, reads), node.description) for table in node.writes]
        later.update(node.writes)
    return specs


def _materialized(context: dg.AssetExecutionContext, scenario: Scenario) -> list[dg.MaterializeResult]:
    keys = [key for key in context.assets_def.keys_by_output_name.values() if key in context.selected_asset_keys]
    label = {"weather": scenario.weather.source}
    with scenario.database.open() as database:
        return [
            dg.MaterializeResult(asset_key=key, metadata=table_metadata(database, ".".join(key.path)) | label)
            for key in keys
        ]


@dg.multi_asset(specs=_specs(input_nodes()), can_subset=True)
def prepare(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> Iterator[dg.MaterializeResult]:
    scenario = scenario_of(context, study)
    scenario.prepare()
    add_partitions(context.instance, [], scenario.months)
    yield from _materialized(context, scenario)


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
        if absent := [month for month in months if month not in scenario.simulation.tasks]:
            reason = scenario.weather.waiting_for
            raise RunError(f"{name} has no hours in {', '.join(absent)}. " + (f"Waiting: {reason}." if reason else ""))
        yield scenario, months


def _describe(
    context: dg.AssetExecutionContext, scenario: Scenario, wanted: list[str], found: Iterable[Solved]
) -> None:
    figures = {
        month: schedule_metadata(schedule, month) | {"key": key, "reused": not scenario.dispatcher.was_solved_now(key)}
        for month, key, schedule in found
    }
    for month in wanted:
        metadata = figures.get(month, {"seam": "None: no month before this one was solved apart from it."})
        partition = month_key(month, scenario.request.name)
        context.add_asset_metadata({"weather": scenario.weather.source, **metadata}, partition_key=partition)


@dg.asset(**_monthly(MONTHS_KEY, map(table_key, SYSTEM_READS)))
def months(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> None:
    """A month's schedule, solved apart from the others after some days of warm-up."""
    for scenario, wanted in _asked_for(context, study):
        _describe(context, scenario, wanted, scenario.simulation.months_as_solved(wanted))


@dg.asset(**_monthly(SEAMS_KEY, [MONTHS_KEY]))
def seams(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> None:
    """A month's first days, solved again from the state in which the month before it ends."""
    for scenario, wanted in _asked_for(context, study):
        _describe(context, scenario, wanted, scenario.simulation.seams_as_solved(wanted))


_STORED = [_spec(table, [MONTHS_KEY, SEAMS_KEY], "The solved months and seams, joined.") for table in RESULT_TABLES]


# A backfill would otherwise start this step before the solve, for the public tables that only restate inputs.
@dg.multi_asset(specs=[*_STORED, *_specs(output_nodes(), after=RESULT_TABLES)], can_subset=True)
def account(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> Iterator[dg.MaterializeResult]:
    scenario = scenario_of(context, study)
    scenario.account()
    yield from _materialized(context, scenario)


@dg.asset(
    key=PUBLISHED_KEY,
    deps=[key for key in account.keys if key.path[0] == "public"],
    group_name="publish",
    partitions_def=SCENARIOS,
    kinds={"duckdb"},
)
def results(context: dg.AssetExecutionContext, study: dg.ResourceParam[Study]) -> dg.MaterializeResult:
    """The scenario's rows in results.duckdb, for every month that is solved for its present inputs."""
    scenario = scenario_of(context, study)
    record = study.publish(scenario)
    figures = ("hours", "total_cost", "co2_t", "max_gap", "rollbacks", "unserved_mwh")
    (values,) = scenario.query(f"SELECT {', '.join(f'{name}::DOUBLE' for name in figures)} FROM public.summary")
    return dg.MaterializeResult(
        metadata={
            **dict(zip(figures, values, strict=True)),
            "weather": record.weather_source,
            "months": ", ".join(record.months),
            "notes": " ".join(record.notes),
            "snapshot": dg.MetadataValue.path(str(current_snapshot(study.folder))),
        }
    )
