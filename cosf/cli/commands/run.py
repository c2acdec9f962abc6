"""`cosf run`: everything that is out of date, through to results.duckdb."""

import time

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
    def run(
        case: CaseArgument = DEFAULT_CASE,
        scenarios: ScenariosOption = None,
        all_scenarios: AllScenariosOption = False,
        months: MonthsOption = None,
        overrides: SetOption = None,
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        refit: RefitOption = False,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Simulate a case, solving only what is out of date."""
        started = time.perf_counter()
        from cos_studies.pipeline.update import bring_up_to_date, require_sound
        from cosf.cli.display.outcome import show_outcomes
        from cosf.cli.display.progress import TerminalObserver
        from cosf.recording import run_recorded

        requests = requests_of(case, scenarios, all_scenarios, overrides, months)
        with TerminalObserver() as observer:
            outcomes = bring_up_to_date(
                requests, out, run_recorded, workers=workers, address=executor, refit=refit, observer=observer
            )
        show_outcomes(outcomes, out, time.perf_counter() - started)
        require_sound(outcomes)
