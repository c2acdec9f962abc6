"""Writes one scenario of a case, with its overrides and frames, as a folder that stands alone."""

import re
import shutil
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import tomlkit

from cos_etl.case.case import BASE_SCENARIO, Case
from cos_etl.case.layers import Layer, all_layers, scenario_layers
from cos_etl.case.load import load_case
from cos_etl.case.locate import SETTINGS_FILE
from cos_etl.case.merge import Merged, merge_layers
from cos_etl.case.migrate import Document
from cos_etl.case.new_folder import new_case_folder
from cos_etl.case.series import open_files
from cos_etl.case.units import CURVES, FLOAT_NOISE_SHARE
from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import FORMAT_VERSION
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import read_cells
from cos_etl.tables.clock import Clock
from cos_etl.tables.frame_files import is_frame
from cos_etl.tables.names import plain
from cos_etl.tables.numbers import BLANKS
from cos_etl.tables.places import ROLES, place_columns
from cos_etl.tables.rows import ORIGIN
from cos_etl.tables.series import SeriesFile
from cos_etl.tables.times import read_time
from cos_etl.tables.zones import zone_in


def save_case(source: str, scenario: str, overrides: Sequence[str], frames: Path, folder: Path) -> list[str]:
    """The scenario becomes the folder's `base`. Gives notes on what is not in the folder."""
    case = load_case(source, scenario, overrides, frames)
    layers = all_layers(source, scenario, overrides, frames)
    merged = merge_layers(layers, [])
    others = scenario_layers([layer for layer in layers if layer.folder])
    with new_case_folder(folder) as staging:
        writer = _Writer(merged, staging, [reading.name for reading in case.readings])
        document = writer.document()
        _write_settings(document, staging)
        if not _holds_the_same(load_case(staging), case):
            raise InputError(Problem("would not read back as the same case, so nothing was saved", folder))
        # Over another scenario's changes, they would no longer be what their names say.
        kept = writer.sound_scenarios(document, others) if scenario == BASE_SCENARIO else {}
        _write_settings(document | {"scenarios": kept}, staging)
    notes = [f"{path} is not copied: {SETTINGS_FILE} names it where it is." for path in writer.outside]
    if lost := [name for name in others if name not in kept and name != scenario]:
        why = "they no longer fit the tables" if scenario == BASE_SCENARIO else f"{scenario} is now the base"
        notes.append(f"These scenarios are left out, as {why}: {', '.join(lost)}.")
    return notes


class _Writer:
    def __init__(self, merged: Merged, folder: Path, used: Sequence[str]) -> None:
        self._merged = merged
        self._used = used
        self._folder = folder
        self._copies: dict[Path, str] = {}
        # Weather and maps, which may be hundreds of gigabytes.
        self.outside: dict[Path, None] = {}

    def document(self) -> Document:
        settings, clock = self._merged.settings, self._merged.clock
        stated = settings.model_dump(exclude_unset=True, exclude={"extends", "scenarios", "tables", "series"})
        for key in ("start", "end"):
            if stated["time"].get(key):
                stated["time"][key] = _unambiguous(stated["time"][key], clock)
        sources = {"tables": self._tables(), "series": self._series()}
        return self._as_toml({"format": FORMAT_VERSION} | stated | sources)

    def sound_scenarios(self, document: Document, scenarios: dict[str, Layer]) -> Document:
        kept = {}
        for name, layer in scenarios.items():
            try:
                own = layer.document | {
                    section: {key: self._copied(each, "scenarios") for key, each in layer.document[section].items()}
                    for section in ("tables", "series")
                    if section in layer.document
                }
                _write_settings(document | {"scenarios": {name: self._as_toml(own)}}, self._folder)
                load_case(self._folder, name)
            except (InputError, FileNotFoundError):
                continue
            kept[name] = self._as_toml(own)
        return kept

    def _tables(self) -> Document:
        sources = {}
        for name, source in self._merged.settings.tables.items():
            assert source.file is not None
            stated = source.model_dump(exclude_unset=True)
            if is_frame(source.file):
                times = {column.name for column in TABLES[name].columns if column.kind == "time"}
                sources[name] = stated | self._write_frame(source.file, name, times)
            else:
                sources[name] = self._copied(stated, "" if plain(source.file.stem) == name else "tables")
        return {name: source for name, source in sources.items() if source != {"file": f"{name}.csv"}}

    def _series(self) -> Document:
        """All files get one rank, so each is narrowed to the series that no higher one had."""
        sources: Document = {}
        taken: set[str] = set()
        for rank in open_files(self._merged, [], self._used):
            for file in rank:
                own = [name for name in file.columns if plain(name) not in taken]
                if own:
                    self._add_series(sources, file, own)
            taken.update(plain(name) for file in rank for name in file.columns)
        return sources

    def _add_series(self, sources: Document, file: SeriesFile, own: list[str]) -> None:
        stated = file.source.model_dump(exclude_unset=True)
        key = file.name
        if is_frame(file.source.file):
            own = [name for name in own if name != file.name]
            if not own:
                return
            key = re.sub(r"[^a-z0-9_]", "", plain(own[0]))[:40] or "frame"
        while key in sources:
            key += "_"
        if (key != file.name or len(own) < len(file.columns)) and not file.stacked:
            roles = {role: header for role, header in file.source.columns.items() if role in ROLES}
            single = [name for name in own if len(file.columns[name]) == 1 and name not in file.source.sums]
            if file.source.sums:
                stated["sums"] = {name: terms for name, terms in file.source.sums.items() if name in own}
            stated["columns"] = roles | {name: file.cells.header[file.columns[name][0]] for name in single}
        if not is_frame(file.source.file):
            sources[key] = self._copied(stated, "series")
            return
        if not any(zone_in(file.cells.header[at]) for at in place_columns(file.cells, file.source).values()):
            stated["time_zone"] = str(timezone(self._merged.clock.utc_offset))
        sources[key] = stated | self._write_frame(file.source.file, f"series/{key}", set())

    def _write_frame(self, file: Path, stem: str, times: set[str]) -> Document:
        cells = read_cells(file)
        frame = cells.frame.with_columns(
            pl.Series(column.name, [self._time_text(text) for text in column], pl.String)
            for column in cells.frame
            if plain(column.name) in times
        )
        # In CSV, a row that starts with # is a comment.
        if frame.to_series().str.starts_with("#").any() or frame.columns[0].startswith("#"):
            frame.write_parquet(target := self._free(f"{stem}.parquet"))
        else:
            frame.write_csv(target := self._free(f"{stem}.csv"))
        return {"file": target.relative_to(self._folder).as_posix(), "decimal": "."}

    def _time_text(self, text: str | None) -> str | None:
        if text is None or text.lower() in BLANKS:
            return None
        clock = self._merged.clock
        return _unambiguous(clock.without_changes().standard(read_time(text)), clock).isoformat(" ")

    def _copied(self, source: Document, subfolder: str) -> Document:
        file = source.get("file")
        if file is None:
            return source
        if file not in self._copies:
            shutil.copyfile(file, target := self._free(Path(subfolder, file.name)))
            self._copies[file] = target.relative_to(self._folder).as_posix()
        return source | {"file": self._copies[file]}

    def _free(self, name: str | Path) -> Path:
        """A file keeps its name, which may choose a workbook's sheet."""
        target = self._folder / name
        while target.exists():
            target = target.parent / "more" / target.name
        target.parent.mkdir(parents=True, exist_ok=True)
        return target

    def _as_toml(self, value: Any) -> Any:
        if isinstance(value, Path):
            self.outside[value] = None
            return value.as_posix()
        if isinstance(value, dict):
            return {str(key): self._as_toml(item) for key, item in value.items() if item is not None}
        return [self._as_toml(item) for item in value] if isinstance(value, list | tuple) else value


def _unambiguous(standard: datetime, clock: Clock) -> datetime:
    """A file's times are on the local clock, unless they state their offset."""
    is_on_clock = all(clock.zone.utcoffset(standard.replace(fold=fold)) == clock.utc_offset for fold in (0, 1))
    return standard if is_on_clock else standard.replace(tzinfo=timezone(clock.utc_offset))


def _write_settings(document: Document, folder: Path) -> None:
    stated = {key: value for key, value in document.items() if value not in ({}, [])}
    (folder / SETTINGS_FILE).write_text(tomlkit.dumps(stated), encoding="utf-8")


def _holds_the_same(saved: Case, case: Case) -> bool:
    return (
        saved.settings.time == case.settings.time
        and saved.series.equals(case.series)
        and all(_is_same_table(saved.tables[name], case.tables[name]) for name in TABLES)
    )


def _is_same_table(saved: pl.DataFrame, table: pl.DataFrame) -> bool:
    exact = pl.exclude(*ORIGIN, *CURVES)
    return saved.select(exact).equals(table.select(exact)) and all(
        np.allclose(saved[curve], table[curve], rtol=FLOAT_NOISE_SHARE) for curve in CURVES if curve in table.columns
    )
