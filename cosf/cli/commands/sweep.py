"""`cosf sweep`: a case at every point of a grid of overrides."""

from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cosf.cli.options import (
    CaseArgument,
    ExecutorOption,
    Format,
    FormatOption,
    MonthsOption,
    OutOption,
    ScenarioOption,
    SetOption,
    WorkersOption,
)


def register(app: typer.Typer) -> None:
    @app.command()
    def sweep(
        vary: Annotated[
            list[str],
            typer.Option("--vary", metavar="KEY=A,B,C", help="Values to try, such as scale.wind=1,1.5,2. Repeatable."),
        ],
        case: CaseArgument = DEFAULT_CASE,
        scenario: ScenarioOption = "base",
        months: MonthsOption = None,
        overrides: SetOption = None,
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        output_format: FormatOption = Format.table,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Simulate every combination of some overrides, solving only what is new."""
        from cos_sql.store.reader import open_results
        from cos_studies.pipeline.request import Request
        from cos_studies.pipeline.update import bring_up_to_date, require_sound
        from cos_studies.published.caveats import caveats
        from cos_studies.sweep import Sweep
        from cosf.cli.console import tell
        from cosf.cli.display.progress import TerminalObserver
        from cosf.cli.display.studies import show_comparison, tell_notes
        from cosf.recording import run_recorded

        grid = Sweep.parse(Request(case, scenario, tuple(overrides or ()), months), vary)
        warnings = grid.check()
        tell_notes(warnings)
        with TerminalObserver() as observer:
            outcomes = bring_up_to_date(
                grid.requests, out, run_recorded, workers=workers, address=executor, observer=observer
            )
        labels = {key: [point[key] for point in grid.points] for key in grid.axes}
        show_comparison(grid.comparison(out), output_format, labels)
        tell_notes(list(dict.fromkeys(note for outcome in outcomes for note in outcome.record.notes)))
        with open_results(out) as database:
            for caveat in caveats(database, out):
                tell(caveat)
        solved = sum(len(outcome.solved_months) for outcome in outcomes)
        reused = sum(len(outcome.record.months) for outcome in outcomes) - solved
        tell(f"Points: {len(outcomes)}. Months solved: {solved}, reused: {reused}. Each point is a scenario in {out}.")
        require_sound(outcomes)
