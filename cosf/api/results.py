"""Published results, as frames, plots and files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.errors import InputError
from cos_report.results import Results as ScenarioResults
from cos_sql.store import reader
from cos_studies.comparison import compare
from cos_studies.defaults import DEFAULT_OUT
from cos_studies.published.caveats import caveats
from cos_studies.published.queries import query_errors, select, view_names
from cos_studies.published.scenarios import chosen_scenarios, live_records
from cosf.api.case import AnyPath
from cosf.api.comparison import Comparison
from cosf.api.messages import public_errors, tell

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False)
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
            found = compare(database, self.scenarios, baseline, strict=False)
            return Comparison._of(found, caveats(database, self.out))

    def plot_balance(
        self,
        zone: str | None = None,
        *,
        week: int | None = None,
        start: str | date | None = None,
        scenario: str | None = None,
    ) -> "Figure":
        """A week of supply and demand. By default all zones, in the week with the most curtailment.

        `week` counts from 1 at the first simulated day, and `start` is the first of any seven days.
        """
        from cos_report.plots import balance_plot

        with self._detailed(scenario) as results:
            return balance_plot(results, zone, week, start)

    def plot_curtailment(
        self,
        zone: str | None = None,
        *,
        by: Literal["hour", "month", "zone"] = "hour",
        week: int | None = None,
        start: str | date | None = None,
        scenario: str | None = None,
    ) -> "Figure":
        """Curtailment as a map of days and hours, or its causes by month or by zone. By default over all hours."""
        from cos_report.plots import curtailment_plot

        with self._detailed(scenario) as results:
            return curtailment_plot(results, zone, by, week, start)

    def plot_prices(
        self,
        zone: str | None = None,
        *,
        week: int | None = None,
        start: str | date | None = None,
        scenario: str | None = None,
    ) -> "Figure":
        """A week of hourly prices, chosen as for `plot_balance`."""
        from cos_report.plots import price_plot

        with self._detailed(scenario) as results:
            return price_plot(results, zone, week, start)

    def report(self, file: AnyPath | None = None) -> Path:
        """As `cosf report`, with the first of these scenarios in detail."""
        from cos_report.write import write_report

        return write_report(self.out, Path(file) if file else None, self.scenarios[0])

    def export(self, view: str, file: AnyPath) -> Path:
        """As `cosf export`. A view gives these scenarios' rows, and a query what it selects."""
        from cos_report.export.write import export_file

        export_file(self.out, view, Path(file), self.scenarios if view in self.views else (), tell)
        return Path(file)

    def __repr__(self) -> str:
        return f"<cosf.Results of {', '.join(map(repr, self.scenarios))} in {self.out}>"

    def _repr_html_(self) -> str:
        from cos_report.cards import results_card, unavailable_card

        try:
            with _database(self.out) as database:
                chosen_scenarios(database, self.scenarios, command=None)
                records = live_records(database, command=None)
                each = [ScenarioResults(database, records[name]) for name in self.scenarios]
                return results_card(each, self.out, caveats(database, self.out))
        except InputError as error:
            return unavailable_card(str(error))

    @contextmanager
    def _detailed(self, scenario: str | None) -> Iterator[ScenarioResults]:
        with _database(self.out) as database:
            (name,) = chosen_scenarios(database, [self.scenarios[0] if scenario is None else scenario])
            yield ScenarioResults(database, live_records(database)[name])


def open_results(out: AnyPath = DEFAULT_OUT, scenarios: Sequence[str] = ()) -> Results:
    """What was published earlier, by Python or the command line. By default, every scenario."""
    with _database(Path(out)) as database:
        names = chosen_scenarios(database, [scenarios] if isinstance(scenarios, str) else scenarios, command=None)
        for caveat in caveats(database, Path(out)):
            tell(caveat)
    return Results(Path(out).resolve(), tuple(names))


@contextmanager
def _database(out: Path) -> Iterator[DuckDBPyConnection]:
    with public_errors(), reader.open_results(out) as database, query_errors():
        yield database
