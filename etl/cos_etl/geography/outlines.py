"""The lines of a boundary file, to draw under a map."""

import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.crs import CRS
from rasterio.warp import transform

from cos_etl.errors import InputError, Problem
from cos_etl.geography.boundaries import vector_layers

# West, south, east and north, in degrees.
Box = tuple[float, float, float, float]


def boundary_lines(path: Path, layer: str | None, box: Box) -> shapely.Geometry:
    """In degrees, at the latitudes of `box`. Of several levels, the coarsest that has more than one area."""
    try:
        counts = {each: pyogrio.read_info(each[0], layer=each[1])["features"] for each in vector_layers(path, layer)}
        source, name = min(counts, key=lambda each: (counts[each] < 2, counts[each]))
        meta, _, stored, _ = pyogrio.raw.read(source, layer=name, columns=[], force_2d=True)
    except (DataSourceError, DataLayerError, zipfile.BadZipFile, OSError) as error:
        raise InputError(Problem(f"cannot be read as boundaries: {error}", path)) from error
    parts = shapely.get_parts(shapely.from_wkb(stored))
    lines = np.concatenate([shapely.get_rings(parts), parts[shapely.get_dimensions(parts) == 1]])
    if (crs := meta["crs"]) and CRS.from_user_input(crs).is_projected:
        lines = shapely.transform(lines, lambda xy: np.column_stack(transform(crs, "EPSG:4326", *xy.T)))
    _, south, _, north = shapely.bounds(lines).T
    return shapely.multilinestrings(lines[(north >= box[1]) & (south <= box[3])])
