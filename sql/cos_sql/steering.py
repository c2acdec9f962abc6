"""Writes what steered a solve into the `result` tables: the plan of water and stores, and the penalties."""

from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from cos_solver.guide import Guide
from cos_solver.options import SolveOptions
from cos_solver.penalties import penalties_per_mwh
from cos_solver.system import System

STEERING_TABLES = ("result.plan_hours", "result.penalties")
_PLAN_SCHEMA = pl.Schema(
    {"time": pl.Datetime("us"), "kind": pl.String(), "item": pl.String()}
    | dict.fromkeys(("level_mwh", "value_per_mwh", "penalty_per_mwh"), pl.Float64())
    | {"is_firm": pl.Boolean()}
)


def steering_tables(
    database: DuckDBPyConnection, system: System, guides: Iterable[Guide]
) -> Iterator[tuple[str, pl.DataFrame]]:
    ((objective,),) = database.execute("SELECT solve_objective FROM raw.settings").fetchall()
    rows = [
        {"name": name, "per_mwh": price, "is_stated": bool(getattr(system.penalties, name))}
        for name, price in penalties_per_mwh(system, SolveOptions(objective=objective)).items()
    ]
    yield "result.penalties", pl.DataFrame(rows)
    batches = [batch for guide in guides for batch in _plan_rows(system, guide)]
    yield "result.plan_hours", pl.concat([_PLAN_SCHEMA.to_frame(), *batches])


def _plan_rows(system: System, guide: Guide) -> Iterator[pl.DataFrame]:
    for holder in (each for each in system.holders if len(each) and each is not system.limits):
        course, count = guide.course(holder), len(holder)
        labels = [
            np.tile(guide.time.astype("datetime64[us]"), count),
            np.full(count * guide.hours, holder.stem),
            np.repeat(holder.names, guide.hours),
        ]
        yield pl.DataFrame(
            [*labels, *(getattr(course, name).ravel() for name in _PLAN_SCHEMA.names()[3:])], _PLAN_SCHEMA, orient="col"
        )
