"""Applies `[[edits]]` to the tables."""

from collections.abc import Iterator
from typing import Any

from cos_etl.case.merge import Merged
from cos_etl.errors import Problem
from cos_etl.schema.columns import Column, Table
from cos_etl.schema.settings import Edit
from cos_etl.schema.tables import TABLES
from cos_etl.tables.clock import Clock
from cos_etl.tables.hints import column_hint
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.rows import Row, Tables
from cos_etl.tables.values import convert


def apply_edits(tables: Tables, merged: Merged, unread: set[str]) -> Iterator[Problem]:
    for at, edit in enumerate(merged.settings.edits):
        place = merged.problem(["edits", at], "")
        try:
            if edit.table not in unread:
                _apply(edit, tables, merged.clock, place)
        except ValueError as error:
            yield merged.problem(["edits", at], str(error))


def _apply(edit: Edit, tables: Tables, clock: Clock, place: Problem) -> None:
    """Raises ValueError with the cause."""
    if edit.table not in TABLES:
        raise ValueError(f"names {quoted(edit.table)}, which is not a table{choose_from(edit.table, TABLES)}")
    table = TABLES[edit.table]
    changes_rows = edit.set or edit.multiply or edit.remove
    if not changes_rows and (edit.where or not edit.add):
        raise ValueError("changes no row; it needs `set`, `multiply` or `remove`, or `add` with no `where`")
    rows = _matching(edit, table, tables[table.name], clock) if changes_rows else []
    by = f"the edit in row {place.row} of {place.file}" if place.row else str(place.file)
    for name, value in edit.set.items():
        value = _value(value, table, name, clock)
        for row in rows:
            row.change(name, value, by)
    for name, factor in edit.multiply.items():
        if _column(table, name).kind not in ("number", "integer"):
            raise ValueError(f"cannot multiply {name}, which is not a number")
        if all(row[name] is None and row.is_whole for row in rows):
            raise ValueError(f"cannot multiply {name}, which is blank in every row that matches")
        for row in rows:
            if row[name] is not None:
                row.change(name, _value(row[name] * factor, table, name, clock), by)
    if edit.remove:
        _remove(rows, table, tables)
    for given in edit.add:
        blank = dict.fromkeys(column.name for column in table.columns)
        values = {name: _value(value, table, name, clock) for name, value in (given | blank | given).items()}
        tables[table.name].append(Row(values, str(place.file), place.row))


def _matching(edit: Edit, table: Table, rows: list[Row], clock: Clock) -> list[Row]:
    for name, given in edit.where.items():
        present = {row[name] for row in rows} if _column(table, name) else set()
        values = [_value(value, table, name, clock) for value in (given if isinstance(given, list) else [given])]
        for value in values:
            if value not in present:
                options = sorted(str(option) for option in present if option is not None)
                hint = choose_from(str(value), options)
                raise ValueError(f"matches no row of {table.name} with {name} = {quoted(value)}{hint}")
        rows = [row for row in rows if row[name] in values]
    if not rows:
        raise ValueError(f"matches no row of {table.name}")
    return rows


def _remove(rows: list[Row], table: Table, tables: Tables) -> None:
    """Rows that only describe a removed one, such as a unit's cost curve, go with it."""
    removed = set(map(id, rows))
    tables[table.name] = [row for row in tables[table.name] if id(row) not in removed]
    names = {row[table.key[0]] for row in rows}
    for other in TABLES.values():
        if other.columns[0].refers_to == table.name:
            tables[other.name] = [row for row in tables[other.name] if row[other.columns[0].name] not in names]


def _column(table: Table, name: str) -> Column:
    columns = {column.name: column for column in table.columns}
    if name not in columns:
        raise ValueError(f"names {quoted(name)}, which is not a column of {table.name}{column_hint(name, table)}")
    return columns[name]


def _value(given: Any, table: Table, name: str, clock: Clock) -> Any:
    column = _column(table, name)
    try:
        value = convert(given, table.name, column, clock)
    except ValueError as error:
        raise ValueError(f"gives {name} the value {quoted(given)}, which {error}") from None
    if value is None and column.required:
        raise ValueError(f"needs a value for {name}")
    return value
