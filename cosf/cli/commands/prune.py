"""`cosf prune`: frees disk space in the output folder."""

from typing import Annotated

import typer

from cos_etl.errors import InputError
from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import OutOption


def register(app: typer.Typer) -> None:
    @app.command("prune")
    def prune_folder(
        scenarios: Annotated[
            list[str] | None,
            typer.Option("--scenario", metavar="NAME", help="Also remove this scenario. Takes * and ?. Repeatable."),
        ] = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Delete old snapshots, and cached work that no published result uses."""
        from fnmatch import fnmatchcase

        from cos_etl.tables.names import choose_from
        from cos_sql.store.folder import OutFolder
        from cos_sql.store.prune import prune, size_bytes
        from cos_sql.store.reader import published
        from cos_studies.pipeline.records import remove_unused_frames
        from cos_studies.pipeline.study import take_turn
        from cosf.cli.display.progress import TerminalObserver

        folder = OutFolder(out.resolve())
        if not folder.is_in_use:
            raise InputError(f"{out} is not an output folder of cosf.")
        with take_turn(folder, TerminalObserver()):
            names = [record.scenario for record in published(out)]
            chosen: list[str] = []
            for pattern in scenarios or ():
                matches = [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]
                if not matches:
                    raise InputError(f"No scenario {pattern!r} is published in {out}{choose_from(pattern, names)}")
                chosen += matches
            before = size_bytes(out)
            prune(folder, chosen)
            remove_unused_frames(folder)
            after = size_bytes(out)
        if chosen:
            typer.echo(f"Removed {', '.join(dict.fromkeys(chosen))}.")
        typer.echo(f"Freed {(before - after) / 1e6:,.1f} MB. {out} now holds {after / 1e6:,.1f} MB.")
