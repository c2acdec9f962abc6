"""Runs as the command line and Python make them: recorded by Dagster, so that the UI shows them."""

from collections.abc import Iterable, Iterator

from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study


def run_recorded(study: Study, scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
    # Imported late: the workers are solving meanwhile, and a run with nothing to do does without Dagster.
    from cos_dagster.runs import run_scenarios

    return run_scenarios(study, scenarios)
