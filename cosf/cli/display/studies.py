"""What `cosf compare` and `cosf sweep` print. Rows go to standard output, and all else to standard error."""

import textwrap
from collections.abc import Sequence

from cos_report.comparison import Columns, changes, costs, totals
from cos_sql.store.connection import connect
from cos_studies.comparison import Comparison
from cosf.cli.console import new_table, say, show_table, tell
from cosf.cli.display.rows import print_rows
from cosf.cli.options import Format

_HEADING_WIDTH = 10


def show_comparison(comparison: Comparison, output_format: Format, labels: Columns | None = None) -> None:
    """`labels` are the columns that name the rows."""
    table = comparison.table
    labels = labels or {"Scenario": table["scenario"].to_list()}
    if output_format is Format.table:
        _print("Totals", labels, totals(table))
        if len(others := table[1:]):
            labels = {heading: names[1:] for heading, names in labels.items()}
            _print(f"Change from {comparison.baseline}", labels, changes(others) | costs(others))
    else:
        with connect() as database:
            database.register("comparison", table)
            print_rows(database.table("comparison"), output_format)
    tell_notes(comparison.notes)


def tell_notes(notes: Sequence[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def _print(title: str, labels: Columns, figures: Columns) -> None:
    table = new_table(labels, (textwrap.fill(heading, _HEADING_WIDTH) for heading in figures))
    for cells in zip(*labels.values(), *figures.values(), strict=True):
        table.add_row(*cells)
    say(title)
    show_table(table)
