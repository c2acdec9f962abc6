"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
CaseArgument = Annotated[str, typer.Argument(metavar="CASE", help="A case's folder, or the name of a built-in case.")]
OutOption = Annotated[Path, typer.Option("--out", metavar="DIR", file_okay=False, help="The folder for all state.")]
ScenarioOption = Annotated[str, typer.Option("--scenario", metavar="NAME", help="One of the case's scenarios.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a setting, such as solve.method=exact. Repeatable."),
]
MonthsOption = Annotated[
    str | None, typer.Option("--months", metavar="LIST", help="Only these months: 1,2 or 6-8 or 2015-03.")
]
WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, max=256, help="Solver processes. Default: one per core, up to 12."),
]
ExecutorOption = Annotated[
    str | None,
    typer.Option("--executor", metavar="ADDRESS", help="Solve on the Dask scheduler at tcp://HOST:PORT instead."),
]
