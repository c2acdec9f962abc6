"""The terminal. Users' text is never read as markup."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def say(*lines: str) -> None:
    for line in lines:
        console().print(line, soft_wrap=True)


def new_table(labels: Iterable[str], figures: Iterable[str]) -> Table:
    """From the headings of its columns."""
    table = Table(*labels, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in figures:
        table.add_column(heading, justify="right")
    return table


def statistic_style(quantity: str) -> str:
    """The format of a row of `statistics`."""
    return ".1%" if quantity.endswith("_share") else ",.0f"


def show_table(table: Table) -> None:
    """No name or figure is cut short to fit the terminal."""
    terminal = console()
    terminal.width = 10_000
    terminal.print(table)


def tell(text: str) -> None:
    """Print a note or an error on standard error, with paths and commands left unwrapped."""
    console(stderr=True).print(text, soft_wrap=True)
