"""`cosf report`: the results as one HTML page."""

from pathlib import Path
from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import OutOption


def register(app: typer.Typer) -> None:
    @app.command()
    def report(
        scenario: Annotated[
            str | None, typer.Option("--scenario", metavar="NAME", help="The one to show in detail. Default: base.")
        ] = None,
        file: Annotated[
            Path | None,
            typer.Option("--file", metavar="FILE", dir_okay=False, help="Where to write. Default: DIR/report.html."),
        ] = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Write the published results as one HTML page that works offline."""
        from cos_report.write import write_report

        written = write_report(out, file, scenario)
        typer.echo(f"Wrote {written} ({written.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
