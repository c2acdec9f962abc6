"""A case: loading it, changing it and saving it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from cos_etl.case import case as etl
from cos_etl.case.load import scenario_names
from cos_etl.case.outline import outline
from cos_etl.case.recipe import Recipe
from cos_etl.case.replace import replace_tables, table_frames
from cos_etl.case.save import save_case
from cos_etl.case.spelling import override_texts
from cos_etl.errors import InputError
from cos_etl.tables.frames import series_frames
from cos_etl.tables.names import choose_from
from cos_studies.defaults import DEFAULT_CASE
from cos_studies.pipeline.request import case_source
from cosf.api.messages import tell

AnyPath = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Case:
    """One scenario of a case, checked. Made by `load_case` or `build_case`, and never changed."""

    source: str
    scenario: str
    overrides: tuple[str, ...]
    _frames: Mapping[str, bytes] = field(compare=False)
    _loaded: etl.Case = field(compare=False)

    @property
    def scenarios(self) -> list[str]:
        """Every scenario that the case defines."""
        return scenario_names(self.source)

    def table(self, name: str) -> pl.DataFrame:
        """An input table as it will be run, such as `units` or `series`. To change one, see `with_table`."""
        tables = {**self._loaded.tables, "series": self._loaded.series}
        if name not in tables:
            raise InputError(f"A case has no table {name!r}{choose_from(name, tables)}")
        return tables[name].clone()

    def with_table(self, name: str, frame: object, **others: object) -> "Case":
        """A case with this table replaced or added. The rules and edits that came before no longer apply to it.

        Tables that must change together go in one call: `with_table("hydro", plants, hydro_energy=budgets)`.
        """
        if name in others:
            raise InputError(f"The table {name!r} is given twice.")
        tables, recipe = {name: frame, **others}, recipe_of(self)
        with counting_rows():
            if "series" in tables:
                recipe = recipe.with_series(series_frames(tables.pop("series")))
            return checked(*replace_tables(recipe, self._loaded, table_frames(tables), tell))

    def with_series(self, frame: object) -> "Case":
        """A case in which each column of the frame replaces or adds a series. The other series stay."""
        return self.with_table("series", frame)

    def with_overrides(self, overrides: Mapping[str, object]) -> "Case":
        """A case with further overrides, as for `load_case`."""
        recipe = recipe_of(self).with_overrides(override_texts(overrides))
        with counting_rows():
            return checked(recipe, recipe.load())

    def save(self, folder: AnyPath) -> Path:
        """Writes the case into a new or empty folder, as that folder's `base` scenario."""
        with recipe_of(self).frames_folder() as frames:
            for note in save_case(self.source, self.scenario, self.overrides, frames, Path(folder).expanduser()):
                tell(note)
        return Path(folder).expanduser()

    def __repr__(self) -> str:
        return f"<cosf.Case {self._loaded.settings.name!r}, scenario {self.scenario!r}: {outline(self._loaded)}>"

    def _repr_html_(self) -> str:
        from cos_report.cards import case_card

        return case_card(self._loaded, self.source, self.overrides)


def load_case(
    source: AnyPath = DEFAULT_CASE, scenario: str = etl.BASE_SCENARIO, overrides: Mapping[str, object] | None = None
) -> Case:
    """`source` is a folder or a built-in name. `overrides` are as for `--set`: `{"scale.wind": 1.5}`."""
    recipe = Recipe(os.fspath(source), scenario, tuple(override_texts(overrides or {})))
    return checked(recipe, recipe.load())


def checked(recipe: Recipe, loaded: etl.Case) -> Case:
    return Case(case_source(recipe.source), recipe.scenario, recipe.overrides, recipe.frames, loaded)


def recipe_of(case: Case) -> Recipe:
    return Recipe(case.source, case.scenario, case.overrides, case._frames)


@contextmanager
def counting_rows() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if any(problem.row and str(problem.file).endswith(" frame") for problem in error.problems):
            error.add_note("A frame's first row is row 1.")
        raise
