"""Moves a case's CSV tables into one workbook that explains its columns."""

import re
import tomllib
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from cos_etl.case.locate import SETTINGS_FILE, series_files, table_files
from cos_etl.case.one_workbook import SERIES
from cos_etl.errors import Problem
from cos_etl.schema.columns import Column
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import Cells, read_cells
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.times import ISO, parse_times

WORKBOOK = "case.xlsx"
ABOUT_SERIES = "Hourly series. Each column is one, which the other sheets name by its header."
ABOUT_COLUMNS = {
    True: "Places the row in time. A time is the start of its hour, on the clock of time.zone in case.toml.",
    False: "A series. Its unit is that of the column that names it.",
}
ABOUT_GUIDE = (
    "Every table and column. To use a table, add a sheet of its name. A blank cell takes its default. "
    "Sheets named series, or series_ and a word, hold series."
)


def move_to_workbook(folder: Path) -> None:
    """Files that `case.toml` names stay as they are, and so does the folder `series`."""
    settings = (folder / SETTINGS_FILE).read_text(encoding="utf-8")
    files = table_files(folder, []) | {file.stem: file for file in series_files(folder) if file.parent == folder}
    stated = repr(tomllib.loads(settings))
    files = {name: files[name] for name in (*TABLES, SERIES) if name in files and f"'{files[name].name}'" not in stated}
    with (folder / WORKBOOK).open("wb") as stream, Workbook(stream, {"in_memory": True}) as book:
        for name, file in files.items():
            expected = [column.name for column in TABLES[name].columns] if name in TABLES else ["time", "hour"]
            _write_table(book, name, read_cells(file, expected))
        _write_guide(book)
    for file in files.values():
        file.unlink()


def _write_table(book: Any, name: str, cells: Cells) -> None:
    table = TABLES.get(name)
    sheet = _new_sheet(book, name, table.meaning if table else ABOUT_SERIES, list(cells.header))
    columns = {column.name: column for column in table.columns} if table else {}
    time_format = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
    for at, header in enumerate(cells.header):
        column, text, problems = columns.get(header), cells.text(at), list[Problem]()
        about = _explanation(column) if column else "A remark, which is not read." if table else ABOUT_COLUMNS[at == 0]
        sheet.write_comment(1, at, about, {"x_scale": 2.5, "y_scale": 1.5})
        sheet.set_column(at, at, min(40, 2 + max(map(len, [header, *text.drop_nulls()]))))
        values = text
        if not table and text.str.contains(ISO).all():
            values = parse_times(cells, at, problems)["clock"]
        elif not table or (column and column.kind in ("number", "integer")):
            values = parse_numbers(cells, at, problems)
        for row, value in enumerate(text if problems else values, start=2):
            if isinstance(value, str):
                sheet.write_string(row, at, value)
            elif value is not None:
                sheet.write(row, at, value, None if isinstance(value, float) else time_format)


def _write_guide(book: Any) -> None:
    sheet = _new_sheet(book, "guide", ABOUT_GUIDE, ["table", "column", "meaning"])
    rows = []
    for table in TABLES.values():
        rows.append((table.name, "", _as_text(table.meaning)))
        rows += [(table.name, column.name, _explanation(column)) for column in table.columns]
    for number, row in enumerate(rows, start=2):
        for at, text in enumerate(row):
            sheet.write_string(number, at, text)
    sheet.set_column(0, 1, 28)
    sheet.set_column(2, 2, 140)
    sheet.autofilter(1, 0, len(rows) + 1, 2)


def _new_sheet(book: Any, name: str, about: str, header: list[str]) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.write_string(0, 0, f"# {_as_text(about)}", book.add_format({"italic": True}))
    for at, text in enumerate(header):
        sheet.write_string(1, at, text, bold)
    sheet.freeze_panes(2, 0)
    return sheet


def _explanation(column: Column) -> str:
    facts = {
        "Unit": column.unit,
        "One of": ", ".join(column.choices),
        "A name in the sheet": column.refers_to,
        "Default": "" if column.default is None else str(column.default).lower(),
    }
    sentences = [f"{label}: {value}." for label, value in facts.items() if value]
    return " ".join([_as_text(column.meaning), *sentences, *["Required."] * column.required])


def _as_text(markdown: str) -> str:
    return re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", markdown).replace("`", "")
