"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from cos_studies.pipeline.request import Request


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
ScenariosOption = Annotated[
    list[str] | None,
    typer.Option("--scenario", metavar="NAME", help="One of the case's scenarios. Repeatable. Default: base."),
]
AllScenariosOption = Annotated[bool, typer.Option("--all-scenarios", help="Base and every scenario.")]
RefitOption = Annotated[bool, typer.Option("--refit", help="Fit the heat thresholds and energy factors again.")]


def requests_of(
    case: str, scenarios: list[str] | None, all_scenarios: bool, overrides: list[str] | None, months: str | None
) -> list["Request"]:
    from cos_etl.case.case import BASE_SCENARIO
    from cos_etl.case.load import scenario_names
    from cos_etl.errors import InputError
    from cos_studies.pipeline.request import Request

    if scenarios and all_scenarios:
        raise InputError("Give either --scenario or --all-scenarios.")
    names = scenario_names(case) if all_scenarios else dict.fromkeys(scenarios or [BASE_SCENARIO])
    return [Request(case, name, tuple(overrides or ()), months) for name in names]
