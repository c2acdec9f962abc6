"""Reads the CSV folder of a PyPSA network into the arrays that its NetCDF file would hold."""

import math
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.tables.cells import read_bytes
from cos_etl.tables.names import quoted

TEXT = re.compile(r"bus\d*|type|carrier|country|sense|carrier_attribute")
KINDS = (
    *("buses", "carriers", "loads", "generators", "storage_units", "stores", "lines", "transformers", "links"),
    *("processes", "global_constraints", "shunt_impedances", "line_types", "transformer_types"),
)
_UNNEEDED = ("network", "snapshots", "investment_periods", "sub_networks", "shapes")
_WORDS = {"true": True, "false": False}


def read_folder(folder: Path) -> tuple[dict[str, np.ndarray], dict[str, str], list[str]]:
    """The arrays, the network's own attributes, and the tables that are no part of a network."""
    if not (folder / "buses.csv").is_file():
        raise InputError(Problem("is not a PyPSA network: it has no buses.csv", folder))
    arrays, unread = _snapshots(folder / "snapshots.csv"), []
    for file in sorted(folder.glob("*.csv")):
        kind, _, attribute = file.stem.partition("-")
        if kind in KINDS and not attribute:
            arrays |= _components(file)
        elif kind in KINDS and attribute.isidentifier():
            arrays |= _series(file, f"{kind}_t_{attribute}", len(arrays["snapshots"]))
        elif kind in KINDS and attribute.endswith("-pw"):
            arrays |= _curves(file, f"{kind}_pw_{attribute.removesuffix('-pw')}")
        elif kind not in _UNNEEDED:
            unread.append(file.name)
    about = _read(folder / "network.csv") if (folder / "network.csv").is_file() else pl.DataFrame()
    return arrays, {column.name: column[0] for column in about.head(1) if column.count()}, unread


def _read(file: Path, has_header: bool = True) -> pl.DataFrame:
    try:
        return pl.read_csv(read_bytes(file, limits.FILE_BYTES), infer_schema=False, has_header=has_header)
    except pl.exceptions.PolarsError as error:
        raise InputError(Problem(f"is not a readable CSV file ({str(error).splitlines()[0]})", file)) from None


def _snapshots(file: Path) -> dict[str, np.ndarray]:
    frame = _read(file) if file.is_file() else pl.DataFrame({"snapshot": ["now"]})
    if frame.is_empty():
        raise InputError(Problem("has no rows", file))
    if "period" in frame.columns:
        return {"snapshots": np.arange(len(frame)), "snapshots_period": frame["period"].to_numpy()}
    labels = frame["snapshot" if "snapshot" in frame.columns else frame.columns[0]].fill_null("")
    arrays = {"snapshots": np.arange(len(frame))}
    if labels.str.contains(r"^\d{4}-\d\d-\d\d").any():
        stamps = pl.Series(list(map(_time, labels)), dtype=pl.Datetime("us"))
        _refuse_unread(labels, stamps, "a time", file)
        arrays["snapshots"] = stamps.to_numpy()
    for name in {"objective", "stores", "generators", "weightings"}.intersection(frame.columns):
        arrays[f"snapshots_{name}"] = _numbers(frame[name], file)
    return arrays


def _time(label: str) -> datetime | None:
    try:
        return datetime.fromisoformat(label).replace(tzinfo=None)
    except ValueError:
        return None


def _components(file: Path) -> dict[str, np.ndarray]:
    frame = _read(file)
    if "scenario" in frame.columns[:2]:
        return {"scenario": frame["scenario"].to_numpy()}
    names, *columns = frame.get_columns()
    if len(bad := (names.is_null() | ~names.is_first_distinct()).arg_true()):
        raise InputError(Problem("needs a name that no other row has", file, bad[0] + 2, names.name))
    arrays = {f"{file.stem}_i": names.to_numpy()}
    for column in columns:
        cells = column.to_list() if TEXT.fullmatch(column.name) else list(map(_value, column))
        arrays[f"{file.stem}_{column.name}"] = np.array(cells, dtype=object)
    return arrays


def _value(cell: str | None) -> float | bool | str:
    """Text is kept, since a network may have columns of its own."""
    if not cell:
        return math.nan
    try:
        return float(cell)
    except ValueError:
        return _WORDS.get(cell.lower(), cell)


def _series(file: Path, table: str, snapshots: int) -> dict[str, np.ndarray]:
    frame = _read(file)
    if frame.width < 2:
        return {}
    if len(frame) != snapshots:
        raise InputError(Problem(f"has {len(frame)} rows, but the network has {snapshots} snapshots", file))
    values = np.column_stack([_numbers(column, file) for column in frame.get_columns()[1:]])
    return {table: values, f"{table}_i": np.array(frame.columns[1:])}


def _curves(file: Path, table: str) -> dict[str, np.ndarray]:
    """By breakpoint, component and attribute. A column has the last two above a blank cell."""
    columns = _read(file, has_header=False).get_columns()[1:]
    if not columns or len(columns[0]) < 3:
        return {}
    names, attributes = (list(dict.fromkeys(column[row] for column in columns)) for row in (0, 1))
    values = np.full((len(columns[0]) - 3, len(names), len(attributes)), np.nan)
    for column in columns:
        numbers = _numbers(column[3:].rename(column[0] or ""), file, first_row=4)
        values[:, names.index(column[0]), attributes.index(column[1])] = numbers
    return {table: values, f"{table}_i": np.array(names), f"{table}_attr_i": np.array(attributes)}


def _numbers(text: pl.Series, file: Path, first_row: int = 2) -> np.ndarray:
    numbers = text.str.strip_chars().cast(pl.Float64, strict=False)
    _refuse_unread(text, numbers, "a number", file, first_row)
    return numbers.to_numpy()


def _refuse_unread(text: pl.Series, read: pl.Series, what: str, file: Path, first_row: int = 2) -> None:
    if read.null_count() > text.null_count():
        at = (read.is_null() & text.is_not_null()).arg_true()[0]
        raise InputError(Problem(f"{quoted(text[at])} is not {what}", file, at + first_row, text.name))
