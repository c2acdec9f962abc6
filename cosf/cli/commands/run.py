"""`cosf run`: everything that is out of date, through to results.duckdb."""

import time
from typing import Annotated

import typer

from cos_etl.errors import InputError
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cosf.cli.options import CaseArgument, ExecutorOption, MonthsOption, OutOption, SetOption, WorkersOption


def register(app: typer.Typer) -> None:
    @app.command()
    def run(
        case: CaseArgument = DEFAULT_CASE,
        scenarios: Annotated[
            list[str] | None,
            typer.Option("--scenario", metavar="NAME", help="One of the case's scenarios. Repeatable. Default: base."),
        ] = None,
        all_scenarios: Annotated[bool, typer.Option("--all-scenarios", help="Base and every scenario.")] = False,
        months: MonthsOption = None,
        overrides: SetOption = None,
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        refit: Annotated[
            bool, typer.Option("--refit", help="Fit the heat thresholds and energy factors again.")
        ] = False,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Simulate a case, solving only what is out of date."""
        started = time.perf_counter()
        from cos_etl.case.case import BASE_SCENARIO
        from cos_etl.case.load import scenario_names
        from cos_studies.pipeline.request import Request
        from cos_studies.pipeline.update import bring_up_to_date, require_sound
        from cosf.cli.display.outcome import show_outcomes
        from cosf.cli.display.progress import TerminalObserver
        from cosf.recording import run_recorded

        if scenarios and all_scenarios:
            raise InputError("Give either --scenario or --all-scenarios.")
        names = scenario_names(case) if all_scenarios else dict.fromkeys(scenarios or [BASE_SCENARIO])
        requests = [Request(case, name, tuple(overrides or ()), months) for name in names]
        with TerminalObserver() as observer:
            outcomes = bring_up_to_date(
                requests, out, run_recorded, workers=workers, address=executor, refit=refit, observer=observer
            )
        show_outcomes(outcomes, out, time.perf_counter() - started)
        require_sound(outcomes)
