"""The rows to export, with all that is known about them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl
from duckdb import DuckDBPyRelation

from cos_sql.store.connection import identifier

_BATCH_ROWS = 100_000
_WHOLE = {"tinyint", "smallint", "integer", "bigint", "utinyint", "usmallint", "uinteger"}
_FRACTIONAL = {"float", "double", "decimal", "hugeint", "uhugeint", "ubigint"}
_TIMES = {"timestamp", "timestamp_s", "timestamp_ms", "timestamp_ns", "date"}


@dataclass(frozen=True)
class Rows:
    relation: DuckDBPyRelation
    # The view's name, or `query`.
    title: str
    # Facts about the whole file, such as where the weather came from.
    about: dict[str, str]
    meanings: dict[str, str]
    # The scenarios in the rows whose weather was generated.
    generated: list[str]
    note: Callable[[str], None]

    def flat(self) -> DuckDBPyRelation:
        """For formats that hold only numbers, truth values, times and text. Lists and the like become text."""
        columns = zip(self.relation.columns, self.relation.types, strict=True)
        return self.relation.select(
            ", ".join(f"{identifier(name)}::{_flat_type(kind.id)} AS {identifier(name)}" for name, kind in columns)
        )


def batches(relation: DuckDBPyRelation) -> Iterator[pl.DataFrame]:
    """A year of every unit's hours need not fit in memory."""
    yield from map(pl.DataFrame, relation.to_arrow_reader(_BATCH_ROWS))


def _flat_type(kind: str) -> str:
    for kinds, flat in ((_WHOLE, "BIGINT"), (_FRACTIONAL, "DOUBLE"), (_TIMES, "TIMESTAMP"), ({"boolean"}, "BOOLEAN")):
        if kind in kinds:
            return flat
    return "VARCHAR"
