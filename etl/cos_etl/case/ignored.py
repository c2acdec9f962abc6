"""Notes on the files and sheets in a case's folder that nothing reads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from cos_etl.case.layers import Layer, scenario_layers
from cos_etl.case.locate import UNREAD_SUFFIXES, files_in, series_files, table_files
from cos_etl.case.merge import Merged
from cos_etl.errors import InputError
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import SUFFIXES, Cells, read_cells
from cos_etl.tables.names import listed, plain
from cos_etl.tables.typed import REMARKS
from cos_etl.tables.workbook import sheet_names

GUIDES = ("guide", "readme", "read_me", "about")
LARGEST_OPENED_BYTES = 200_000


def ignored_notes(merged: Merged, read: Sequence[Cells]) -> Iterator[str]:
    """What any scenario names counts as read."""
    own = [layer for layer in merged.layers if layer.folder]
    layers = [*merged.layers, *scenario_layers(own).values()]
    named = {path for layer in layers for path in _paths(layer.document)}
    for folder in (layer.folder for layer in own if layer.folder):
        known = {*named, *table_files(folder, []).values(), *series_files(folder)}
        for place in (folder, folder / "series"):
            for file in files_in(place, (*SUFFIXES, *UNREAD_SUFFIXES)):
                if file not in known and not any(file.match(str(path)) or path == place for path in named):
                    yield f"{file.relative_to(folder).as_posix()} is ignored: {_advice(file)}."
    yield from _ignored_sheets(read, layers)


def _paths(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _paths(item)


def _advice(file: Path) -> str:
    if file.suffix.lower() in UNREAD_SUFFIXES:
        return f"{file.suffix} files are not read; if it belongs to the case, save it as xlsx or CSV"
    if sheets := [plain(name) for name in sheet_names(file) if plain(name) in TABLES]:
        return f"the case's tables are elsewhere; to read its sheet, {_naming(sheets[0], file)}"
    if table := _likely_table(file):
        return f"no table has its name, but its headers are those of {table}; name it {table}{file.suffix}"
    return "no table has its name, and case.toml does not name it; if it is no input, move it to another folder"


def _naming(table: str, file: Path) -> str:
    return f'put file = "{file.name}" under [tables.{table}] in case.toml'


def _likely_table(file: Path) -> str | None:
    if file.stat().st_size <= LARGEST_OPENED_BYTES:
        with suppress(InputError):
            headers = set(map(plain, read_cells(file).header))
            shared = {name: len(headers & {each.name for each in table.columns}) for name, table in TABLES.items()}
            best = max(shared, key=lambda name: (shared[name], TABLES[name].key[0] in headers))
            return best if 2 * shared[best] > len(headers) else None
    return None


def _ignored_sheets(read: Sequence[Cells], layers: Sequence[Layer]) -> Iterator[str]:
    used: dict[Path, set[str]] = defaultdict(set)
    for cells in read:
        if cells.workbook:
            used[cells.workbook[0]].add(plain(cells.workbook[1]))
    stated = {
        (source.get("file"), plain(str(source.get("sheet", name))))
        for layer in layers
        for section in (layer.document.get("tables"), layer.document.get("series"))
        if isinstance(section, dict) and layer.scenario
        for name, source in section.items()
        if isinstance(source, dict)
    }
    for file, sheets in used.items():
        sheets |= {*GUIDES, *(sheet for its, sheet in stated if its in (file, None))}
        others = [
            name for name in sheet_names(file) if plain(name) not in sheets and not REMARKS.fullmatch(plain(name))
        ]
        if others:
            tables = [plain(name) for name in others if plain(name) in TABLES]
            advice = f" To read {tables[0]} from it, {_naming(tables[0], file)}." if tables else ""
            yield f"{file.name}: these sheets are ignored: {listed(others)}.{advice}"
