"""The monthly download. The sensor then finds the new files."""

import dagster as dg

from cos_dagster.resources import Deployment
from cos_etl.case.load import load_case, load_settings

# MERRA-2 releases a month about three weeks after it ends.
_CRON = "0 3 25 * *"


def fetch_schedule(deployment: Deployment) -> dg.ScheduleDefinition:
    @dg.op(retry_policy=dg.RetryPolicy(max_retries=3, delay=3600))
    def download(context: dg.OpExecutionContext) -> None:
        from cos_etl.fetch.case_files import fetch_case

        fetch_case(load_case(deployment.case), note=context.log.info)

    @dg.job
    def fetch() -> None:
        """What `cosf fetch` does: download the files that the case lacks."""
        download()

    @dg.schedule(_CRON, job=fetch, execution_timezone="UTC", default_status=dg.DefaultScheduleStatus.RUNNING)
    def monthly_fetch() -> dg.RunRequest | dg.SkipReason:
        """Fetches the month's weather, where the case sets `weather.fetch.monthly`."""
        if load_settings(deployment.case).weather.fetch.monthly:
            return dg.RunRequest()
        return dg.SkipReason("The case does not set weather.fetch.monthly = true.")

    return monthly_fetch
