"""An Excel workbook. Text is always written as text, and rows that overflow a sheet go on to the next."""

from collections.abc import Sequence
from datetime import datetime
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from cos_etl.errors import InputError
from cos_report.export.rows import Rows, batches

# Excel's limits. One row is the header.
SHEET_ROWS = 1_048_575
_SHEET_COLUMNS = 16_384
_CELL_LETTERS = 32_767


def write(rows: Rows, file: Path) -> int:
    relation = rows.flat()
    if len(relation.columns) > _SHEET_COLUMNS:
        raise InputError(f"A sheet holds {_SHEET_COLUMNS:,} columns, and there are {len(relation.columns):,}.")
    try:
        with TemporaryDirectory(prefix="cosf-") as scratch:
            options = {"constant_memory": True, "tmpdir": scratch, "default_date_format": "yyyy-mm-dd hh:mm"}
            with Workbook(file, {**options, "use_zip64": True}) as workbook:
                written, sheet = 0, _sheet(workbook, rows.title, relation.columns)
                for batch in batches(relation):
                    for row in batch.iter_rows():
                        full_sheets, place = divmod(written, SHEET_ROWS)
                        if full_sheets and not place:
                            sheet = _sheet(workbook, f"{rows.title} {full_sheets + 1}", relation.columns)
                            rows.note(f"A sheet holds {SHEET_ROWS:,} rows. Going on in the sheet '{sheet.name}'.")
                        _write_row(sheet, place + 1, row)
                        written += 1
                about = _sheet(workbook, "about", ["item", "meaning"])
                for place, fact in enumerate([*rows.about.items(), *rows.meanings.items()], start=1):
                    _write_row(about, place, fact)
    except FileCreateError as error:
        raise OSError(str(error)) from error
    return written


def _sheet(workbook: Workbook, name: str, headings: Sequence[str]) -> Any:
    sheet = workbook.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, None, workbook.add_format({"bold": True}))
    for column, heading in enumerate(headings):
        sheet.set_column(column, column, min(max(len(heading) + 2, 17), 60))
    _write_row(sheet, 0, headings)
    return sheet


def _write_row(sheet: Any, place: int, values: Sequence[Any]) -> None:
    """By type, since XlsxWriter's own `write` turns text into formulas and links."""
    for column, value in enumerate(values):
        if isinstance(value, str):
            _write_text(sheet, place, column, value)
        elif isinstance(value, bool):
            sheet.write_boolean(place, column, value)
        elif isinstance(value, datetime):
            sheet.write_datetime(place, column, value)
        elif value is not None and isfinite(value):
            sheet.write_number(place, column, value)


def _write_text(sheet: Any, place: int, column: int, text: str) -> None:
    if len(text) > _CELL_LETTERS:
        raise InputError(f"A cell holds {_CELL_LETTERS:,} characters, and one has {len(text):,}. Use another format.")
    # XlsxWriter would copy text of this shape into the file as XML, which is how it stores text in several runs.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(place, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(place, column, text)
