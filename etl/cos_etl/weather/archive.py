"""All the weather files of a case, as headers. A file is opened for its header only once."""

import shutil
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from cos_etl.cache import code_version, digest, load_record, save_record, stamp
from cos_etl.errors import InputError, Problem
from cos_etl.schema.weather_settings import Stations, Weather
from cos_etl.tables.names import unspellable
from cos_etl.weather.clock import ENDLESS
from cos_etl.weather.discovery import GRID_SUFFIXES, TABLE_SUFFIXES, weather_files
from cos_etl.weather.source import Block, Source, UnreadableError
from cos_solver.files import replacing

HEADER = TypeAdapter(Source)
STATION_RANK = 1000
# A table in `files` stands for one reanalysis cell, so it reaches no farther than a cell's corner does.
POINT_FILE_REACH_KM = 60
LARGEST_UNPACKED_BYTES = 100 * 2**30


@dataclass(frozen=True)
class Archive:
    # Where they overlap, a later one wins.
    sources: tuple[Source, ...]
    # Files that are damaged or still being written, and those that hold no weather.
    unreadable: tuple[Problem, ...] = ()
    unused: tuple[Problem, ...] = ()

    def within(self, first_hour: int, last_hour: int) -> "Archive":
        return replace(self, sources=tuple(source for source in self.sources if source.overlaps(first_hour, last_hour)))

    def with_lone_years_repeated(self) -> "Archive":
        files_at = Counter(source.layout for source in self.sources if source.may_repeat)
        sources = list(self.sources)
        for at, source in enumerate(sources):
            if source.may_repeat and files_at[source.layout] == 1:
                spans = dict.fromkeys(source.spans, (-ENDLESS, ENDLESS))
                sources[at] = replace(source, spans=spans, reading=f"{source.reading}; it serves for any year")
        return replace(self, sources=tuple(sources))


def open_archive(settings: Weather, folder: Path) -> Archive:
    """`folder` keeps the headers, and what is unpacked from zip files."""
    sources: list[Source] = []
    unreadable: list[Problem] = []
    unused: list[Problem] = []
    errors: list[Problem] = []
    entries: list[tuple[Path, Stations | None]] = [(path, None) for path in weather_files(settings.files)]
    entries += [(stations.file, stations) for _, stations in sorted(settings.stations.items())]
    for path, stations in entries:
        try:
            found = [_header(file, stations, folder) for file in _unpacked(path, folder)]
        except InputError as error:
            errors += error.problems
        except (UnreadableError, zipfile.BadZipFile) as error:
            unreadable.append(Problem(f"cannot be read: {error}", path))
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            (errors if stations else unreadable).append(Problem(f"cannot be read: {error.strerror}", error.filename))
        else:
            sources += filter(None, found)
            if not any(found):
                cause = "holds no wind, irradiance or temperature under a known name"
                (errors if stations else unused).append(Problem(cause, path))
    if errors := errors + _unplaced_rivals(sources):
        raise InputError(errors)
    return Archive(tuple(sorted(sources, key=lambda source: source.rank)), tuple(unreadable), tuple(unused))


def read_blocks(source: Source, quantities: Sequence[str], positions: np.ndarray, first: int, last: int) -> list[Block]:
    # The readers are imported late, so that a run that finds everything cached never loads xarray.
    if source.table:
        from cos_etl.weather.points import read
    else:
        from cos_etl.weather.netcdf import read
    try:
        blocks = list(read(source, quantities, positions, first, last))
        is_unchanged = source.table is not None or stamp(source.path) == source.stamp
    except (UnreadableError, OSError, RuntimeError) as error:
        raise InputError(Problem(f"is damaged ({error}); replace or remove it", source.path)) from error
    if not is_unchanged:
        raise InputError(Problem("changed while it was being read; run again when it is whole", source.path))
    return blocks


def _header(path: Path, stations: Stations | None, folder: Path) -> Source | None:
    if cause := unspellable(path):
        raise UnreadableError(f"its name {cause}")
    stamps = [stamp(file) for file in (path, stations and stations.locations) if file]
    key = digest(code_version(), stamps, stations)
    kept = folder / "headers" / f"{key}.json"
    if source := load_record(kept, HEADER):
        return source
    if stations or path.suffix.lower() in (*TABLE_SUFFIXES, ".txt"):
        from cos_etl.weather import points

        source = points.describe(stations or Stations(file=path, max_distance_km=POINT_FILE_REACH_KM), key)
        source = replace(source, rank=STATION_RANK) if source and stations else source
    else:
        from cos_etl.weather import netcdf

        source = netcdf.describe(path)
    if source:
        save_record(kept, HEADER, source)
    return source


def _unplaced_rivals(sources: Sequence[Source]) -> list[Problem]:
    """Tables without coordinates serve every place, so two of them for the same days cannot both be meant."""
    unplaced = [source for source in sources if not source.layout.lats]
    return [
        Problem(f"has no coordinates, like {one.path.name}; give each `lat` and `lon` columns or settings", other.path)
        for one, other in combinations(unplaced, 2)
        if one.rank == other.rank
        and any(
            name in other.spans and other.overlaps(first + 24, last - 24) for name, (first, last) in one.spans.items()
        )
    ]


def _unpacked(path: Path, folder: Path) -> Iterator[Path]:
    """The file itself, or the files in a zip, which is how the Climate Data Store delivers ERA5."""
    if path.suffix.lower() == ".xlsx" or not _is_zip(path):
        yield path
        return
    with zipfile.ZipFile(path) as archive:
        members = [
            item for item in archive.infolist() if item.filename.lower().endswith((*GRID_SUFFIXES, ".csv", ".epw"))
        ]
        if sum(member.file_size for member in members) > LARGEST_UNPACKED_BYTES:
            raise InputError(Problem("holds more than 100 GB; unpack it yourself", path))
        for number, member in enumerate(members):
            name = Path(member.filename).name
            if name.startswith("."):
                continue
            name = Path(name).suffix if unspellable(name) else name
            target = folder / "unpacked" / stamp(path) / f"{number}-{name}"
            if not target.exists():
                with replacing(target) as temporary, archive.open(member) as packed, temporary.open("wb") as file:
                    shutil.copyfileobj(packed, file)
            yield target


def _is_zip(path: Path) -> bool:
    # By content, because the store's client saves a zip under whatever name was asked for.
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"
