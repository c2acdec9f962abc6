"""Finds cities in a GADM-style boundary file, by id or by name."""

import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.crs import CRS
from rasterio.warp import transform

from cos_etl.errors import InputError, Problem
from cos_etl.schema.weather_settings import Geography
from cos_etl.tables.names import choose_from, quoted, suggest

VECTOR_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json")
GADM_COLUMN = re.compile(r"(GID|NAME|VARNAME|NL_NAME|HASC)_(\d)", re.IGNORECASE)
# The end of an id counts its revisions, and is often left out.
GADM_VERSION = re.compile(r"_\d+$")
# Level 2 is the prefecture or county, which is what a city usually means.
LEVELS_BEST_FIRST = "213450"
MISSING = ("", "NA", "<NA>", "nan", "None")


class UnknownBoundaryError(Exception):
    """Its message is the cause."""


@dataclass(frozen=True)
class Match:
    """A feature that goes by some name. The parts of one area share an identity; the lowest rank fits best."""

    rank: tuple[int, ...]
    identity: str
    layer: int
    feature: int


def fold(name: str) -> str:
    """`Ürümqi`, `XinjiangUygur` and `Xi'an` without accents, case, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", re.sub(r"\[\d+\]", "", name)).casefold()
    letters = letters.translate(str.maketrans("øłđı", "oldi"))
    # These stay between digits, or CHN.1.11, CHN.11.1 and CHN.1.1_1 would be the same id.
    return re.sub(r"(?<!\d)[._]|[._](?!\d)|[^\w.]", "", letters)


class Boundaries:
    def __init__(self, path: Path, settings: Geography) -> None:
        self.path = path
        self._layers: list[tuple[np.ndarray, str | None]] = []
        self._matches: dict[str, list[Match]] = defaultdict(list)
        self._names: set[str] = set()
        columns: list[str] = []
        try:
            for source, layer in vector_layers(path, settings.boundary_layer):
                meta, _, shapes, values = pyogrio.raw.read(source, layer=layer, force_2d=True)
                columns += list(meta["fields"])
                self._index(dict(zip(meta["fields"], values, strict=True)), settings.boundary_columns)
                self._layers.append((shapes, meta["crs"]))
        except (DataSourceError, DataLayerError, zipfile.BadZipFile) as error:
            raise InputError(Problem(f"cannot be read as boundaries: {error}", path)) from error
        if unknown := [name for name in settings.boundary_columns if name not in columns]:
            raise InputError(
                Problem(f"has no column {quoted(name)}{choose_from(name, columns)}", path) for name in unknown
            )

    def shape(self, names: str) -> shapely.Geometry:
        """The area of one id or name, or of several joined by `;`, in degrees."""
        parts = [
            self._feature(match) for name in names.split(";") if name.strip() for match in self._find(name.strip())
        ]
        area = shapely.union_all(parts)
        if not area.area:
            raise UnknownBoundaryError(f"{quoted(names)} has no area in {self.path.name}")
        return area

    def _find(self, name: str) -> list[Match]:
        matches = self._matches.get(fold(name))
        if not matches:
            longer = sorted(known for known in self._names if fold(name) and fold(known).startswith(fold(name)))
            hint = f"; did you mean {quoted(longer[0])}?" if longer else suggest(name, sorted(self._names))
            raise UnknownBoundaryError(f"{self.path.name} has no area {quoted(name)}{hint}")
        best = min(match.rank for match in matches)
        matches = [match for match in matches if match.rank == best]
        if len(identities := sorted({match.identity for match in matches})) > 1:
            raise UnknownBoundaryError(
                f"{quoted(name)} names {len(identities)} areas in {self.path.name}: {', '.join(identities[:6])}; "
                "set `boundary` to the id of one, or to several joined by `;`"
            )
        return matches

    def _index(self, fields: dict[str, np.ndarray], chosen: tuple[str, ...]) -> None:
        gadm = {name: found for name in fields if (found := GADM_COLUMN.fullmatch(name))}
        depth = max((int(found[2]) for found in gadm.values()), default=0)
        texts = [name for name, values in fields.items() if values.dtype == object]
        unique = [name for name in (*chosen, *texts) if name in fields and len(set(fields[name])) == len(fields[name])]
        for position, column in enumerate(chosen or gadm or texts):
            if column not in fields:
                continue
            rank: tuple[int, ...] = (position, depth)
            id_column = next(iter(unique), None)
            if column in gadm:
                kind, level = gadm[column].groups()
                id_column = next((name for name in gadm if name.upper() == f"GID_{level}"), id_column)
                rank = rank if chosen else (kind.upper() not in ("GID", "NAME"), LEVELS_BEST_FIRST.find(level), depth)
            elif not chosen:
                # The column with the most different names is the one that names single features.
                rank = (-len(set(fields[column])),)
            for feature, value in enumerate(fields[column]):
                identity = str(fields[id_column][feature] if id_column else value)
                for name in _spellings(value):
                    self._names.add(name)
                    for key in {fold(name), fold(GADM_VERSION.sub("", name) if column in gadm else name)}:
                        self._matches[key].append(Match(rank, identity, len(self._layers), feature))

    def _feature(self, match: Match) -> shapely.Geometry:
        shapes, crs = self._layers[match.layer]
        shape = shapely.from_wkb(shapes[match.feature])
        if shape is not None and crs and CRS.from_user_input(crs).is_projected:
            shape = shapely.transform(shape, lambda xy: np.column_stack(transform(crs, "EPSG:4326", *xy.T)))
        if shape is not None and max(map(abs, shape.bounds)) > 360:
            raise UnknownBoundaryError(f"{self.path.name} is not in degrees, and does not state its projection")
        return shapely.make_valid(shape)


def _spellings(value: Any) -> list[str]:
    """GADM separates alternative names by `|`, and writes NA for none."""
    return [name for name in map(str.strip, str(value).split("|")) if name not in MISSING]


def vector_layers(path: Path, only: str | None) -> Iterator[tuple[str, str]]:
    sources = [str(path)]
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            members = [name for name in sorted(archive.namelist()) if not Path(name).name.startswith(".")]
        sources = [f"/vsizip/{path.as_posix()}/{name}" for name in members if name.lower().endswith(VECTOR_SUFFIXES)]
    layers = [(source, name) for source in sources for name, kind in pyogrio.list_layers(source) if kind]
    if not layers:
        raise InputError(Problem("holds no GeoPackage, shapefile or GeoJSON with shapes", path))
    if only and only not in (names := [name for _, name in layers]):
        raise InputError(Problem(f"has no layer {quoted(only)}{choose_from(only, names)}", path))
    return (layer for layer in layers if only in (None, layer[1]))
