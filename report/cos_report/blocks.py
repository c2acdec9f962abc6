"""What a section is made of. All text is plain: the page escapes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from plotly.graph_objects import Figure


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Notes:
    notes: Sequence[str]
    # For what must not be overlooked.
    are_warnings: bool = False


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Points:
    points: Sequence[str]


@dataclass(frozen=True)
class Command:
    text: str


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    # The columns after these hold numbers.
    text_columns: int = 1
    caption: str = ""
    # Shows only the caption until it is clicked.
    folded: bool = False

    @classmethod
    def of(cls, columns: Mapping[str, Sequence[str]], **options: Any) -> Self:
        return cls(list(columns), list(zip(*columns.values(), strict=True)), **options)


@dataclass(frozen=True)
class Chart:
    title: str
    # Gives the figure for one of the choices. It is not called for those that the page has no room for.
    draw: Callable[[str], Figure]
    caption: str = ""
    # The label of the list of choices. Lists with the same label move together.
    selector: str = ""
    choices: Sequence[str] = ("",)
    height: int = 380
    # Charts that are not wide stand two abreast.
    wide: bool = True


Block = str | Heading | Points | Command | Tiles | Notes | Table | Chart


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
