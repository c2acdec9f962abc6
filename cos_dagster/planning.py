"""The capacity search as a job."""

from functools import partial

import dagster as dg

from cos_dagster.instance import WHOLE_UPDATE_TAG
from cos_dagster.recording import run_in_step
from cos_etl.case.case import BASE_SCENARIO
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import Study
from cos_studies.pipeline.update import require_sound
from cos_studies.planning import Search
from cos_studies.planning.plan import make_plan


class PlanConfig(dg.Config):
    """As the options of `cosf plan`."""

    search: str = Search.DEFAULT.value
    scenario: str = BASE_SCENARIO
    months: str | None = None
    overrides: list[str] = []  # noqa: RUF012 (pydantic copies it)


@dg.op
def search_capacities(context: dg.OpExecutionContext, config: PlanConfig, study: dg.ResourceParam[Study]) -> None:
    if config.search not in list(Search):
        raise dg.Failure(f"There is no search {config.search!r}. Choose from {', '.join(Search)}.")
    request = Request(study.cases[0], config.scenario, tuple(config.overrides), config.months)
    outcome = make_plan(study, request, [config.search], partial(run_in_step, context))
    problem, best = outcome.findings.posed.problem, outcome.findings.best
    metadata = {f"{each.name}, MW": size_mw for each, size_mw in zip(problem.capacities, best.mix, strict=True)}
    context.log_event(
        dg.AssetMaterialization(
            "plan_evaluations",
            metadata={
                **metadata,
                "co2_t": best.figures.co2_t,
                "is_feasible": best.is_feasible,
                "simulated": outcome.simulated,
                "weather": outcome.best_run.record.weather_source,
            },
        )
    )
    require_sound([outcome.best_run])


@dg.job(tags={WHOLE_UPDATE_TAG: "true"})
def plan() -> None:
    """What `cosf plan` does: searches the case's `[plan]`, and publishes the best mix."""
    search_capacities()
