"""What keeps the published results current with nobody watching."""

import hashlib
import time
from functools import partial

import dagster as dg

from cos_dagster.graph import MONTHS_KEY, PUBLISHED_KEY, SEAMS_KEY
from cos_dagster.instance import INTERRUPTED_TAG, WHOLE_UPDATE_TAG, fail_dead_runs
from cos_dagster.jobs import PUBLISH
from cos_dagster.partitions import add_partitions, declared, months_by_scenario, scenario_key
from cos_dagster.recording import run_in_step
from cos_dagster.resources import Deployment
from cos_etl.case.case import BASE_SCENARIO
from cos_etl.case.load import load_settings
from cos_etl.errors import InputError
from cos_studies.pipeline.inputs import StillWritingError, inputs_sha256, reads_the_same
from cos_studies.pipeline.records import simulated
from cos_studies.pipeline.request import Request, case_source
from cos_studies.pipeline.study import Study, last_request
from cos_studies.pipeline.update import require_sound, update

_CHANGE_TAG = "cosf/change"
# A full disk or a lost scheduler may mend with no change to the inputs.
_RETRY_AFTER_S = 900


class Scenarios(dg.Config):
    names: list[str] = [BASE_SCENARIO]  # noqa: RUF012 (pydantic copies it)


@dg.op
def bring_scenarios_up_to_date(
    context: dg.OpExecutionContext, config: Scenarios, study: dg.ResourceParam[Study]
) -> None:
    requests = [last_request(study.folder, study.cases[0], name) for name in config.names]
    require_sound(update(study, requests, partial(run_in_step, context)))


@dg.job(tags={WHOLE_UPDATE_TAG: "true"})
def refresh() -> None:
    """What `cosf run` does: everything that is out of date, through to results.duckdb."""
    bring_scenarios_up_to_date()


def inputs_sensor(deployment: Deployment) -> dg.SensorDefinition:
    @dg.sensor(job=refresh, minimum_interval_seconds=deployment.poll_s, default_status=dg.DefaultSensorStatus.RUNNING)
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Watches the case's files and its weather, and refreshes the scenarios that they have left behind."""
        fail_dead_runs(context.instance)
        try:
            add_partitions(context.instance, *declared(deployment.case))
            behind, remarks = _behind(context, deployment)
        except (InputError, StillWritingError) as reason:
            return dg.SkipReason(str(reason))
        if not behind:
            return dg.SkipReason(" ".join(remarks))
        change = hashlib.sha256(repr(behind).encode()).hexdigest()[:16]
        if reason_to_wait := _reason_to_wait(context.instance, change):
            return dg.SkipReason(reason_to_wait)
        config = dg.RunConfig(ops={bring_scenarios_up_to_date.name: Scenarios(names=list(behind))})
        return dg.RunRequest(run_config=config, tags={_CHANGE_TAG: change})

    return inputs_changed


def _behind(context: dg.SensorEvaluationContext, deployment: Deployment) -> tuple[dict[str, str], list[str]]:
    """The scenarios to refresh, each with text that identifies its change, and remarks on the others."""
    case, folder = case_source(deployment.case), deployment.folder
    records = simulated(folder)
    base = inputs_sha256(Request(case), folder, deployment.poll_s)
    if not (context.cursor or "").startswith(f"{case} "):
        context.update_cursor(f"{case} {base}")
    own = {name: record for name, record in records.items() if record.case_source == case}
    if not own:
        # Opening the UI to look at a case should not start a year's solve.
        if load_settings(case).time.end and context.cursor == f"{case} {base}":
            return {}, ["Nothing is published yet, and no file has changed. Launch `refresh`, or use `cosf run`."]
        return {BASE_SCENARIO: f"{base} {[record.inputs_sha256 for record in records.values()]}"}, []
    behind, remarks = {}, ["The results are current."]
    for name, record in own.items():
        try:
            now = inputs_sha256(Request.of(record), folder, deployment.poll_s)
            holds = reads_the_same(record.inputs_sha256, Request.of(record), folder, deployment.poll_s)
        except InputError as error:
            remarks.append(f"{name} cannot be refreshed: {error}")
            continue
        if not holds or record.status == "stale":
            behind[name] = f"{now} {record.published_at}"
        remarks += record.notes
    return behind, list(dict.fromkeys(remarks))


def _reason_to_wait(instance: dg.DagsterInstance, change: str) -> str | None:
    for last in instance.get_run_records(dg.RunsFilter(job_name=refresh.name), limit=1):
        run = last.dagster_run
        if not run.is_finished:
            return "A refresh is under way."
        if run.tags.get(_CHANGE_TAG) == change and INTERRUPTED_TAG not in run.tags:
            may_retry = (
                run.status == dg.DagsterRunStatus.FAILURE and time.time() > (last.end_time or 0) + _RETRY_AFTER_S
            )
            return None if may_retry else f"Run {run.run_id[:8]} has tried these same inputs. See its log."
    return None


def solved_sensor(deployment: Deployment) -> dg.SensorDefinition:
    @dg.run_status_sensor(
        run_status=dg.DagsterRunStatus.SUCCESS,
        request_job=PUBLISH,
        minimum_interval_seconds=deployment.poll_s,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def months_solved(context: dg.RunStatusSensorContext) -> list[dg.RunRequest]:
        """Publishes the months that were materialized in the UI."""
        run = context.dagster_run
        if WHOLE_UPDATE_TAG in run.tags or _will_publish(context.instance, run):
            return []
        records = context.instance.get_records_for_run(run.run_id, of_type=dg.DagsterEventType.ASSET_MATERIALIZATION)
        solved = [
            record.partition_key
            for record in records.records
            if record.asset_key in (MONTHS_KEY, SEAMS_KEY) and record.partition_key
        ]
        return [dg.RunRequest(partition_key=scenario_key(name)) for name in months_by_scenario(solved)]

    return months_solved


def _will_publish(instance: dg.DagsterInstance, run: dg.DagsterRun) -> bool:
    backfill_id = run.tags.get("dagster/backfill")
    backfill = instance.get_backfill(backfill_id) if backfill_id else None
    return bool(backfill and PUBLISHED_KEY in (backfill.asset_selection or ()))
