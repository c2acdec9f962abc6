"""The SQL models: `models/SCHEMA/NAME.sql` holds the one SELECT that makes the table `SCHEMA.NAME`.

`NAME.view.sql` makes a view instead, for rows that are too many to store twice. A view cannot use the macros.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import TopologicalSorter
from itertools import takewhile
from pathlib import Path
from typing import Literal
from weakref import WeakSet

from duckdb import DuckDBPyConnection

from cos_sql import outline
from cos_sql.outage_flows import OUTAGE_FLOWS_READS, write_outage_flows

MODELS_FOLDER = Path(__file__).parent / "models"
SCHEMAS = ("raw", "core", "result", "audit", "public")
MACROS = (Path(__file__).parent / "macros.sql").read_text(encoding="utf-8")

# A rollback would undo them, but a transaction that fails here ends with its connection.
_WITH_MACROS: WeakSet[DuckDBPyConnection] = WeakSet()


@dataclass(frozen=True)
class Model:
    name: str
    sql: str
    kind: Literal["TABLE", "VIEW"] = "TABLE"

    @cached_property
    def reads(self) -> tuple[str, ...]:
        return outline.tables_read(self.sql, SCHEMAS)

    @property
    def description(self) -> str:
        """The comment at the top of the file."""
        header = takewhile(lambda line: line.startswith("--"), self.sql.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in header)

    @cached_property
    def column_comments(self) -> dict[str, str]:
        return outline.column_comments(self.sql)

    def build(self, database: DuckDBPyConnection) -> None:
        if database not in _WITH_MACROS:
            database.execute(MACROS)
            _WITH_MACROS.add(database)
        database.execute(f"CREATE SCHEMA IF NOT EXISTS {self.name.partition('.')[0]}")
        database.execute(f"CREATE OR REPLACE {self.kind} {self.name} AS\n{self.sql}")


class _OutageFlows(Model):
    """The one model that needs linear algebra, and so is written in Python."""

    reads = OUTAGE_FLOWS_READS

    def build(self, database: DuckDBPyConnection) -> None:
        write_outage_flows(database)


@cache
def models() -> dict[str, Model]:
    found = (
        Model(
            f"{path.parent.name}.{path.stem.removesuffix('.view')}",
            path.read_text(encoding="utf-8"),
            "VIEW" if path.stem.endswith(".view") else "TABLE",
        )
        for path in sorted(MODELS_FOLDER.glob("*/*.sql"))
    )
    outage_flows = _OutageFlows("result.outage_flows", f"-- {write_outage_flows.__doc__}")
    return {model.name: model for model in (*found, outage_flows)}


@cache
def models_in_order(*schemas: str) -> tuple[Model, ...]:
    """The models of these schemas, each after those of them that it reads."""
    chosen = {name: model for name, model in models().items() if name.partition(".")[0] in schemas}
    order = TopologicalSorter({name: model.reads for name, model in chosen.items()}).static_order()
    return tuple(chosen[name] for name in order if name in chosen)
