"""Everything that Dagster's UI and daemon load."""

import dagster as dg

from cos_dagster import explaining, jobs, planning, schedules, sensors
from cos_dagster.report import report_asset
from cos_dagster.resources import Deployment, study_resource


def build_definitions(deployment: Deployment) -> dg.Definitions:
    return dg.Definitions(
        assets=[*jobs.ASSETS, report_asset(deployment)],
        asset_checks=jobs.CHECKS,
        jobs=[jobs.PREPARE, jobs.SOLVE, jobs.PUBLISH, sensors.refresh, planning.plan, explaining.explain],
        sensors=[sensors.inputs_sensor(deployment), sensors.solved_sensor(deployment)],
        schedules=[schedules.fetch_schedule(deployment)],
        resources={"study": study_resource(deployment)},
        # A process for each step would cost seconds of imports. The solves have their own workers.
        executor=dg.in_process_executor,
    )


@dg.definitions
def definitions() -> dg.Definitions:
    return build_definitions(Deployment.from_environment())
