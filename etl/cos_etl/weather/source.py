"""What is known of a weather file without reading its values."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cos_etl.schema.weather_settings import Stations
from cos_etl.weather.layouts import Layout

# The global attribute that marks a file of generated weather.
GENERATED_MARK = "cosf_generated"
GENERATED = "generated"


class UnreadableError(Exception):
    """The file is damaged, or is still being written."""


@dataclass(frozen=True)
class Encoding:
    """How a NetCDF variable is stored."""

    sizes: dict[str, int]
    unit: str
    scale: float
    offset: float
    fills: tuple[float, ...]


@dataclass(frozen=True)
class Source:
    path: Path
    stamp: str
    product: str
    layout: Layout
    # By quantity: its variables, and its first and last UTC hour.
    variables: dict[str, tuple[str, ...]]
    spans: dict[str, tuple[int, int]]
    # Where files overlap, the higher rank wins.
    rank: int = 0
    # How to read a table.
    table: Stations | None = None
    # How to read NetCDF: the dimensions of time, latitude and longitude, none for a scalar, and each step's UTC hour.
    dimensions: tuple[str | None, ...] = ()
    hours: tuple[int, ...] = ()
    encodings: dict[str, Encoding] = field(default_factory=dict)
    # Of a table: how it was read, in words, and what its reader had to guess or leave out.
    reading: str = ""
    notes: tuple[str, ...] = ()
    # Whether it is a design year, which stands for other years too unless further files cover its place.
    may_repeat: bool = False

    def overlaps(self, first_hour: int, last_hour: int) -> bool:
        return any(first <= last_hour and first_hour <= last for first, last in self.spans.values())


@dataclass(frozen=True)
class Block:
    """One quantity as read from one file: a row for each UTC hour, and a column for each position asked for."""

    quantity: str
    hours: np.ndarray
    values: np.ndarray
