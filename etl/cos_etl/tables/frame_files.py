"""A frame that was given in Python, as a file: Parquet, named by its content, so that it never changes."""

import hashlib
import io
import os
import re
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from cos_solver.files import replacing

# Each row's place in the frame that the user gave, from 1.
ROW_COLUMN = "__row__"
FRAME_NAME = re.compile(r"(?P<table>[a-z_]+)-[0-9a-f]{16}\.frame")
_AGE_S = 60


def is_frame(file: object) -> bool:
    return isinstance(file, Path) and FRAME_NAME.fullmatch(file.name) is not None


def place_of(file: Path) -> Path:
    """What messages call the file."""
    match = FRAME_NAME.fullmatch(file.name)
    return Path(f"the {match['table']} frame") if match else file


def frame_file(table: str, frame: pl.DataFrame) -> tuple[str, bytes]:
    """Its name and content."""
    content = io.BytesIO()
    frame.write_parquet(content)
    digest = hashlib.sha256(f"{frame.schema}{frame.write_csv()}".encode()).hexdigest()
    return f"{table}-{digest[:16]}.frame", content.getvalue()


def write_frames(frames: Mapping[str, bytes], folder: Path) -> None:
    """A file appears whole, so it is dated back: nothing need wait to see whether it is still being written."""
    for name, content in frames.items():
        file = folder / name
        if not (file.is_file() and file.read_bytes() == content):
            with replacing(file) as partial:
                partial.write_bytes(content)
                earlier = partial.stat().st_mtime - _AGE_S
                os.utime(partial, (earlier, earlier))
