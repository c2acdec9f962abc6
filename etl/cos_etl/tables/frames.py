"""Turns what Python users hold, Polars and pandas frames above all, into frames that the table reader takes."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.columns import Table
from cos_etl.tables.frame_files import ROW_COLUMN
from cos_etl.tables.names import plain, quoted
from cos_etl.tables.places import HEADERS
from cos_etl.tables.rows import ORIGIN

TIME_FORMAT = "%Y-%m-%d %H:%M:%S"
_SERIES = "the series frame"
_LONG_FORM = {"series", "time", "value", ROW_COLUMN}
_PLACING = {name for names in HEADERS.values() for name in names}


def table_frame(table: Table, given: object) -> pl.DataFrame:
    place = f"the {table.name} frame"
    if _is_pandas(given, "DataFrame"):
        given = _with_table_index(given, table)
    frame = _frame(given, place).drop(ORIGIN, strict=False)
    if frame.columns == [ROW_COLUMN]:
        return pl.DataFrame(schema={column.name: pl.String for column in table.columns} | {ROW_COLUMN: pl.Int64})
    texts = {column.name for column in table.columns if column.kind == "text"}
    # pandas makes 330.0 of the name 330 in a column with blanks.
    return frame.with_columns(
        pl.col(name).cast(pl.String).str.strip_suffix(".0")
        for name, kind in frame.schema.items()
        if kind.is_float() and plain(name) in texts
    )


def series_frames(given: object) -> list[pl.DataFrame]:
    """Frames with a column for each series, beside those that place the rows in time."""
    if isinstance(given, Mapping) and given and all(_is_pandas(each, "Series") for each in given.values()):
        return [frame for name, each in given.items() for frame in series_frames(each.rename(name))]
    if _is_pandas(given, "Series"):
        given = _named_column(given)
    if _is_pandas(given, "DataFrame"):
        given = _with_time_index(given)
    frame = _frame(given, _SERIES)
    if set(frame.columns) == _LONG_FORM:
        return _split(frame)
    names = set(map(plain, frame.drop(ROW_COLUMN).columns))
    if not names & _PLACING:
        raise InputError(Problem("has no times; give it a column `time`, or in pandas a DatetimeIndex", _SERIES))
    if not names - _PLACING:
        raise InputError(Problem("has times but no series; give it a column for each", _SERIES))
    return [frame]


def _split(long: pl.DataFrame) -> list[pl.DataFrame]:
    """From the form that a loaded case gives."""
    for row, name in long.select(ROW_COLUMN, "series").unique("series", keep="first").rows():
        if not name or plain(str(name)) in _PLACING:
            cause = f"{quoted(name)} cannot name a series" if name else "needs a value"
            raise InputError(Problem(cause, _SERIES, row, "series"))
    parts = long.partition_by("series", as_dict=True, include_key=False)
    return [part.rename({"value": str(name)}) for (name,), part in parts.items()]


def _is_pandas(given: object, kind: str) -> bool:
    """pandas is slow to import, and nobody holds one of its frames without having imported it."""
    return "pandas" in sys.modules and isinstance(given, getattr(sys.modules["pandas"], kind))


def _named_column(series: Any) -> Any:
    if series.name is None:
        raise InputError(Problem('has no name; give it as {"NAME": series}', _SERIES))
    return series.to_frame()


def _with_table_index(frame: Any, table: Table) -> Any:
    """An index that no column is named after holds the rows' names, unless a column does or it only counts."""
    index, key = frame.index, table.columns[0].name
    is_column = index.nlevels > 1 or plain(str(index.name)) in {column.name for column in table.columns}
    only_counts = index.name is None and index.dtype.kind in "iu"
    if not (is_column or only_counts or key in map(plain, map(str, frame.columns))):
        frame = frame.rename_axis(key)
    return _with_named_index(frame)


def _with_time_index(frame: Any) -> Any:
    if _is_pandas(frame.index, "PeriodIndex"):
        frame = frame.to_timestamp()
    has_times = any(plain(str(name)) in ("time", "date") for name in [frame.index.name, *frame.columns])
    if _is_pandas(frame.index, "DatetimeIndex") and not has_times and plain(str(frame.index.name)) not in _PLACING:
        frame = frame.rename_axis("time")
    return _with_named_index(frame)


def _with_named_index(frame: Any) -> Any:
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(levels) if levels else frame


def _frame(given: Any, place: str) -> pl.DataFrame:
    if isinstance(given, pl.LazyFrame):
        given = given.collect()
    if isinstance(given, pl.DataFrame):
        columns = given.get_columns()
    elif _is_pandas(given, "DataFrame"):
        columns = [_from_pandas(str(name), column) for name, column in given.items()]
    else:
        columns = _from_python(given, place)
    for name, count in Counter(column.name for column in columns).items():
        if count > 1:
            raise InputError(Problem("appears twice", place, None, name))
    return pl.DataFrame([_readable(column, place) for column in columns]).with_row_index(ROW_COLUMN, 1)


def _from_python(given: Any, place: str) -> list[pl.Series]:
    """A dict of columns, or a list of rows."""
    if isinstance(given, Sequence) and not isinstance(given, str) and all(isinstance(row, Mapping) for row in given):
        given = {name: [row.get(name) for row in given] for name in dict.fromkeys(key for row in given for key in row)}
    if not isinstance(given, Mapping):
        cause = f"is a {type(given).__name__}; give a Polars or pandas frame, a dict of columns or a list of rows"
        raise InputError(Problem(cause, place))
    columns: list[pl.Series] = []
    for name, values in given.items():
        if isinstance(values, str | Mapping) or not hasattr(values, "__len__"):
            raise InputError(Problem("needs a list with a value for each row", place, None, str(name)))
        columns.append(_from_values(str(name), values))
        if len(values) != len(columns[0]):
            cause = f"has {len(values)} values, but {columns[0].name} has {len(columns[0])}"
            raise InputError(Problem(cause, place, None, str(name)))
    return columns


def _from_pandas(name: str, column: Any) -> pl.Series:
    if column.dtype.name == "category" or column.dtype.name.startswith("period") or column.dtype == object:
        return _from_values(name, column)
    return pl.Series(name, column.reset_index(drop=True))


def _from_values(name: str, values: Any) -> pl.Series:
    """Values of mixed types become the text that a file would hold."""
    if isinstance(values, pl.Series):
        return values.alias(name)
    cells = [None if is_blank(value) else value for value in values]
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds and all(issubclass(kind, float) or kind is int for kind in kinds) and kinds != {int}:
        return pl.Series(name, cells, pl.Float64, strict=False)
    if any(issubclass(kind, list | tuple | dict | set) for kind in kinds):
        return pl.Series(name, cells, pl.Object)
    return pl.Series(name, [None if cell is None else _as_text(cell) for cell in cells], pl.String)


def _as_text(value: object) -> str:
    text = str(value)
    # A file's 1.234 could be a thousand and more, and a float cannot.
    return f"{text}0" if isinstance(value, float) and len(text.partition(".")[2]) == 3 else text


def is_blank(value: Any) -> bool:
    """None, NaN, and the NA and NaT of pandas and NumPy."""
    return value is None or (not hasattr(value, "__len__") and str(value) in ("nan", "NaT", "<NA>"))


def _readable(column: pl.Series, place: str) -> pl.Series:
    kind = column.dtype
    if kind.is_float():
        return column.fill_nan(None)
    if isinstance(kind, pl.Datetime):
        return column.dt.round("1s").dt.to_string(TIME_FORMAT + "%:z" * bool(kind.time_zone))
    if kind.is_nested() or kind in (pl.Object, pl.Binary, pl.Duration):
        raise InputError(Problem(f"holds {kind} values; give numbers, text or times", place, None, column.name))
    return column if kind.is_numeric() else column.cast(pl.String)
