"""A case from frames and dicts alone."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import polars as pl

from cos_etl.case.layers import anchored
from cos_etl.case.locate import BLANK_CASE, BLANK_FOLDER, SETTINGS_FILE
from cos_etl.case.overrides import parse_override
from cos_etl.case.recipe import Recipe
from cos_etl.case.replace import table_frames, without_drawn
from cos_etl.case.spelling import override_texts
from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import Settings
from cos_etl.tables.frames import series_frames
from cosf.api.case import Case, checked, counting_rows

_SETTINGS = "settings"
_FOR_FOLDERS = {
    "format": "leave it out",
    "extends": "use `load_case`, and then `with_table`",
    "scenarios": "make each with `with_overrides`, and run it under a `name`",
}


def build_case(settings: Mapping[str, object], tables: Mapping[str, object], series: object = None) -> Case:
    """`settings` are those of `case.toml`, and `tables` holds a Polars or pandas frame under each table's name.

    `series` is a frame with times, and a column for each series.
    """
    if not (isinstance(settings, Mapping) and isinstance(tables, Mapping)):
        raise InputError('Give the settings and the tables as dicts: build_case({"time": {...}}, {"zones": zones})')
    for key, advice in _FOR_FOLDERS.items():
        if any(str(name).partition(".")[0] == key for name in settings):
            raise InputError(Problem(f"{key} is only for a case.toml; {advice}", _SETTINGS))
    texts = ["time=", *map(_with_absolute_paths, override_texts(settings))]
    try:
        with counting_rows():
            return _built(dict(tables), series, texts)
    except InputError as error:
        places = {str(Path(BLANK_FOLDER, SETTINGS_FILE)), *(f"--set {text}" for text in texts)}
        error.problems = tuple(
            replace(problem, file=_SETTINGS, row=None) if str(problem.file) in places else problem
            for problem in error.problems
        )
        error.args = (error.problems,)
        raise


def _built(tables: dict[str, object], series: object, texts: list[str]) -> Case:
    given = [each for each in (series, tables.pop("series", None)) if each is not None]
    start = Recipe(BLANK_CASE).with_series(frame for each in given for frame in series_frames(each))
    frames = table_frames(tables)
    if "kind" in frames.get("outages", pl.DataFrame()).columns:
        # The table of a loaded case also has the outages that the seed is about to draw again.
        is_forced = frames["outages"]["kind"].cast(pl.String).eq_missing("forced")
        if is_forced.any():
            with suppress(InputError):  # The case's own errors come from the load below.
                planned = start.with_tables(frames | {"outages": frames["outages"].filter(~is_forced)})
                drawn = planned.with_overrides(texts).load().drawn_outages
                frames["outages"] = without_drawn(frames["outages"], drawn)
    # The settings come last, so that their rules and edits apply to the frames.
    recipe = start.with_tables(frames).with_overrides(texts)
    return checked(recipe, recipe.load())


def _with_absolute_paths(text: str) -> str:
    """So that the case means the same from any working directory."""
    document = parse_override(text)
    here, at_root = (anchored(document, Settings, folder) for folder in (Path.cwd(), Path(Path.cwd().anchor)))
    return text if here == at_root else override_texts(here)[-1]
