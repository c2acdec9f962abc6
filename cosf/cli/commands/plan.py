"""`cosf plan`: the best mix of capacities."""

from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_OUT
from cos_studies.planning import Search
from cosf.cli.options import (
    CaseArgument,
    ExecutorOption,
    MonthsOption,
    OutOption,
    ScenarioOption,
    SetOption,
    WorkersOption,
)


def register(app: typer.Typer) -> None:
    @app.command()
    def plan(
        case: CaseArgument,
        searches: Annotated[
            list[Search] | None,
            typer.Option("--search", help="How to search. Repeatable, to compare the methods."),
        ] = None,
        scenario: ScenarioOption = "base",
        months: MonthsOption = None,
        overrides: SetOption = None,
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Search for the best mix of wind, solar, storage and boilers."""
        from cos_studies.pipeline.request import Request
        from cos_studies.pipeline.study import open_study
        from cos_studies.pipeline.update import require_sound
        from cos_studies.planning.plan import make_plan
        from cosf.cli.display.plan import show_plan
        from cosf.cli.display.progress import TerminalObserver
        from cosf.recording import run_recorded

        request = Request(case, scenario, tuple(overrides or ()), months)
        with TerminalObserver() as observer, open_study([case], out, workers, executor, observer) as study:
            outcome = make_plan(study, request, searches or [Search.DEFAULT], run_recorded)
        show_plan(outcome, out)
        require_sound([outcome.best_run])
