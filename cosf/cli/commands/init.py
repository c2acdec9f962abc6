"""`cosf init`: start a case."""

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command("init")(init)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder for the case.")],
    builtin: Annotated[
        str | None, typer.Option("--from", metavar="BUILTIN", help="Copy this built-in case instead of the starter.")
    ] = None,
    excel: Annotated[
        bool, typer.Option("--excel", help="Write the tables as one workbook, with each column explained.")
    ] = False,
) -> None:
    """Start a case: a small, commented one that runs as it is."""
    from cos_etl.case.start import start_case

    start_case(folder, builtin, as_workbook=excel)
    typer.echo(f"Wrote {folder}. Edit case.toml and the {'workbook' if excel else 'tables'} beside it, then:")
    typer.echo(f"  cosf check {folder}\n  cosf run {folder}")
