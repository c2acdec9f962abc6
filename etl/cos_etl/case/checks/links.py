"""Keys are unique, and names refer to something."""

from collections.abc import Iterator
from typing import Any

from cos_etl.errors import Problem
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import PROBLEMS_PER_COLUMN
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.rows import Row, Tables

ALL_ZONES = "all"


def duplicates(tables: Tables) -> Iterator[Problem]:
    for table in TABLES.values():
        seen: dict[tuple[Any, ...], Row] = {}
        reported = set()
        for row in tables[table.name]:
            key = tuple(row[column] for column in table.key)
            first = seen.setdefault(key, row)
            given = [column for column in table.key if row[column] is not None]
            is_known = len(given) == len(key) or (row.is_whole and bool(given))
            if first is not row and is_known and (row.file, row.number) not in reported:
                reported.add((row.file, row.number))
                named = ", ".join(f"{column} {quoted(row[column])}" for column in given)
                place = f"row {first.number}" + f" of {first.file}" * (first.file != row.file)
                yield row.problem(given[-1], f"{named} is already in {place}")


def references(tables: Tables, unread: set[str]) -> Iterator[Problem]:
    for table in TABLES.values():
        for column in table.columns:
            if column.refers_to in TABLES and column.refers_to not in unread:
                target = TABLES[column.refers_to]
                names = [row[target.key[0]] for row in tables[target.name]]
                yield from _unknown(tables[table.name], column.name, names, f"is not in {target.name}")
    if "zones" not in unread:
        names = [ALL_ZONES, *(row[column] for row in tables["zones"] for column in ("zone", "region"))]
        yield from _unknown(tables["statistics"], "zone", names, "is neither a zone nor a region")


def _unknown(rows: list[Row], column: str, names: list[str | None], cause: str) -> Iterator[Problem]:
    known = dict.fromkeys(name for name in names if name is not None)
    hints: dict[str, str] = {}
    for row in rows:
        name = row[column]
        if name is not None and name not in known:
            if name not in hints and len(hints) < PROBLEMS_PER_COLUMN:  # searching is slow
                hints[name] = choose_from(name, known)
            yield row.problem(column, f"{quoted(name)} {cause}{hints.get(name, '')}")
