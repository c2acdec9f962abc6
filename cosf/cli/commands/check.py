"""`cosf check`: list all of a case's input errors at once."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from cosf.cli.options import CaseArgument, SetOption

if TYPE_CHECKING:
    from cos_etl.case.case import Case
    from cos_studies.pipeline.request import Request


def register(app: typer.Typer) -> None:
    app.command("check")(check)


def check(
    case: CaseArgument,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="Only this scenario. Default: all.")] = None,
    overrides: SetOption = None,
) -> None:
    """List all of a case's input errors at once, in every scenario, with file, row and column.

    It also shows how each series was read, and warns of whatever was ignored.
    """
    from cos_etl.case.case import SeriesReading
    from cos_etl.case.load import scenario_names
    from cos_etl.case.outline import outline
    from cos_etl.case.review import sound_scenarios
    from cos_etl.errors import InputError, Problem
    from cos_etl.weather_check import table_readings
    from cos_sql.store.folder import OutFolder
    from cos_studies.pipeline.rehearsal import rehearse
    from cos_studies.pipeline.request import Request
    from cosf.cli.console import say, tell
    from cosf.cli.display.readings import show_readings

    scenarios = [scenario] if scenario else scenario_names(case)
    notes: list[str] = []
    readings: list[SeriesReading] = []
    weather: list[str] = []
    plans: list[object] = []

    def further_check(loaded: "Case") -> None:
        rehearse(loaded, cache, notes.append)
        # A scenario that only inherits a plan may never be meant for planning.
        if loaded.settings.plan.capacity and loaded.settings.plan not in plans:
            plans.append(loaded.settings.plan)
            _check_plan(Request(case, loaded.scenario, tuple(overrides or ())), Path(scratch))

    try:
        with TemporaryDirectory() as scratch:
            cache = OutFolder(Path(scratch)).input_cache
            cache.mkdir(parents=True)
            for sound in sound_scenarios(case, scenarios, overrides or (), further_check):
                typer.echo(f"{sound.scenario}: {outline(sound)}")
                notes += sound.notes
                readings += sound.readings
                weather += table_readings(sound, cache)
    except InputError as error:
        count = len(error.problems)
        raise InputError([Problem(f"{count} problem{'s' * (count > 1)} in {case}"), *error.problems]) from None
    show_readings(readings, sound.folder)
    say(*dict.fromkeys(weather))
    for note in dict.fromkeys(notes):
        tell(note)
    typer.echo("No problems found.")


def _check_plan(request: "Request", out: Path) -> None:
    """Goes as far as `cosf plan` does before it searches."""
    from cos_studies.pipeline.observer import Observer
    from cos_studies.pipeline.study import open_study
    from cos_studies.planning.posing import pose

    with open_study([request.case], out, 1, None, Observer()) as study:
        pose(study.take_up(request, study.read(request)))
