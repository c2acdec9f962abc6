"""The terms in which a case's tables are described."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "number", "integer", "boolean", "time"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    meaning: str
    unit: str = ""
    required: bool = False
    default: str | float | bool | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    refers_to: str | None = None  # a table, whose first column holds the names, or "series"


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]


def name(column: str, meaning: str) -> Column:
    return Column(column, "text", meaning, required=True)


def link(column: str, table: str, meaning: str, required: bool = False) -> Column:
    return Column(column, "text", meaning, required=required, refers_to=table)


def amount(column: str, unit: str, meaning: str, default: float | None = None, required: bool = False) -> Column:
    """A number that cannot be negative."""
    return Column(column, "number", meaning, unit, required, default, minimum=0)


def share(column: str, meaning: str, default: float | None = None) -> Column:
    return Column(column, "number", meaning, default=default, minimum=0, maximum=1)


def efficiency(column: str, meaning: str, highest: float = 1) -> Column:
    return Column(column, "number", meaning, minimum=0.01, maximum=highest)
