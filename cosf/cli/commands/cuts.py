"""`cosf cuts`: the lines at which to cut a grid into zones."""

import csv
import sys
from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import OutOption


def register(app: typer.Typer) -> None:
    @app.command()
    def cuts(
        zones: Annotated[
            int | None,
            typer.Option("--zones", metavar="N", min=2, help="Default: the fewest that keep most of the congestion."),
        ] = None,
        scenario: Annotated[
            str | None, typer.Option("--scenario", metavar="NAME", help="Default: base, or else the first.")
        ] = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Suggest lines for `cosf import --cut`, from the congestion and prices of a nodal run."""
        from cos_sql.store.reader import open_results
        from cos_studies.published.caveats import caveats
        from cos_studies.published.scenarios import chosen_scenarios
        from cos_studies.zoning import recommended, suggest_cuts
        from cosf.cli.console import console, new_table, tell

        with open_results(out) as database:
            found = suggest_cuts(database, chosen_scenarios(database, [scenario] if scenario else [])[0], zones)
            for caveat in caveats(database, out):
                tell(caveat)
        if not found:
            tell("No branch was ever congested, so no line needs cutting: --copper-plate loses nothing in these hours.")
            return
        chosen = found[-1] if zones else recommended(found)
        table = new_table([""], ["Zones", "Lines cut", "Price differences kept", "Congestion kept"])
        for cut in found:
            shares = f"{cut.price_share:.0%}", f"{cut.congestion_share:.0%}"
            table.add_row("chosen" if cut is chosen else "", f"{cut.zones:,}", f"{len(cut.lines):,}", *shares)
        console(stderr=True).print(table)
        csv.writer(sys.stdout, lineterminator="\n").writerow(chosen.lines)
