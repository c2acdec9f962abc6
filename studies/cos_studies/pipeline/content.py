"""The hash of a case's content. A column or setting that a case leaves at its default is no part of it, so a release
that adds one does not make every published result look out of date."""

import hashlib
import json
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import polars as pl

from cos_etl.case.case import Case
from cos_etl.schema.tables import TABLES

# These have done their work once the tables and series are read.
_ABSORBED_SETTINGS = {"extends", "tables", "series", "edits", "scenarios"}
_ORIGIN = ("source_file", "source_row")

# The first release hashed everything, so its hash needs the columns, settings and defaults that it knew.
_FIRST_COLUMNS, _FIRST_SETTINGS = (
    {name: words.split() for name, words in section.items()}
    for section in tomllib.loads(Path(__file__).with_name("first_release.toml").read_text(encoding="utf-8")).values()
)
_FIRST_PENALTIES = {
    "boiler_heat_per_mwh": 100.0,
    "unserved_per_mwh": 10_000.0,
    "heat_shortfall_per_mwh": 5_000.0,
    "reserve_shortfall_per_mwh": 2_000.0,
}
_FIRST_DEFAULTS: dict[str, dict[str, Any]] = {"penalties": _FIRST_PENALTIES, "solve": {"overlap_days": 5}}


def content_sha256(case: Case, refit_token: str, other_files: list[tuple[str, str]]) -> str:
    """`other_files` are the names and hashes of its weather and maps."""
    settings = case.settings.model_dump(exclude=_ABSORBED_SETTINGS, exclude_defaults=True)
    tables = (
        table.select(_stated_columns(name, table)).with_columns(table=pl.lit(name))
        for name, table in case.tables.items()
        if len(table)
    )
    return _sha256(refit_token, settings, other_files, [*tables, case.series])


def first_release_sha256(case: Case, refit_token: str, other_files: list[tuple[str, str]]) -> str | None:
    """As that release recorded it. None for a case that it could not have read."""
    stated = case.settings.model_dump(exclude=_ABSORBED_SETTINGS, exclude_defaults=True)
    if _known_at_first(stated) != stated or any(
        set(_stated_columns(name, table)) - set(_FIRST_COLUMNS.get(name, ())) for name, table in case.tables.items()
    ):
        return None
    settings = _known_at_first(case.settings.model_dump(exclude=_ABSORBED_SETTINGS))
    for section, defaults in _FIRST_DEFAULTS.items():
        settings[section] |= {name: value for name, value in defaults.items() if settings[section][name] is None}
    del settings["weather"]["fetch"]["product"]
    for stations in settings["weather"]["stations"].values():
        stations["time_zone"] = stations["time_zone"] or "UTC"
    tables = (case.tables[name].select(columns) for name, columns in _FIRST_COLUMNS.items())
    return _sha256(refit_token, settings, other_files, [*tables, case.series])


def _known_at_first(settings: dict[str, Any]) -> dict[str, Any]:
    return {
        name: {key: value[key] for key in value if key in _FIRST_SETTINGS[name]} if _FIRST_SETTINGS[name] else value
        for name, value in settings.items()
        if name in _FIRST_SETTINGS
    }


def _stated_columns(name: str, table: pl.DataFrame) -> list[str]:
    defaults = {column.name: column.default for column in TABLES[name].columns}
    return [
        column.name
        for column in table.drop(_ORIGIN, strict=False)
        if any(value != defaults.get(column.name) for value in set(column.to_list()))
    ]


def _sha256(
    refit_token: str, settings: dict[str, Any], other_files: list[tuple[str, str]], tables: Iterable[pl.DataFrame]
) -> str:
    digest = hashlib.sha256(refit_token.encode())
    digest.update(json.dumps(settings, default=_without_folder).encode())
    digest.update(repr(sorted(other_files)).encode())
    for table in tables:
        digest.update(table.drop(_ORIGIN, strict=False).write_csv().encode())
    return digest.hexdigest()


def _without_folder(value: object) -> str:
    return "" if isinstance(value, Path) else str(value)
