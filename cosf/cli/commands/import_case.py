"""`cosf import`: write a case from another format."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from cos_etl.importers.draft import Draft

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder for the case.")]
Cut = Annotated[
    list[str] | None, typer.Option(metavar="LINE,LINE...", help="Make zones by cutting the network at these lines.")
]
CopperPlate = Annotated[bool, typer.Option("--copper-plate", help="Make one zone, with no line limits.")]
Nodal = Annotated[bool, typer.Option("--nodal", help="Keep the buses and branches, for a DC power flow.")]


def register(app: typer.Typer) -> None:
    formats = typer.Typer(help="Write a case from another format.", no_args_is_help=True, rich_markup_mode=None)
    formats.command("pglib")(pglib)
    formats.command("rts-gmlc")(rts_gmlc)
    formats.command("pypsa")(pypsa)
    formats.command("matpower")(matpower)
    app.add_typer(formats, name="import")


def pglib(source: Annotated[Path, typer.Argument(help="The instance's JSON file.")], folder: Folder) -> None:
    """An instance of pglib-uc, as one window."""
    from cos_etl.importers.pglib import read_pglib

    _write(read_pglib(source), folder)


def rts_gmlc(
    source: Annotated[Path, typer.Argument(help="The folder that holds SourceData.")],
    folder: Folder,
    cut: Cut = None,
    copper_plate: CopperPlate = False,
    generators: Annotated[Path | None, typer.Option(metavar="FILE", help="A table to use instead of gen.csv.")] = None,
    plexos: Annotated[
        bool, typer.Option("--plexos", help="Pose the problem of PLEXOS's published 5-18 July 2020.")
    ] = False,
    nodal: Nodal = False,
) -> None:
    """The RTS-GMLC test system's year, with its areas as zones."""
    from cos_etl.importers.rts_gmlc import read_rts_gmlc

    _write(read_rts_gmlc(source, _lines(cut), copper_plate, generators, plexos, nodal), folder)


def pypsa(
    source: Annotated[Path, typer.Argument(help="The network's NetCDF file or CSV folder.")],
    folder: Folder,
    cut: Cut = None,
    copper_plate: CopperPlate = False,
    nodal: Nodal = False,
) -> None:
    """A PyPSA network's power system, with its buses as zones."""
    from cos_etl.importers.pypsa import read_pypsa

    _write(read_pypsa(source, _lines(cut), copper_plate, nodal), folder)


def matpower(
    source: Annotated[Path, typer.Argument(help="The case's .m file.")],
    folder: Folder,
    cut: Cut = None,
    copper_plate: CopperPlate = False,
    nodal: Annotated[bool, typer.Option("--nodal", help="Keep the buses and branches even with --cut.")] = False,
) -> None:
    """A MATPOWER case as one hour, with its buses and branches, and its areas as zones."""
    from cos_etl.importers.matpower import read_matpower

    _write(read_matpower(source, _lines(cut), copper_plate, nodal), folder)


def _lines(cut: list[str] | None) -> list[str]:
    """A name that holds a comma is in double quotes."""
    rows = csv.reader((" ".join(names.splitlines()) for names in cut or ()), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def _write(draft: "Draft", folder: Path) -> None:
    from cos_etl.case.load import load_case
    from cos_etl.case.outline import outline
    from cos_etl.errors import InputError, Problem
    from cos_etl.importers.draft import LEFT_OUT, write_draft

    write_draft(draft, folder)
    if draft.left_out:
        typer.echo("\n- ".join([LEFT_OUT, *draft.left_out]))
    try:
        case = load_case(folder)
    except InputError as error:
        heading = Problem("was written, but needs these mended before it can run:", folder)
        raise InputError([heading, *error.problems]) from None
    typer.echo(f"Wrote {folder}: {outline(case)}.\nNext: cosf run {folder}")
