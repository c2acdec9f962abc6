"""`cosf compare`: what each published scenario changes, and at what cost."""

from typing import Annotated

import typer

from cos_etl.errors import InputError
from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import Format, FormatOption, OutOption


def register(app: typer.Typer) -> None:
    @app.command()
    def compare(
        scenarios: Annotated[
            list[str] | None, typer.Argument(metavar="SCENARIO", help="Default: all that are published.")
        ] = None,
        baseline: Annotated[
            str | None,
            typer.Option("--baseline", metavar="NAME", help="What to compare with. Default: base, or else the first."),
        ] = None,
        output_format: FormatOption = Format.table,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Compare scenarios in curtailment, cost and CO2, and in net cost per MWh and per tonne."""
        from cos_sql.store.reader import open_results
        from cos_studies import comparison
        from cos_studies.published.caveats import caveats
        from cosf.cli.console import tell
        from cosf.cli.display.studies import show_comparison

        with open_results(out) as database:
            found = comparison.compare(database, scenarios or (), baseline)
            if len(found.table) < 2:
                raise InputError(
                    f"There is nothing to compare with {found.baseline}. Name another scenario, or make one with "
                    "`cosf run --scenario NAME` or `cosf sweep`."
                )
            for caveat in caveats(database, out):
                tell(caveat)
        show_comparison(found, output_format)
