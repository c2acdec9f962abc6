"""The runs of the command line and Python: one for each scenario, on the instance that the UI shows."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import dagster as dg
from sqlalchemy.exc import DatabaseError

from cos_dagster.instance import PROCESS_TAG, WHOLE_UPDATE_TAG, fail_dead_runs, open_instance, this_process
from cos_dagster.recording import drawn_early, finish
from cos_studies.errors import RunError
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


class AuditFailedError(Exception):
    pass


@dg.op
def simulate(
    context: dg.OpExecutionContext, study: dg.ResourceParam[Study], scenario: dg.ResourceParam[Scenario]
) -> None:
    if not finish(context, study, scenario):
        raise AuditFailedError("The audit failed: do not use the results. See the view audit_findings.")


@dg.graph
def cosf_run() -> None:
    simulate()


def run_scenarios(study: Study, scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
    """Takes scenarios whose months have been started, and yields each once it is published."""
    try:
        with open_instance(study.folder) as instance:
            fail_dead_runs(instance)
            for scenario in drawn_early(study, scenarios):
                job = cosf_run.to_job(
                    resource_defs={"study": study, "scenario": scenario}, executor_def=dg.in_process_executor
                )
                tags = {"scenario": scenario.request.name, PROCESS_TAG: this_process(), WHOLE_UPDATE_TAG: "true"}
                # The run fails, and the caller finds the violations in the published summary.
                with suppress(AuditFailedError):
                    job.execute_in_process(_QUIET, instance, tags=tags)
                yield scenario
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except DatabaseError as error:
        raise RunError(
            f"Dagster's history in {study.folder.dagster_home} failed: {error.orig}. "
            "If the disk is not full, delete that folder: no result depends on it."
        ) from error
