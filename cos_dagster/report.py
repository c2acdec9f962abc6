"""The report as a Dagster asset."""

import dagster as dg

from cos_dagster.graph import PUBLISHED_KEY
from cos_dagster.resources import Deployment


def report_asset(deployment: Deployment) -> dg.AssetsDefinition:
    @dg.asset(deps=[PUBLISHED_KEY], group_name="publish", kinds={"plotly"})
    def report() -> dg.MaterializeResult:
        """report.html: the published results as one page that works offline."""
        from cos_report.write import write_report

        file = write_report(deployment.out)
        return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(file), "bytes": file.stat().st_size})

    return report
