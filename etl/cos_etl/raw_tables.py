"""Writes a case into the `raw` tables."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import polars as pl

from cos_etl.case.case import Case
from cos_etl.schema.fields import leaves
from cos_etl.schema.settings import Settings
from cos_etl.schema.tables import TABLES
from cos_etl.step import Step, StepContext

SCALAR_TYPES: dict[Any, Any] = {
    bool: pl.Boolean,
    int: pl.Int64,
    float: pl.Float64,
    str: pl.String,
    Path: pl.String,
    datetime: pl.Datetime("us"),
}


def write_case_tables(context: StepContext) -> None:
    """The case's tables, series and settings, read and checked, with its rules and edits applied."""
    case = context.case
    for name, frame in (case.tables | {"series": case.series, "settings": settings_row(case)}).items():
        context.write(f"raw.{name}", frame)
    for note in case.notes:
        context.note(note)


def settings_row(case: Case) -> pl.DataFrame:
    """Every scalar setting, as `section_key`."""
    columns = [
        pl.Series("scenario", [case.scenario]),
        pl.Series("utc_offset_min", [case.utc_offset // timedelta(minutes=1)]),
    ]
    for keys, annotation in leaves(Settings):
        kind = type(get_args(annotation)[0]) if get_origin(annotation) is Literal else annotation
        if kind in SCALAR_TYPES:
            value: Any = case.settings
            for key in keys:
                value = getattr(value, key, None)
            value = str(value) if isinstance(value, Path) else value
            columns.append(pl.Series("_".join(keys), [value], SCALAR_TYPES[kind], strict=False))
    return pl.DataFrame(columns)


CASE_STEP = Step(
    writes=tuple(f"raw.{name}" for name in (*TABLES, "series", "settings")), reads=(), run=write_case_tables
)
