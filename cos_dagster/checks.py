"""Checks on a scenario's results. Only the audit can fail a run: the others are findings about the system studied."""

import dagster as dg

from cos_dagster.assets import PUBLISHED_KEY, scenario_of
from cos_dagster.metadata import preview, table_key
from cos_dagster.partitions import SCENARIOS
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study

MISS_SHARE = 0.15
_SHOWN_ROWS = 20


def _passes_if_empty(scenario: Scenario, query: str, severity: dg.AssetCheckSeverity) -> dg.AssetCheckResult:
    scenario.account()
    with scenario.database.open() as database:
        found = database.sql(query)
        count, first = len(found), preview(found.columns, found.limit(_SHOWN_ROWS).fetchall())
    metadata: dict = {"found": count, "first": first, "weather": scenario.weather.source}
    return dg.AssetCheckResult(passed=count == 0, severity=severity, metadata=metadata)


@dg.asset_check(asset=PUBLISHED_KEY, partitions_def=SCENARIOS, blocking=True)
def audit(context: dg.AssetCheckExecutionContext, study: dg.ResourceParam[Study]) -> dg.AssetCheckResult:
    """Every constraint and the cost hold on the stored hours, by SQL that shares no code with the solver."""
    return _passes_if_empty(scenario_of(context, study), "FROM public.audit_findings", dg.AssetCheckSeverity.ERROR)


@dg.asset_check(asset=table_key("public.validation"), partitions_def=SCENARIOS)
def near_statistics(context: dg.AssetCheckExecutionContext, study: dg.ResourceParam[Study]) -> dg.AssetCheckResult:
    """Each result is within 15% of its published statistic. A miss is a warning."""
    misses = (
        f"FROM public.validation WHERE abs(relative_error) > {MISS_SHARE} ORDER BY role DESC, quantity, zone, period"
    )
    return _passes_if_empty(scenario_of(context, study), misses, dg.AssetCheckSeverity.WARN)


@dg.asset_check(asset=table_key("public.shortfalls"), partitions_def=SCENARIOS)
def no_shortfall(context: dg.AssetCheckExecutionContext, study: dg.ResourceParam[Study]) -> dg.AssetCheckResult:
    """Power, heat and reserve were met in every hour. A shortfall is a warning."""
    return _passes_if_empty(scenario_of(context, study), "FROM public.shortfalls", dg.AssetCheckSeverity.WARN)
