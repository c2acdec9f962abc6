"""A case with frames from Python laid over it.

A frame is an override that names a file, so a case with frames is read, checked and judged stale like any other.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import polars as pl

from cos_etl.case.case import BASE_SCENARIO, Case
from cos_etl.case.load import load_case
from cos_etl.case.spelling import spelt
from cos_etl.tables.frame_files import frame_file, write_frames


@dataclass(frozen=True)
class Recipe:
    source: str
    scenario: str = BASE_SCENARIO
    overrides: tuple[str, ...] = ()
    # The files that the overrides name.
    frames: Mapping[str, bytes] = field(default_factory=dict)

    def with_overrides(self, texts: Iterable[str]) -> Self:
        return replace(self, overrides=(*self.overrides, *texts))

    def with_tables(self, tables: Mapping[str, pl.DataFrame]) -> Self:
        """Each is from `table_frame`."""
        files = {table: frame_file(table, frame) for table, frame in tables.items()}
        texts = [f"tables.{table}.file={name}" for table, (name, _) in files.items()]
        return replace(self.with_overrides(texts), frames={**self.frames, **dict(files.values())})

    def with_series(self, frames: Iterable[pl.DataFrame]) -> Self:
        """Each is from `series_frames`."""
        files = dict(frame_file("series", frame) for frame in frames)
        sources = {Path(name).stem: {"file": name} for name in files}
        texts = [f"series={spelt('series', sources)}"] if files else []
        return replace(self.with_overrides(texts), frames={**self.frames, **files})

    @contextmanager
    def frames_folder(self) -> Iterator[Path]:
        with TemporaryDirectory(prefix="cosf-frames-") as folder:
            write_frames(self.frames, Path(folder))
            yield Path(folder)

    def load(self) -> Case:
        with self.frames_folder() as frames:
            return load_case(self.source, self.scenario, self.overrides, frames)
