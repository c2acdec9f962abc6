"""Publishing views that do not come from a simulation's tables, such as those of a capacity search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from cos_sql.store.connection import connect, identifier
from cos_sql.store.folder import OutFolder
from cos_sql.store.publish import comment
from cos_studies.pipeline.inputs import Inputs
from cos_studies.pipeline.records import new_record, publish
from cos_studies.pipeline.request import Request

# By name: a column's type and its meaning.
Columns = dict[str, tuple[Any, str]]


@dataclass(frozen=True)
class View:
    rows: pl.DataFrame  # without `scenario`
    description: str
    column_comments: dict[str, str]


def view_of(description: str, columns: Columns, rows: Sequence[Mapping[str, Any]]) -> View:
    frame = pl.DataFrame(
        [pl.Series(name, [row[name] for row in rows], dtype=kind) for name, (kind, _) in columns.items()]
    )
    return View(frame, description, {name: comment for name, (_, comment) in columns.items()})


def publish_views(
    request: Request, inputs: Inputs, out: Path, command: str, views: Mapping[str, View], weather_source: str = ""
) -> None:
    """Replaces what `command` last published for the scenario. The rows are withdrawn when `inputs` change."""
    record = replace(new_record(request, inputs, command), weather_source=weather_source)
    with TemporaryDirectory(prefix="cosf-") as scratch:
        source = Path(scratch, "views.duckdb")
        with connect(source) as database:
            database.execute("CREATE SCHEMA public")
            for name, view in views.items():
                table = f"public.{identifier(name)}"
                database.register("new_rows", view.rows)
                database.execute(f"CREATE TABLE {table} AS FROM new_rows")
                comment(database, "TABLE", table, view.description, view.column_comments)
        publish(OutFolder(out), [record.case_source], lambda text: None, (record, source))
