"""`cosf export`: a view or a query as a file."""

from pathlib import Path
from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import OutOption


def register(app: typer.Typer) -> None:
    @app.command()
    def export(
        source: Annotated[str, typer.Argument(metavar="VIEW", help="A view, such as zone_hourly, or a query.")],
        file: Annotated[
            Path, typer.Argument(metavar="FILE", dir_okay=False, help="Ends in .csv, .parquet, .xlsx or .nc.")
        ],
        scenarios: Annotated[
            list[str] | None,
            typer.Option("--scenario", metavar="NAME", help="Only this scenario's rows. Repeatable. Default: all."),
        ] = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Write a view or a query to CSV, Parquet, Excel or NetCDF."""
        from cos_report.export.write import export_file
        from cos_report.numbers import count
        from cosf.cli.console import tell

        rows = export_file(out, source, file, scenarios or (), note=tell)
        typer.echo(f"Wrote {count(rows, 'row')} to {file}.")
