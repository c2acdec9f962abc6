"""`cosf fetch`: download the weather and maps that a case needs."""

import typer

from cosf.cli.options import CaseArgument, ScenarioOption, SetOption


def register(app: typer.Typer) -> None:
    app.command("fetch")(fetch)


def fetch(case: CaseArgument, scenario: ScenarioOption = "base", overrides: SetOption = None) -> None:
    """Download the MERRA-2 or ERA5 box, days and variables that a case needs, and its GADM and GPW files.

    They go where the case's settings name them. Set EARTHDATA_TOKEN first. For ERA5, set ECMWF_DATASTORES_KEY and add
    --set weather.fetch.product=era5. Run it again to resume. It has been tested only against local mocks.
    """
    from rich.progress import MofNCompleteColumn, Progress

    from cos_etl.case.load import load_case
    from cos_etl.fetch.case_files import fetch_case
    from cosf.cli.console import console, tell

    loaded = load_case(case, scenario, overrides or ())
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=console(stderr=True))
    task = bar.add_task("Weather")

    def show(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()

    try:
        fetch_case(loaded, tell, show)
    finally:
        if bar.live.is_started:
            bar.stop()
