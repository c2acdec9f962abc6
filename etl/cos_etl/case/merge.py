"""Merges the layers into checked settings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cos_etl.case.layers import Layer
from cos_etl.case.locate import table_files
from cos_etl.case.migrate import Document
from cos_etl.case.rules import RULES_OF_TABLE
from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.fields import leaves, type_at
from cos_etl.schema.settings import Settings
from cos_etl.schema.tables import TABLES
from cos_etl.tables.clock import Clock, standard_offset, time_zone
from cos_etl.tables.frame_files import is_frame
from cos_etl.tables.hints import column_hint
from cos_etl.tables.names import choose_from, quoted, suggest, unspellable
from cos_etl.tables.times import read_time

Keys = Sequence[str | int]


@dataclass(frozen=True)
class Merged:
    folder: Path
    settings: Settings  # `tables` names the file of every table that the case has
    clock: Clock
    layers: list[Layer]
    # For each of `settings.edits`, its layer and its place there.
    edit_origins: list[tuple[Layer, int]]

    def problem(self, keys: Keys, cause: str) -> Problem:
        return _blame(self.layers, self.edit_origins, keys, cause)


def merge_layers(layers: list[Layer], problems: list[Problem]) -> Merged:
    """A bad setting is added to `problems` and left out, so that the tables can be checked too."""
    document: Document = {}
    edits: list[tuple[Layer, int]] = []
    for layer in layers:
        own = layer.document
        if layer.folder is not None:
            own, replaced = _with_own_files(layer.folder, own, document, problems)
        else:
            document, replaced = _without_what_frames_replace(own, document)
        edits = [origin for origin in edits if _edited_table(*origin) not in replaced]
        edits += [(layer, at) for at in range(len(own.get("edits") or []))]
        document = _merged(document, own)
    folder = [layer.folder for layer in layers if layer.folder][-1]
    document["edits"] = [layer.document["edits"][at] for layer, at in edits]
    document.setdefault("name", folder.name)

    faults: list[tuple[Keys, str]] = []
    clock = _standardise_time(document, faults)
    settings = _validated(document, faults)
    if settings is not None:
        faults += [*_table_faults(settings), *_path_faults(document, [])]
    problems += [_blame(layers, edits, keys, cause) for keys, cause in faults]
    if settings is None or clock is None:
        raise InputError(problems)
    return Merged(folder, settings, clock, layers, edits)


def _with_own_files(folder: Path, own: Document, below: Document, problems: list[Problem]) -> tuple[Document, set[str]]:
    """A case's own table or file of series owes nothing to the one that it replaces, nor does its name."""
    found = {name: {"file": file} for name, file in table_files(folder, problems).items()}
    own = _merged({"tables": found, "name": folder.name}, own)
    for section in ("series", "tables"):
        sources = own.get(section) if isinstance(own.get(section), dict) else {}
        replaced = {name for name, source in (sources or {}).items() if isinstance(source, dict) and "file" in source}
        if isinstance(below.get(section), dict):
            below[section] = {name: source for name, source in below[section].items() if name not in replaced}
    return own, replaced


def _without_what_frames_replace(own: Document, below: Document) -> tuple[Document, set[str]]:
    """A frame is the table as it is to be run: the rules and edits that came before it are already in it."""
    sources = own["tables"] if isinstance(own.get("tables"), dict) else {}
    replaced = {name for name, source in sources.items() if isinstance(source, dict) and is_frame(source.get("file"))}
    for name in replaced:
        below = _merged(below, {"tables": {name: None}, "rules": dict.fromkeys(RULES_OF_TABLE.get(name, ()))})
    return below, replaced


def _edited_table(layer: Layer, at: int) -> str:
    edit = layer.document["edits"][at]
    return str(edit.get("table")) if isinstance(edit, dict) else ""


def _merged(below: Document, above: Document) -> Document:
    merged = dict(below)
    for key, value in above.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merged(below[key] if isinstance(below.get(key), dict) else {}, value)
        else:
            merged[key] = value
    return merged


def _standardise_time(document: Document, faults: list[tuple[Keys, str]]) -> Clock | None:
    time = document.get("time")
    if not isinstance(time, dict) or "start" not in time:
        return None
    try:
        zone = time_zone(str(time.get("zone", "UTC")))
    except ValueError as error:
        faults.append((["time", "zone"], f"= {error}"))
        return None
    stamps = {}
    for key in ("start", "end"):
        try:
            if key in time:
                stamps[key] = read_time(time[key].isoformat() if isinstance(time[key], date) else str(time[key]))
        except ValueError as error:
            faults.append((["time", key], f"= {quoted(time[key])} {error}"))
            time[key] = datetime.min  # reported once is enough
    if faults:
        return None
    clock = Clock(zone, standard_offset(zone, stamps["start"].clock.year))
    for key, stamp in stamps.items():
        time[key] = clock.standard(stamp)
        if time[key].minute or time[key].second:
            faults.append((["time", key], "must be on the hour"))
    if "end" in time and time["end"] <= time["start"]:
        faults.append((["time", "end"], "must be after time.start; it is the first hour that is not simulated"))
    elif "end" in time and (time["end"] - time["start"]).days > 365.25 * limits.YEARS + 1:
        faults.append((["time", "end"], f"makes the case longer than the limit of {limits.YEARS} years"))
    return None if faults else clock


def _validated(document: Document, faults: list[tuple[Keys, str]]) -> Settings | None:
    try:
        return Settings.model_validate(document)
    except ValidationError as error:
        details = error.errors()
    faults += [(detail["loc"], _cause(detail)) for detail in details]
    try:
        for detail in details:
            *parents, key = detail["loc"]
            holder: Any = document
            for name in parents:
                holder = holder[name]
            if isinstance(holder, dict):
                holder.pop(key, None)
        return Settings.model_validate(document)
    except (ValueError, LookupError, TypeError):
        return None


def _cause(detail: Any) -> str:
    keys = detail["loc"]
    if detail["type"] == "missing":
        return "is required"
    if detail["type"] == "extra_forbidden":
        siblings = type_at(Settings, keys[:-1]).model_fields
        elsewhere = [".".join(path) for path, _ in leaves(Settings) if path[-1] == keys[-1]]
        hint = suggest(keys[-1], elsewhere, cutoff=0) or choose_from(keys[-1], siblings)
        return f"is not a setting{hint}"
    message = "should be a section" if detail["type"] == "model_type" else detail["msg"]
    return f"= {quoted(detail['input'])} {message.removeprefix('Input ').removeprefix('Value error, ')}"


def _table_faults(settings: Settings) -> list[tuple[Keys, str]]:
    faults: list[tuple[Keys, str]] = []
    for name, source in settings.tables.items():
        if name not in TABLES:
            faults.append((["tables", name], f"is not a table{choose_from(name, TABLES)}"))
            continue
        if source.file is None:
            faults.append((["tables", name], f"needs a `file`, as there is no {name}.csv"))
        columns = [column.name for column in TABLES[name].columns]
        faults += [
            (["tables", name, "columns", column], f"is not a column of {name}{column_hint(column, TABLES[name])}")
            for column in source.columns
            if column not in columns
        ]
    return faults


def _path_faults(value: Any, keys: Keys) -> Iterator[tuple[Keys, str]]:
    if isinstance(value, Path) and (cause := unspellable(value)):
        yield keys, f"names a file whose name {cause}"
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from _path_faults(item, [*keys, key])


def _blame(layers: list[Layer], edits: list[tuple[Layer, int]], keys: Keys, cause: str) -> Problem:
    """Names the last layer that states this setting."""
    if len(keys) > 1 and keys[0] == "edits":
        layer, at = edits[int(keys[1])]
        return layer.problem(["edits", at, *keys[2:]], cause)
    cases = [layer for layer in layers if layer.folder]
    return max([cases[-1], *reversed(layers)], key=lambda layer: _depth(layer, keys, layers)).problem(keys, cause)


def _depth(layer: Layer, keys: Keys, layers: list[Layer]) -> tuple[int, int]:
    section: Any = layer.document
    depth = 0
    for key in keys:
        if not isinstance(section, dict) or key not in section:
            break
        section, depth = section[key], depth + 1
    return depth, layers.index(layer) if depth else 0
