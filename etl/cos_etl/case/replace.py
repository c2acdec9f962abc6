"""Replaces a case's tables with frames, so that giving back what was loaded changes nothing."""

from collections.abc import Callable, Collection, Mapping

import polars as pl

from cos_etl.case.case import Case
from cos_etl.case.recipe import Recipe
from cos_etl.errors import InputError, Problem
from cos_etl.schema.tables import TABLES
from cos_etl.tables.clock import hour_name
from cos_etl.tables.frames import TIME_FORMAT, table_frame
from cos_etl.tables.names import choose_from, quoted

_OUTAGE = ("unit", "start", "end", "kind")
_REDRAWN = "Forced outages are drawn from the seed: to be rid of them, set the units' forced_outage_share to 0."


def table_frames(tables: Mapping[str, object]) -> dict[str, pl.DataFrame]:
    for name in tables:
        if name not in TABLES:
            raise InputError(f"A case has no table {name!r}{choose_from(str(name), TABLES)}")
    return {name: table_frame(TABLES[name], given) for name, given in tables.items()}


def replace_tables(
    recipe: Recipe, before: Case, frames: Mapping[str, pl.DataFrame], note: Callable[[str], None]
) -> tuple[Recipe, Case]:
    """Tables that describe the replaced rows stay with their files if they can, and are otherwise taken as loaded."""
    needed = _tied_by_removal(before, frames)
    failures = []
    for companions in dict.fromkeys([needed, needed + _describing("units") * ("units" in frames)]):
        loaded = table_frames({name: before.tables[name] for name in companions if name in _in_use(before)})
        tables = loaded | dict(frames)
        if "outages" in tables:
            tables["outages"] = without_drawn(tables["outages"], before.drawn_outages)
        changed = recipe.with_tables(tables)
        try:
            after = changed.load()
        except InputError as error:
            failures.append(error)
            continue
        if "outages" in frames:
            _check_redrawn(frames["outages"], before, after, note)
        return changed, after
    raise min(failures, key=lambda error: len(error.problems))


def without_drawn(outages: pl.DataFrame, drawn: pl.DataFrame) -> pl.DataFrame:
    """They will be drawn again."""
    if not set(_OUTAGE) <= set(outages.columns):
        return outages
    return outages.cast(dict.fromkeys(_OUTAGE, pl.String)).join(
        _as_text(drawn), on=_OUTAGE, how="anti", maintain_order="left"
    )


def _as_text(drawn: pl.DataFrame) -> pl.DataFrame:
    return drawn.select(_OUTAGE).with_columns(pl.col("start", "end").dt.to_string(TIME_FORMAT))


def _check_redrawn(given: pl.DataFrame, before: Case, after: Case, note: Callable[[str], None]) -> None:
    """A drawn outage that the frame drops or moves comes back."""
    redrawn = before.drawn_outages.join(after.drawn_outages, on=_OUTAGE, how="semi", maintain_order="left")
    if without_drawn(given, before.drawn_outages).height == given.height:
        if redrawn.height:
            note(_REDRAWN)
        return
    for unit, start in redrawn.filter(~_is_among(redrawn, given)).select("unit", "start").head(1).rows():
        cause = f"lacks the forced outage of {quoted(unit)} from {hour_name(start)}. {_REDRAWN}"
        raise InputError(Problem(cause, "the outages frame"))


def _is_among(drawn: pl.DataFrame, given: pl.DataFrame) -> pl.Series:
    rows = set(given.select(pl.col(_OUTAGE).cast(pl.String)).rows())
    return pl.Series([row in rows for row in _as_text(drawn).rows()], dtype=pl.Boolean)


def _describing(table: str) -> tuple[str, ...]:
    return tuple(name for name, other in TABLES.items() if other.columns[0].refers_to == table)


def _in_use(case: Case) -> set[str]:
    return {*case.settings.tables, *(edit.table for edit in case.settings.edits)}


def _tied_by_removal(case: Case, replaced: Collection[str]) -> tuple[str, ...]:
    """An edit that removes rows also changes the tables that describe them, so these are replaced together."""
    families = [(edit.table, *_describing(edit.table)) for edit in case.settings.edits if edit.remove]
    return tuple(name for family in families if set(family) & set(replaced) for name in family)
