"""Reads the cells of a file as the rows of one of the schema's tables."""

import re
from pathlib import Path
from typing import Any

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.columns import Column, Table
from cos_etl.tables.cells import PROBLEMS_PER_COLUMN, Cells
from cos_etl.tables.clock import Clock
from cos_etl.tables.hints import column_hint
from cos_etl.tables.margins import TOTAL
from cos_etl.tables.names import choose_from, listed, plain, quoted
from cos_etl.tables.numbers import BLANKS, parse_numbers
from cos_etl.tables.rows import Row
from cos_etl.tables.times import Stamp, parse_times
from cos_etl.tables.values import convert

REMARKS = re.compile(r"(note|comment|source|assumption|remark)s?(_.*)?|备注")


def typed_rows(cells: Cells, table: Table, mapping: dict[str, str], clock: Clock, problems: list[Problem]) -> list[Row]:
    """Bad cells are added to `problems`. Raises InputError if the header leaves no row usable."""
    if len(cells.rows) > limits.TABLE_ROWS:
        raise InputError(Problem(f"has more than the limit of {limits.TABLE_ROWS:,} rows", cells.file))
    positions = _positions(cells, table, mapping, problems)
    defaults = {column.name: column.default for column in table.columns}
    headers = {name: cells.header[at] for name, at in positions.items() if cells.header[at] != name}
    rows = [Row(dict(defaults), cells.place, number, headers) for number in cells.rows]
    for column in table.columns:
        if column.name in positions:
            _fill(rows, cells, positions[column.name], table, column, clock, problems)
    return rows


def total_notes(cells: Cells, table: Table) -> list[str]:
    """A spreadsheet's last row of sums would count everything twice."""
    first = cells.text(0)[-1] if len(cells.rows) > 1 else None
    if first is None or not TOTAL.fullmatch(first):
        return []
    where = f"{Path(cells.place).name}, row {cells.rows[-1]}"
    return [f"{where}: {quoted(first)} is read as one of the {table.name}; if it sums the rows above, remove it."]


def unmapped_notes(cells: Cells, table: Table, mapping: dict[str, str]) -> list[str]:
    """Without a mapping, such a header is an error."""
    positions = _found(cells, table, mapping)
    headers = [cells.header[at] for at in _spare(cells, positions) if cells.header[at] and cells.text(at).count()]
    if not mapping or not headers:
        return []
    absent = [column.name for column in table.columns if column.name not in positions]
    hints = [(header, column_hint(header, table, absent)[2:]) for header in headers[:PROBLEMS_PER_COLUMN]]
    note = f"{Path(cells.place).name}: these headers are not mapped to a column of {table.name}, and are ignored"
    advice = "".join(f" For {quoted(header)}: {hint}{'.' * (hint[-1] != '?')}" for header, hint in hints if hint)
    return [f"{note}: {listed(headers)}.{advice}"]


def _found(cells: Cells, table: Table, mapping: dict[str, str]) -> dict[str, int]:
    mapped = {name: cells.find(header) for name, header in mapping.items()}
    own = {each.name: at for each in table.columns if (at := cells.find(each.name)) not in mapped.values()}
    return {name: at for name, at in (own | mapped).items() if at is not None}


def _spare(cells: Cells, positions: dict[str, int]) -> list[int]:
    headers = enumerate(cells.header)
    return [at for at, header in headers if at not in positions.values() and not REMARKS.fullmatch(plain(header))]


def _positions(cells: Cells, table: Table, mapping: dict[str, str], problems: list[Problem]) -> dict[str, int]:
    positions = _found(cells, table, mapping)
    absent = [column.name for column in table.columns if column.name not in positions]
    for at in () if mapping else _spare(cells, positions):
        if header := cells.header[at]:
            hint = column_hint(header, table, absent) or "; a column of remarks can be named `note` or `note_...`"
            problems.append(Problem(f"is not a column of {table.name}{hint}", cells.file, cells.header_row, header))
        elif at > 0 and cells.text(at).count():  # an unnamed first column is a data frame's index
            problems.append(Problem(f"column {at + 1} has values but no header", cells.file, cells.header_row))
    causes = [
        f"has no column {quoted(mapping[name])}{choose_from(mapping[name], cells.header)}"
        for name in mapping
        if name not in positions
    ]
    causes += [
        f"lacks the column '{column.name}'"
        for column in table.columns
        if column.required and column.name in absent and column.name not in mapping
    ]
    if causes:
        raise InputError(Problem(cause, cells.file, cells.header_row) for cause in causes)
    return positions


def _fill(
    rows: list[Row], cells: Cells, at: int, table: Table, column: Column, clock: Clock, problems: list[Problem]
) -> None:
    texts = cells.text(at).to_list()
    values: list[Any] = texts
    if column.kind in ("number", "integer"):
        values = parse_numbers(cells, at, problems, column.unit).to_list()
    elif column.kind == "time":
        values = [time and Stamp(time, offset) for time, offset in parse_times(cells, at, problems).iter_rows()]
    causes: dict[str, str] = {}
    blanks = []
    for row, text, value in zip(rows, texts, values, strict=True):
        if value is None and text is not None and text.lower() not in BLANKS:
            row.is_whole = False
            continue
        try:
            row.values[column.name] = convert(value, table.name, column, clock)
        except ValueError as error:
            causes[text], row.is_whole = str(error), False
            continue
        if column.required and row[column.name] is None:
            blanks.append(Problem("needs a value", cells.file, row.number, cells.header[at]))
            row.is_whole = False
    problems += cells.problems(at, causes) + blanks[:PROBLEMS_PER_COLUMN]
