"""Finds the files that a case's weather and geography settings name."""

import glob
from collections.abc import Iterable
from pathlib import Path

from cos_etl.schema.settings import Settings

GRID_SUFFIXES = (".nc", ".nc4", ".netcdf", ".cdf", ".hdf", ".h5", ".he5")
TABLE_SUFFIXES = (".csv", ".tsv", ".parquet", ".xlsx", ".epw", ".json")
PARTIAL_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".download", ".filepart")
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


def weather_files(patterns: Iterable[Path]) -> list[Path]:
    """The files that are there now. Hidden files and unfinished downloads in a folder are left out."""
    found = set()
    for pattern in patterns:
        if pattern.is_file():
            found.add(pattern)
            continue
        for match in [pattern] if pattern.is_dir() else _matches(pattern):
            candidates = match.rglob("*") if match.is_dir() else [match]
            top = match if match.is_dir() else match.parent
            found.update(file for file in candidates if _is_weather(file.relative_to(top)) and file.is_file())
    return sorted(found)


def fixed_folder(pattern: Path) -> Path:
    """The part of a pattern before its first wildcard. An existing name is never a wildcard."""
    return next(path for path in (pattern, *pattern.parents) if _is_literal(path))


def input_files(settings: Settings) -> list[Path]:
    """Every weather and geography file of a case that is there now."""
    weather, geography = settings.weather, settings.geography
    named = [geography.population, geography.boundaries]
    named += [path for stations in weather.stations.values() for path in (stations.file, stations.locations)]
    present = [part for path in named if path for part in with_companions(path)]
    return sorted({*weather_files(weather.files), *present})


def with_companions(path: Path) -> list[Path]:
    """The file, and the other parts of a shapefile, as far as they exist."""
    others = [path.with_suffix(suffix) for suffix in SHAPEFILE_PARTS] if path.suffix.lower() == ".shp" else []
    return [part for part in (path, *others) if part.is_file()]


def _is_literal(path: Path) -> bool:
    return path == path.parent or path.exists() or (not glob.has_magic(path.name) and _is_literal(path.parent))


def _matches(pattern: Path) -> list[Path]:
    folder = fixed_folder(pattern)
    return [] if folder == pattern else list(folder.glob(pattern.relative_to(folder).as_posix()))


def _is_weather(relative: Path) -> bool:
    if any(part.startswith((".", "~$")) for part in relative.parts) or relative.suffix.lower() in PARTIAL_SUFFIXES:
        return False
    # wget keeps an OPeNDAP query in the file's name.
    suffix = Path(relative.name.partition("?")[0]).suffix.lower()
    return suffix in (*GRID_SUFFIXES, *TABLE_SUFFIXES, ".zip")
