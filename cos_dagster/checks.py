"""Checks on a scenario's results. Only the audit can fail a run: the others are findings about the system studied."""

from dataclasses import dataclass

import dagster as dg

from cos_dagster.assets import scenario_of
from cos_dagster.graph import PUBLISHED_KEY
from cos_dagster.metadata import preview
from cos_dagster.partitions import SCENARIOS
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study

MISS_SHARE = 0.15
_SHOWN_ROWS = 20


@dataclass(frozen=True)
class Check:
    """Passes if its query finds no row."""

    name: str
    description: str
    query: str
    fails_run: bool = False

    def evaluate(self, scenario: Scenario) -> dg.AssetCheckResult:
        scenario.account()
        with scenario.database.open() as database:
            ((count,),) = database.execute(f"SELECT count(*) FROM ({self.query})").fetchall()
            found = database.execute(f"{self.query} LIMIT {_SHOWN_ROWS}")
            first = preview([column for column, *_ in found.description], found.fetchall())
        return dg.AssetCheckResult(
            passed=count == 0,
            metadata={"found": count, "first": first, "weather": scenario.weather.source},
            severity=dg.AssetCheckSeverity.ERROR if self.fails_run else dg.AssetCheckSeverity.WARN,
        )

    def definition(self) -> dg.AssetChecksDefinition:
        @dg.asset_check(
            asset=PUBLISHED_KEY,
            name=self.name,
            description=self.description,
            partitions_def=SCENARIOS,
            blocking=self.fails_run,
        )
        def check(context: dg.AssetCheckExecutionContext, study: dg.ResourceParam[Study]) -> dg.AssetCheckResult:
            return self.evaluate(scenario_of(context, study))

        return check


CHECKS = (
    Check(
        "audit",
        "Every constraint and the cost hold on the stored hours, by SQL that shares no code with the solver.",
        "FROM public.audit_findings",
        fails_run=True,
    ),
    Check(
        "near_statistics",
        f"Each result is within {MISS_SHARE:.0%} of its published statistic. A miss is a warning.",
        f"FROM public.validation WHERE abs(relative_error) > {MISS_SHARE} ORDER BY role DESC, quantity, zone, period",
    ),
    Check(
        "no_shortfall",
        "Power, heat and reserve were met in every hour. A shortfall is a warning.",
        "FROM public.shortfalls",
    ),
)
