"""MERRA-2, MERRA and ERA5 in NetCDF. Files are known by their variables, not by their names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from math import isfinite
from pathlib import Path
from threading import Lock
from typing import Any

import h5py
import netCDF4
import numpy as np

from cos_etl.cache import stamp
from cos_etl.errors import InputError, Problem
from cos_etl.weather.layouts import Grid, wrap
from cos_etl.weather.quantities import is_hour_ending, plain, recognise, refuse_running_total, standardise
from cos_etl.weather.source import GENERATED, GENERATED_MARK, Block, Encoding, Source, UnreadableError

AXES = {
    "time": ("validtime", "time", "timeeosgrid"),
    "latitude": ("lat", "latitude", "ydim", "ydimeosgrid"),
    "longitude": ("lon", "longitude", "xdim", "xdimeosgrid"),
}
MERRA_NAMES = {"u2m", "u10m", "u50m", "disph", "swgdn", "swgdwn", "t10m", "ts", "ps"}
ERA5_NAMES = {"u10", "u100", "10u", "100u", "t2m", "2t", "skt", "sp", "ssrd", "avg_sdswrf", "msdwswrf"}
# Cell sizes in degrees, for files with a single row or column.
STEPS = {"MERRA-2": (0.5, 0.625), "MERRA": (0.5, 2 / 3), "ERA5": (0.25, 0.25)}
REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
FILL_ATTRIBUTES = ("_FillValue", "missing_value")
OTHER_FORMATS = {
    b"\x0e\x03\x13\x01": "HDF4, which netCDF4 was built without; convert it with `h4tonccf_nc4` or `ncks -4`",
    b"GRIB": "GRIB; ask the Climate Data Store for NetCDF, or convert it with `grib_to_netcdf`",
}
CLASSIC_SIGNATURES = (b"CDF\x01", b"CDF\x02")
# HDF5 serves one thread at a time, and netCDF4 does not guard it.
LIBRARY_LOCK = Lock()


def describe(path: Path) -> Source | None:
    """The file's header, or None if it holds nothing that we use."""
    file_stamp = stamp(path)
    with LIBRARY_LOCK, _open(path) as dataset:
        dataset.set_auto_mask(False)
        variables = recognise(dataset.variables)
        if not variables:
            return None
        time, lat, lon = (dataset[name] for name in _axes(path, dataset.variables))
        hours = _hours(path, time[:], time.__dict__)
        lats, lons = (np.atleast_1d(axis[...]).astype(float).round(5) for axis in (lat, lon))
        if lats.ndim > 1 or np.abs(lats).max() > 90 or (lat.dimensions == lon.dimensions and len(lats) > 1):
            raise InputError(Problem("its values are not on a grid of latitudes and longitudes", path))
        encodings = {name: _encoding(dataset[name]) for names in variables.values() for name in names}
        spans, first, last = {}, int(hours.min()), int(hours.max())
        for quantity, (name, *_) in variables.items():
            lag = is_hour_ending(name, encodings[name].unit)
            spans[quantity] = (first - lag, last - lag)
        rows, columns = tuple(lats.tolist()), tuple(lons.tolist())
        product = _product(dataset, variables, columns)
        lat_step, lon_step = STEPS.get(product, STEPS["MERRA-2"])
        grid = Grid(rows, columns, _step(rows, lat_step), _step(columns, lon_step))
        rank = -1 if product == GENERATED else _reprocessing(f"{path.name} {getattr(dataset, 'Filename', '')}")
        dimensions = tuple(next(iter(axis.dimensions), None) for axis in (time, lat, lon))
    steps = tuple(hours.tolist())
    return Source(path, file_stamp, product, grid, variables, spans, rank, None, dimensions, steps, encodings)


def read(source: Source, quantities: Sequence[str], positions: np.ndarray, first: int, last: int) -> Iterator[Block]:
    """Reads only the box around the positions, and only the hours from `first` to `last`."""
    assert isinstance(source.layout, Grid)
    rows, columns = np.divmod(positions, len(source.layout.lons))
    within_box = (rows - rows.min()) * (np.ptp(columns) + 1) + columns - columns.min()
    hours = np.array(source.hours)
    steps = np.flatnonzero((hours >= first) & (hours <= last + 1))
    if not steps.size:
        return
    slices = [slice(index.min(), index.max() + 1) for index in (steps, rows, columns)]
    box = {dimension: part for dimension, part in zip(source.dimensions, slices, strict=True) if dimension}
    hours = hours[slices[0]]
    stored = _stored(source, [name for quantity in quantities for name in source.variables[quantity]], box)
    for quantity in quantities:
        names = source.variables[quantity]
        fields = [_unpacked(stored[name], source.encodings[name], box) for name in names]
        parts = [field.reshape(len(hours), -1).take(within_box, 1) for field in fields]
        unit = source.encodings[names[0]].unit
        refuse_running_total(source.path, names[0], unit, hours, parts[0])
        yield Block(quantity, hours - is_hour_ending(names[0], unit), standardise(quantity, parts, names[0], unit))


def _open(path: Path) -> netCDF4.Dataset:
    """Says why, if the file cannot be opened."""
    with path.open("rb") as file:
        signature = file.read(4)
    try:
        if signature in CLASSIC_SIGNATURES:
            _require_whole(path)
        return netCDF4.Dataset(path)
    except (OSError, ValueError, IndexError, TypeError) as error:
        if signature in OTHER_FORMATS:
            raise InputError(Problem(f"it is {OTHER_FORMATS[signature]}", path)) from error
        is_page = signature.lstrip().startswith((b"<", b"{"))
        raise UnreadableError("it is a web page, perhaps a login form" if is_page else "it is not whole") from error


def _require_whole(path: Path) -> None:
    """The netCDF library reads zeros past the end of a classic file that was cut short; SciPy's reader fails."""
    from scipy.io import netcdf_file

    with path.open("rb") as file:
        netcdf_file(file, mmap=True).close()


def _axes(path: Path, variables: Mapping[str, Any]) -> list[str]:
    by_plain = {plain(name): name for name in variables}
    found = []
    for axis, known in AXES.items():
        names = [by_plain[name] for name in known if name in by_plain]
        if not names:
            raise InputError(Problem(f"it has no {axis} coordinate; include `{known[axis == 'time']}` in it", path))
        # MERRA has a TIME in minutes of the day beside a Time in seconds since 1993.
        found.append(next(name for name in ("TIME", *names) if name in variables and plain(name) in known))
    return found


def _hours(path: Path, stamps: np.ndarray, attributes: Mapping[str, Any]) -> np.ndarray:
    """The UTC hour that each stamp falls in: MERRA-2's 00:30 is the hour that begins at 00:00."""
    stamps = np.atleast_1d(stamps).astype(float)
    if not stamps.size:
        raise UnreadableError("it has no hours")
    if stamps.ndim > 1:
        cause = "its times are split into forecasts and steps, as cfgrib leaves them; put them on one axis"
        raise InputError(Problem(cause, path))
    unit, calendar = attributes.get("units", ""), attributes.get("calendar", "standard").lower()
    if calendar not in REAL_CALENDARS:
        raise InputError(Problem(f"its calendar, {calendar}, is not the real one", path))
    try:
        dates = netCDF4.num2date([stamps[0], stamps[0] + 1], unit, calendar)
        origin, following = np.asarray(netCDF4.date2num(dates, "seconds since 1970-01-01", calendar))
    except (ValueError, OverflowError) as error:
        raise InputError(Problem(f"its times, in '{unit}', cannot be read", path)) from error
    minutes = np.rint((origin + (stamps - stamps[0]) * round(following - origin, 6)) / 60)
    hours = (minutes // 60).astype(np.int64)
    if len(np.unique(hours)) < len(hours):
        cause = "it has several times in one hour; if it was merged, each day's own time origin may have been lost"
        raise InputError(Problem(cause, path))
    return hours


def _encoding(variable: netCDF4.Variable) -> Encoding:
    attributes = variable.__dict__
    fills = (float(np.ravel(attributes[name])[0]) for name in FILL_ATTRIBUTES if name in attributes)
    return Encoding(
        dict(zip(variable.dimensions, variable.shape, strict=True)),
        str(attributes.get("units", "")),
        float(attributes.get("scale_factor", 1)),
        float(attributes.get("add_offset", 0)),
        tuple(sorted(set(filter(isfinite, fills)))),
    )


def _stored(source: Source, names: Sequence[str], box: Mapping[str, slice]) -> dict[str, np.ndarray]:
    """The variables within the box, as the file holds them."""
    sizes = {name: source.encodings[name].sizes for name in names}
    for name, own in sizes.items():
        if not set(box) <= set(own) or any(own[other] > 1 for other in own.keys() - {*box, "expver"}):
            cause = f"{name} has the dimensions {tuple(own)}, not time, latitude and longitude"
            raise InputError(Problem(cause, source.path))
    parts = {name: tuple(box.get(dimension, slice(None)) for dimension in sizes[name]) for name in names}
    with LIBRARY_LOCK:
        # netCDF4 parses the whole header again on opening, and h5py does not. What h5py cannot read is left to
        # netCDF4: the classic format, rare compressions, and variables that stop short of their dimension.
        with suppress(OSError, KeyError), h5py.File(source.path) as file:
            arrays = {name: h5py.h5d.open(file.id, name.encode()) for name in names}
            if all(array.shape == tuple(sizes[name].values()) for name, array in arrays.items()):
                return {name: _slab(array, parts[name]) for name, array in arrays.items()}
        with netCDF4.Dataset(source.path) as dataset:
            dataset.set_auto_maskandscale(False)
            return {name: np.asarray(dataset[name][parts[name]]) for name in names}


def _slab(array: h5py.h5d.DatasetID, parts: Sequence[slice]) -> np.ndarray:
    """By h5py's low-level calls, as its objects cost half as much as reading a day does."""
    space = array.get_space()
    ranges = [range(size)[part] for size, part in zip(space.shape, parts, strict=True)]
    values = np.empty([len(each) for each in ranges], array.dtype)
    if ranges:
        space.select_hyperslab(tuple(each.start for each in ranges), values.shape)
    array.read(h5py.h5s.create_simple(values.shape), space, values)
    return values


def _unpacked(stored: np.ndarray, encoding: Encoding, box: Mapping[str, slice]) -> np.ndarray:
    """With NaN for fill values, and the dimensions in the box's order."""
    others = [dimension for dimension in encoding.sizes if dimension not in box]
    stored = stored.transpose([list(encoding.sizes).index(name) for name in (*others, *box)])
    is_packed = stored.dtype.kind != "f" or (encoding.scale, encoding.offset) != (1, 0)
    values = stored * encoding.scale + encoding.offset if is_packed else stored.astype(np.float32, copy=False)
    for fill in encoding.fills:
        values[stored == stored.dtype.type(fill)] = np.nan
    # Old ERA5 files split the hours between final and preliminary data, along `expver`.
    return np.fmax.reduce(values, axis=tuple(range(len(others)))) if others else values


def _product(dataset: netCDF4.Dataset, variables: Mapping[str, tuple[str, ...]], lons: tuple[float, ...]) -> str:
    if GENERATED_MARK in dataset.ncattrs():
        return GENERATED
    names = {name for parts in variables.values() for name in parts}
    if abs(_step(lons, 0) - STEPS["MERRA"][1]) < 1e-3 or "XDim" in dataset.variables:
        return "MERRA"
    if "T2M" in names or MERRA_NAMES & set(map(plain, names)):
        return "MERRA-2"
    return "ERA5" if names & ERA5_NAMES or "valid_time" in dataset.variables else "NetCDF"


@lru_cache(maxsize=64)
def _step(centres: tuple[float, ...], default: float) -> float:
    return float(np.median(np.abs(wrap(np.diff(centres))))) if len(centres) > 1 else default


def _reprocessing(names: str) -> int:
    """1 for stream 401, which replaces 400 on the days that NASA reprocessed."""
    return max(map(int, re.findall(r"MERRA2?_?[1-9](\d\d)\.", names)), default=0)
