"""The record of what a scenario's results were made from. `migrations/` describes each field."""

import re
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from typing import Literal

from duckdb import DuckDBPyConnection

Status = Literal["current", "other code", "stale"]
GENERATED_FORECAST = "with a generated day-ahead forecast"


@dataclass(frozen=True)
class Provenance:
    scenario: str
    command: str = "run"
    status: Status = "current"
    case_source: str = ""
    case_scenario: str = ""
    overrides: list[str] = field(default_factory=list)
    month_selection: str | None = None
    months: list[str] = field(default_factory=list)
    weather_source: str = ""
    inputs_sha256: str = ""
    code_sha256: str = ""
    input_files: dict[str, str] = field(default_factory=dict)
    settings: str = "{}"
    versions: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    views: list[str] = field(default_factory=list)
    schedule_keys: list[str] = field(default_factory=list)
    published_at: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))

    @property
    def weather_is_generated(self) -> bool:
        """`weather_source` is a list, which may also hold the names of the user's files."""
        return any(
            re.fullmatch(r"generated( \(seed .*\))?( of \d+)?", name) for name in self.weather_source.split(", ")
        )

    @property
    def forecast_is_generated(self) -> bool:
        return self.weather_source.endswith(GENERATED_FORECAST)


def read_provenance(database: DuckDBPyConnection) -> list[Provenance]:
    columns = ", ".join(column.name for column in fields(Provenance))
    rows = database.execute(f"SELECT {columns} FROM stored.provenance ORDER BY scenario, command").fetchall()
    return [Provenance(*row) for row in rows]


def insert_provenance(database: DuckDBPyConnection, record: Provenance) -> None:
    slots: list[str] = []
    values: list[object] = []
    for name, value in asdict(record).items():
        is_map = isinstance(value, dict)
        slots.append(f"{'map(?::VARCHAR[], ?::VARCHAR[])' if is_map else '?'} AS {name}")
        values += [list(value), list(value.values())] if is_map else [value]
    database.execute(f"INSERT INTO stored.provenance BY NAME SELECT {', '.join(slots)}", values)
