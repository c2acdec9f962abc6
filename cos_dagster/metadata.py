"""What the UI shows beside each asset."""

import re
from collections.abc import Sequence
from typing import Any

import dagster as dg
from duckdb import DuckDBPyConnection

from cos_solver.schedule import Schedule
from cos_sql.catalog import Model, models
from cos_sql.lineage import column_lineage

_PREVIEW_ROWS = 5
# Slow to trace, and the same for every scenario.
_lineages: dict[str, dg.TableColumnLineage] = {}


def table_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(table.split("."))


def table_metadata(database: DuckDBPyConnection, table: str) -> dict[str, Any]:
    relation = database.table(table)
    model = models().get(table)
    comments = model.column_comments if model else {}
    columns = [
        dg.TableColumn(name, str(kind), comments.get(name))
        for name, kind in zip(relation.columns, relation.types, strict=True)
    ]
    metadata: dict[str, Any] = {"dagster/column_schema": dg.TableSchema(columns)}
    # To look into a working view is to do its work again.
    if not model or model.kind == "TABLE" or table.startswith("public."):
        first_rows = database.execute(f"SELECT COLUMNS(*)::VARCHAR FROM {table} LIMIT {_PREVIEW_ROWS}").fetchall()
        metadata |= {"dagster/row_count": len(relation), "preview": preview(relation.columns, first_rows)}
    if model:
        metadata["dagster/column_lineage"] = _lineage(model, database)
    return metadata


def _lineage(model: Model, database: DuckDBPyConnection) -> dg.TableColumnLineage:
    if model.name not in _lineages:
        _lineages[model.name] = dg.TableColumnLineage(
            {
                column: [dg.TableColumnDep(table_key(source), name) for source, name in sources]
                for column, sources in column_lineage(model, database).items()
            }
        )
    return _lineages[model.name]


def schedule_metadata(schedule: Schedule, month: str) -> dict[str, Any]:
    """Of the hours that fall in the month, since without partitioning a schedule has several."""
    in_month = schedule.time.astype("datetime64[M]").astype(str) == month
    windows = [window for window in schedule.windows if window.kind != "warm-up" and f"{window.start:%Y-%m}" == month]
    return {
        "hours": int(in_month.sum()),
        "unit_cost": float(schedule.cost[:, in_month].sum()),
        "unserved_mwh": float(schedule.unserved_mw[:, in_month].sum()),
        "max_gap": float(max((window.gap for window in windows), default=0)),
        "rollbacks": sum(window.rollback_days > 0 for window in windows),
        "solve_s": round(float(sum(window.solve_s for window in windows)), 2),
        "preview": preview(
            ("start", "status", "objective", "gap"),
            [(each.start, each.status, f"{each.objective:.6g}", f"{each.gap:.3%}") for each in windows[:_PREVIEW_ROWS]],
        ),
    }


def preview(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> dg.MetadataValue:
    lines = [map(_plain, columns), ["---"] * len(columns), *(map(_plain, row) for row in rows)]
    return dg.MetadataValue.md("\n".join(f"| {' | '.join(line)} |" for line in lines))


def _plain(value: object) -> str:
    """A name must not be read as Markdown."""
    return re.sub(r"([^\w\s])", r"\\\1", " ".join(str("" if value is None else value).split()))
