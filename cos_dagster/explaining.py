"""The search for levers and remedies as a job."""

from functools import partial

import dagster as dg

from cos_dagster.instance import WHOLE_UPDATE_TAG
from cos_dagster.metadata import preview
from cos_dagster.recording import run_in_step
from cos_etl.case.case import BASE_SCENARIO
from cos_studies.explain.explain import explain as explain_scenario
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import Study


class ExplainConfig(dg.Config):
    """As the options of `cosf explain`."""

    scenario: str = BASE_SCENARIO
    months: str | None = None
    overrides: list[str] = []  # noqa: RUF012 (pydantic copies it)


@dg.op
def try_levers_and_remedies(
    context: dg.OpExecutionContext, config: ExplainConfig, study: dg.ResourceParam[Study]
) -> None:
    request = Request(study.cases[0], config.scenario, tuple(config.overrides), config.months)
    found = explain_scenario(study, request, partial(run_in_step, context))
    for name, view in found.views.items():
        weather = dg.MetadataValue.text(found.run.record.weather_source)
        metadata = {"rows": preview(view.rows.columns, view.rows.rows()), "weather": weather}
        context.log_event(dg.AssetMaterialization(name, description=view.description, metadata=metadata))


@dg.job(tags={WHOLE_UPDATE_TAG: "true"})
def explain() -> None:
    """What `cosf explain` does: finds what holds wind and solar back, what would fix it, and the room that is left."""
    try_levers_and_remedies()
