"""Writing the next snapshot. It starts as a copy of the current one, so other scenarios carry over at no cost."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from cos_sql.catalog import models
from cos_sql.store.connection import connect, identifier, literal
from cos_sql.store.folder import OutFolder
from cos_sql.store.migrate import migrate, start_format
from cos_sql.store.provenance import Provenance, Status, insert_provenance, read_provenance
from cos_sql.store.snapshots import add_snapshot, current_snapshot

# Clients from DuckDB 1.4 on can open this, and not the default.
_STORAGE_VERSION = "v1.4.0"


@contextmanager
def next_snapshot(folder: OutFolder, compact: bool = False, **settings: str) -> Iterator["Draft"]:
    """Publishes the draft when the block ends well. Otherwise nothing that a reader can see has changed.

    `compact` writes it out afresh, which is slower but gives back the space of deleted rows. `settings` are DuckDB's.
    """
    scratch = folder.snapshots / "draft"
    with folder.lock("publish"):
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        file, previous = scratch / "draft.duckdb", current_snapshot(folder)
        try:
            if previous:
                shutil.copyfile(previous, file)
            # A draft that is cut short is thrown away, and a finished one is synced once, by `add_snapshot`.
            with connect(
                file, threads=2, fsync_mode="NONE", storage_compatibility_version=_STORAGE_VERSION, **settings
            ) as database:
                if not previous:
                    start_format(database)
                migrate(database, previous or file)
                yield Draft(database)
                _make_views(database)
                if compact:
                    file = scratch / "compact.duckdb"
                    database.execute(f"ATTACH {literal(file)} (STORAGE_VERSION '{_STORAGE_VERSION}')")
                    database.execute("COPY FROM DATABASE draft TO compact")
                # Closing would checkpoint too, but would keep quiet about a full disk.
                database.execute(f"CHECKPOINT {file.stem}")
            add_snapshot(folder, file)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


class Draft:
    def __init__(self, database: DuckDBPyConnection) -> None:
        self._database = database

    def records(self) -> list[Provenance]:
        return read_provenance(self._database)

    def put(self, record: Provenance, source: Path) -> None:
        """Replace the scenario's rows with those of each table `public.X` in the database at `source`."""
        for earlier in self.records():
            if (earlier.scenario, earlier.command) == (record.scenario, record.command):
                self.remove(earlier)
        self._database.execute(f"ATTACH {literal(source)} AS source (READ_ONLY)")
        new, old = shapes(self._database, "source", "public"), shapes(self._database, "draft", "stored")
        self._database.begin()
        for name, shape in new.items():
            self._append(name, _described(name, shape), old.get(name), record.scenario)
        self._database.commit()
        self._database.execute("DETACH source")
        insert_provenance(self._database, replace(record, views=list(new)))

    def mark(self, record: Provenance, status: Status) -> None:
        """A stale scenario loses its rows, and keeps the record of how to make them again."""
        if status == "stale":
            self._delete_rows(record)
        self._database.execute(
            "UPDATE stored.provenance SET status = ? WHERE scenario = ? AND command = ?",
            [status, record.scenario, record.command],
        )

    def remove(self, record: Provenance) -> None:
        self._delete_rows(record)
        self._database.execute(
            "DELETE FROM stored.provenance WHERE scenario = ? AND command = ?", [record.scenario, record.command]
        )

    def _delete_rows(self, record: Provenance) -> None:
        for name in set(record.views) & set(shapes(self._database, "draft", "stored")):
            self._database.execute(f"DELETE FROM stored.{identifier(name)} WHERE scenario = ?", [record.scenario])
        # Frees the blocks for the rows that come next, so the file does not grow with each run.
        self._database.execute("CHECKPOINT")

    def _append(self, name: str, new: "Shape", old: "Shape | None", scenario: str) -> None:
        table = identifier(name)
        rows = f"SELECT {literal(scenario)} AS scenario, * FROM source.public.{table}"
        comments = {**(old.comments if old else {}), **new.comments, "scenario": "The scenario."}
        if old and old.types[1:] == new.types:
            self._database.execute(f"INSERT INTO stored.{table} {rows}")
            if (old.description, old.comments) == (new.description, comments):
                return
        else:
            # A column that a later version adds is NULL in older rows, with no need for a migration.
            carried = f"UNION ALL BY NAME FROM stored.{table}" if old else ""
            self._database.execute(f"CREATE OR REPLACE TABLE stored.{table} AS {rows} {carried}")
        comment(self._database, "TABLE", f"stored.{table}", new.description, comments)


def _described(name: str, shape: "Shape") -> "Shape":
    """A model's comments come from its file. Writing them into every working database would only cost time."""
    model = models().get(f"public.{name}")
    if shape.description or not model:
        return shape
    return Shape(model.description, shape.types, {key: model.column_comments.get(key, "") for key in shape.comments})


def comment(database: DuckDBPyConnection, kind: str, name: str, description: str, columns: dict[str, str]) -> None:
    statements = [f"COMMENT ON {kind} {name} IS {literal(description)}"]
    statements += [f"COMMENT ON COLUMN {name}.{identifier(key)} IS {literal(text)}" for key, text in columns.items()]
    database.execute("; ".join(statements))


def _make_views(database: DuckDBPyConnection) -> None:
    views = shapes(database, "draft", "main")
    database.begin()
    for name, shape in shapes(database, "draft", "stored").items():
        if views.get(name) != shape:
            view = f"main.{identifier(name)}"
            database.execute(f"CREATE OR REPLACE VIEW {view} AS SELECT * FROM stored.{identifier(name)}")
            comment(database, "VIEW", view, shape.description, shape.comments)
    database.commit()


class Shape(NamedTuple):
    description: str
    types: list[tuple[str, str]]
    comments: dict[str, str]


def shapes(database: DuckDBPyConnection, catalog: str, schema: str) -> dict[str, Shape]:
    """Of each table and view in the schema, by name."""
    columns = database.execute(
        """
        SELECT table_name, coalesce(table_comment, ''), column_name, data_type, coalesce(comment, '')
        FROM duckdb_columns()
        JOIN information_schema.tables USING (table_name)
        WHERE database_name = $1 AND table_catalog = $1 AND schema_name = $2 AND table_schema = $2
        ORDER BY table_name, column_index
        """,
        [catalog, schema],
    ).fetchall()
    found: dict[str, Shape] = {}
    for table, description, column, kind, text in columns:
        shape = found.setdefault(table, Shape(description, [], {}))
        shape.types.append((column, kind))
        shape.comments[column] = text
    return found
