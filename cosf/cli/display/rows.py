"""The rows of a query, on standard output. DuckDB spells the values, so every type prints."""

import csv
import io
import json
import sys
from contextlib import redirect_stdout
from shutil import get_terminal_size

from duckdb import DuckDBPyRelation

from cos_sql.store.connection import identifier
from cosf.cli.console import console
from cosf.cli.options import Format

_TABLE_ROWS = 200
_UNLIMITED_WIDTH = 100_000
_ASCII_LINES = str.maketrans("─│┌┬┐├┼┤└┴┘·…", "-|+++++++++.~")


def print_rows(relation: DuckDBPyRelation, form: Format) -> None:
    {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}[form](relation)


def _print_table(relation: DuckDBPyRelation) -> None:
    width = get_terminal_size().columns if sys.stdout.isatty() else _UNLIMITED_WIDTH
    with redirect_stdout(io.StringIO()) as drawn:
        relation.show(max_rows=_TABLE_ROWS, max_width=width)
    print(drawn.getvalue().translate(_ASCII_LINES if console().options.ascii_only else {}), end="")


def _print_csv(relation: DuckDBPyRelation) -> None:
    _write_utf8()
    writer = csv.writer(sys.stdout, lineterminator="\n")
    text = relation.select("COLUMNS(*)::VARCHAR")
    writer.writerow(relation.columns)
    writer.writerows(text.iter_rows())


def _print_json(relation: DuckDBPyRelation) -> None:
    """An array of objects, one to a line. JSON has no NaN or infinity, so they become null."""
    _write_utf8()
    objects = relation.set_alias("each row").select(f"to_json({identifier('each row')})::VARCHAR")
    print("[", end="")
    for number, (text,) in enumerate(objects.iter_rows()):
        row = json.loads(text, parse_constant=lambda _: None)
        print("," if number else "", json.dumps(row, ensure_ascii=False), sep="\n", end="")
    print("\n]")


def _write_utf8() -> None:
    """Data must not depend on the terminal's locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
