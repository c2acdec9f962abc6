"""cosf from Python: load a case, run it, and read the results as Polars frames. See docs/python.md."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.case import load
from cos_etl.case.case import BASE_SCENARIO
from cos_etl.errors import InputError
from cos_etl.tables.names import choose_from
from cos_report.export.write import export_file
from cos_solver.errors import SolverError
from cos_sql.store import reader
from cos_sql.store.errors import StoreError
from cos_studies.comparison import Comparison, compare
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cos_studies.errors import RunError
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.request import Request, case_source
from cos_studies.pipeline.update import bring_up_to_date, require_sound
from cos_studies.published.caveats import caveats
from cos_studies.published.queries import query_errors, select, view_names
from cos_studies.published.scenarios import chosen_scenarios
from cos_studies.sweep import Sweep
from cosf.exit_codes import BAD_INPUT, exit_code
from cosf.recording import run_recorded

__all__ = ["Case", "Comparison", "InputError", "Results", "RunError", "load_case", "open_results", "run", "sweep"]

_Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Case:
    """One scenario of a case, checked. Made by `load_case`."""

    source: str
    scenario: str
    overrides: tuple[str, ...]
    _tables: Mapping[str, pl.DataFrame] = field(repr=False, compare=False)

    @property
    def scenarios(self) -> list[str]:
        """Every scenario that the case defines."""
        return load.scenario_names(self.source)

    def table(self, name: str) -> pl.DataFrame:
        """An input table as it was loaded, such as `units` or `series`. Changing the frame changes no run."""
        if name not in self._tables:
            raise InputError(f"A case has no table {name!r}{choose_from(name, self._tables)}")
        return self._tables[name].clone()


@dataclass(frozen=True)
class Results:
    """Some scenarios in an output folder. It holds no file open, and each call reads the latest results."""

    out: Path
    scenarios: tuple[str, ...]

    @property
    def views(self) -> list[str]:
        with _database(self.out) as database:
            return view_names(database)

    @property
    def caveats(self) -> list[str]:
        """What to say beside these results, such as that their weather was generated."""
        with _database(self.out) as database:
            return caveats(database, self.out)

    def view(self, name: str) -> pl.DataFrame:
        """These scenarios' rows of a view, such as `summary` or `zone_hourly`."""
        with _database(self.out) as database:
            return select(database, name, self.scenarios).pl()

    def sql(self, query: str, **parameters: object) -> pl.DataFrame:
        """A read-only query on every scenario in the folder. `$name` in it stands for the parameter `name`."""
        with _database(self.out) as database:
            relation = database.sql(query, params=parameters)
            return pl.DataFrame() if relation is None else relation.pl()

    def compare(self, baseline: str | None = None) -> Comparison:
        """As `cosf compare`. A scenario with other hours than the baseline has nulls, and a note."""
        with _database(self.out) as database:
            return compare(database, self.scenarios, baseline, strict=False)

    def report(self, file: _Path | None = None) -> Path:
        """As `cosf report`, with the first of these scenarios in detail."""
        from cos_report.write import write_report

        return write_report(self.out, Path(file) if file else None, self.scenarios[0])

    def export(self, view: str, file: _Path) -> Path:
        """As `cosf export`. A view gives these scenarios' rows, and a query what it selects."""
        export_file(self.out, view, Path(file), self.scenarios if view in self.views else (), _tell)
        return Path(file)


def load_case(
    source: _Path = DEFAULT_CASE, scenario: str = BASE_SCENARIO, overrides: Mapping[str, object] | None = None
) -> Case:
    """`source` is a folder or a built-in name. `overrides` are as for `--set`: `{"scale.wind": 1.5}`."""
    texts = tuple(f"{key}={_spelt(value)}" for key, value in (overrides or {}).items())
    loaded = load.load_case(os.fspath(source), scenario, texts)
    return Case(case_source(os.fspath(source)), scenario, texts, {**loaded.tables, "series": loaded.series})


def run(
    case: Case | _Path = DEFAULT_CASE,
    out: _Path = DEFAULT_OUT,
    *,
    name: str | None = None,
    months: str | Iterable[int | str] | None = None,
    workers: int | None = None,
    executor: str | None = None,
) -> Results:
    """As `cosf run`. With a `name`, the results stand beside the scenario's own and do not replace them."""
    return _run([_request(case, months, name)], out, workers, executor)


def sweep(
    case: Case | _Path,
    vary: Mapping[str, Iterable[object]],
    out: _Path = DEFAULT_OUT,
    *,
    months: str | Iterable[int | str] | None = None,
    workers: int | None = None,
    executor: str | None = None,
) -> Comparison:
    """As `cosf sweep`, with `vary` as `{"scale.wind": [1, 1.5, 2]}`. The table has a column for each key."""
    for key, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"Give the values of {key} as a list.")
    grid = Sweep(_request(case, months), {key: [_spelt(value) for value in values] for key, values in vary.items()})
    for note in grid.check():
        _tell(note)
    return grid.comparison(_run(grid.requests, out, workers, executor).out)


def open_results(out: _Path = DEFAULT_OUT, scenarios: Sequence[str] = ()) -> Results:
    """What was published earlier, by Python or the command line. By default, every scenario."""
    with _database(Path(out)) as database:
        names = chosen_scenarios(database, [scenarios] if isinstance(scenarios, str) else scenarios, command=None)
    results = Results(Path(out).resolve(), tuple(names))
    for caveat in results.caveats:
        _tell(caveat)
    return results


@contextmanager
def _public_errors() -> Iterator[None]:
    """The inner packages' errors are no part of the interface."""
    try:
        yield
    except (SolverError, StoreError) as error:
        raise (InputError if exit_code(error) == BAD_INPUT else RunError)(str(error)) from error


@contextmanager
def _database(out: Path) -> Iterator[DuckDBPyConnection]:
    with _public_errors(), reader.open_results(out) as database, query_errors():
        yield database


def _tell(text: str) -> None:
    print(text, file=sys.stderr)


class _Notes(Observer):
    def note(self, text: str) -> None:
        _tell(text)


def _run(requests: Sequence[Request], out: _Path, workers: int | None, executor: str | None) -> Results:
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    with _public_errors():
        outcomes = bring_up_to_date(
            requests, Path(out), run_recorded, workers=workers, address=executor, observer=_Notes()
        )
    require_sound(outcomes)
    for note in dict.fromkeys(note for outcome in outcomes for note in outcome.record.notes):
        _tell(note)
    return open_results(out, [outcome.name for outcome in outcomes])


def _request(case: Case | _Path, months: str | Iterable[int | str] | None, name: str | None = None) -> Request:
    selection = months if months is None or isinstance(months, str) else ",".join(map(str, months))
    if isinstance(case, Case):
        return Request(case.source, case.scenario, case.overrides, selection, name)
    return Request(os.fspath(case), months=selection, publish_as=name)


def _spelt(value: object) -> str:
    """As it would be written after `--set KEY=`."""
    if value is None:
        return ""
    if isinstance(value, bool | list | tuple):
        return json.dumps(value, default=str, ensure_ascii=False)
    return str(value)
