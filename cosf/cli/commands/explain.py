"""`cosf explain`: why wind and solar are curtailed, and what would fix it."""

import time
from pathlib import Path
from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cosf.cli.options import (
    AllScenariosOption,
    CaseArgument,
    ExecutorOption,
    MonthsOption,
    OutOption,
    RefitOption,
    ScenariosOption,
    SetOption,
    WorkersOption,
    requests_of,
)


def register(app: typer.Typer) -> None:
    @app.command()
    def explain(
        case: CaseArgument = DEFAULT_CASE,
        write: Annotated[
            Path | None, typer.Option("--write", metavar="DIR", help="A new case, with a scenario for each remedy.")
        ] = None,
        scenarios: ScenariosOption = None,
        all_scenarios: AllScenariosOption = False,
        months: MonthsOption = None,
        overrides: SetOption = None,
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        refit: RefitOption = False,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Find what holds wind and solar back, what would fix it, and how much room is left."""
        started = time.perf_counter()
        from cos_etl.errors import InputError
        from cos_studies.explain.explain import explain as explain_scenario
        from cos_studies.pipeline.study import open_study
        from cosf.cli.display.explanation import show_explanations
        from cosf.cli.display.progress import TerminalObserver
        from cosf.recording import run_recorded

        requests = requests_of(case, scenarios, all_scenarios, overrides, months)
        if write and len(requests) > 1:
            raise InputError("--write makes one case, so it takes one scenario.")
        with TerminalObserver() as observer, open_study([case], out, workers, executor, observer) as study:
            found = [
                explain_scenario(study, request, run_recorded, write, refit and request is requests[0])
                for request in requests
            ]
        show_explanations(found, out, write, time.perf_counter() - started)
