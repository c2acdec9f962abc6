"""NetCDF-4, with the rows' keys as dimensions: `zone_hourly` is by scenario, time and zone."""

import math
import re
from pathlib import Path

import numpy as np
import polars as pl
import xarray as xr

from cos_report.export.rows import Rows, batches

_TIMES = ("time", "month", "start")
_ITEMS = (
    "unit",
    "tie",
    "city",
    "plant",
    "heater",
    "storage",
    "site",
    "export",
    "item",
    "bus",
    "branch",
    "name",
    "zone",
)
_UNITS = {"_mw": "MW", "_mwh": "MWh", "_t": "t", "_c": "degC"}
# Beyond this many cells for each row, a large grid would be mostly empty.
_CELLS_PER_ROW = 20
_SMALL_GRID = 1_000_000


def write(rows: Rows, file: Path) -> int:
    frame = _compact(rows)
    dimensions = _dimensions(frame)
    if not dimensions:
        dimensions = [_unused("row", frame.columns)]
        frame = frame.with_columns(pl.row_index(dimensions[0]))
    names = _variable_names(frame.columns)
    axes = {column: frame[column].unique().sort() for column in dimensions}
    places = {
        column: axis.to_physical().search_sorted(frame[column].to_physical()).to_numpy()
        for column, axis in axes.items()
    }

    dataset = xr.Dataset(coords={names[column]: _array(axis) for column, axis in axes.items()}, attrs=rows.about)
    for values in frame.drop(dimensions):
        over = _varies_over(frame, values.name, dimensions)
        shape = [len(axes[column]) for column in over]
        row_of = np.full(shape, -1)
        row_of[tuple(places[column] for column in over)] = np.arange(len(frame))
        filled = values.gather(pl.Series(row_of.ravel()).replace(-1, None))
        dataset[names[values.name]] = [names[column] for column in over], _array(filled).reshape(shape)
    for column, name in names.items():
        units = [unit for ending, unit in _UNITS.items() if column.endswith(ending) and "_per_" not in column]
        dataset[name].attrs = {"long_name": rows.meanings.get(column, name), **({"units": units[0]} if units else {})}
    compressed = {name: {"zlib": True, "complevel": 1} for name, data in dataset.items() if data.dtype.kind in "fib"}
    dataset.to_netcdf(file, engine="netcdf4", encoding=compressed)
    return len(frame)


def _compact(rows: Rows) -> pl.DataFrame:
    """Text is mostly a few names over and over, which take little memory as codes."""
    relation, text = rows.flat(), pl.col(pl.String).cast(pl.Categorical)
    frame = pl.concat(
        [relation.limit(0).pl().with_columns(text), *(part.with_columns(text) for part in batches(relation))],
        rechunk=False,
    )
    return frame.with_columns(
        values.cast(pl.Enum(values.drop_nulls().unique().cast(pl.String).sort()))
        for values in frame.select(pl.col(pl.Categorical))
    )


def _distinct(frame: pl.DataFrame, columns: list[str]) -> int:
    return frame.select(columns).hash_rows().n_unique()


def _dimensions(frame: pl.DataFrame) -> list[str]:
    """The usual keys, and then as much other text as it takes to tell the rows apart. Empty if that fails."""
    labels = [column.name for column in frame if column.dtype in (pl.Enum, pl.Datetime) and not column.has_nulls()]
    usual = {"scenario", "cause", *_TIMES, *[name for name in labels if name in _ITEMS][:1]}
    keys = [name for name in labels if name in usual]
    for spare in [*(name for name in labels if name not in usual), None]:
        if keys and _distinct(frame, keys) == len(frame):
            cells = math.prod(frame[key].n_unique() for key in keys)
            return keys if cells <= max(_CELLS_PER_ROW * len(frame), _SMALL_GRID) else []
        keys += [spare] if spare else []
    return []


def _varies_over(frame: pl.DataFrame, column: str, dimensions: list[str]) -> list[str]:
    """Text that describes an item, such as a unit's zone, is written once and not for every hour."""
    timeless = [name for name in dimensions if name not in _TIMES]
    is_text = frame.schema[column] == pl.Enum
    if is_text and timeless and _distinct(frame, [*timeless, column]) == _distinct(frame, timeless):
        return timeless
    return dimensions


def _array(values: pl.Series) -> np.ndarray:
    if values.dtype == pl.Enum:
        return values.cast(pl.String).fill_null("").to_numpy().astype(str)
    if values.dtype == pl.Boolean and values.has_nulls():
        values = values.cast(pl.Float64)
    return values.to_numpy()


def _variable_names(columns: list[str]) -> dict[str, str]:
    """A column of a query may be called `sum(x) / 2`, which NetCDF refuses."""
    names: dict[str, str] = {}
    for column in columns:
        names[column] = _unused(re.sub(r"\W+", "_", column).strip("_")[:60] or "value", list(names.values()))
    return names


def _unused(name: str, taken: list[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
