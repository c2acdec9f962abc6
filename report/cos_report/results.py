"""The published results, as a section reads them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from cos_sql.store.connection import identifier
from cos_sql.store.provenance import Provenance
from cos_studies.published.queries import view_names


@dataclass(frozen=True)
class Results:
    database: DuckDBPyConnection
    # Of the scenario that the page details.
    record: Provenance
    # The output folder, as the user named it.
    out: Path | None = None

    @property
    def scenario(self) -> str:
        return self.record.scenario

    def frame(self, query: str, **parameters: Any) -> pl.DataFrame:
        """`$scenario` needs no parameter."""
        if "$scenario" in query:
            parameters["scenario"] = self.scenario
        return self.database.sql(query, params=parameters).pl()

    def has(self, view: str) -> bool:
        """Whether the view has rows for the scenario."""
        if view not in view_names(self.database):
            return False
        return not self.frame(f"SELECT 1 FROM {identifier(view)} WHERE scenario = $scenario LIMIT 1").is_empty()

    def setting(self, *keys: str) -> Any:
        path = "$." + ".".join(keys)
        return self.database.execute("SELECT ?::JSON ->> ?", [self.record.settings, path]).fetchall()[0][0]

    @cached_property
    def currency(self) -> str:
        return self.setting("economics", "currency")

    @cached_property
    def summary(self) -> dict[str, Any]:
        return self.frame("FROM summary WHERE scenario = $scenario").row(0, named=True)

    @property
    def price_unit(self) -> str:
        return "t" if self.summary["objective"] == "co2" else self.currency

    @cached_property
    def hours(self) -> pl.DataFrame:
        return self.frame("SELECT DISTINCT time FROM zone_hourly WHERE scenario = $scenario ORDER BY time")

    @cached_property
    def zone_names(self) -> list[str]:
        """Those that curtail most are first."""
        return self.frame(
            """
            SELECT zone FROM zone_monthly WHERE scenario = $scenario
            GROUP BY zone ORDER BY sum(curtailed_wind_mwh + curtailed_solar_mwh) DESC, zone
            """
        )["zone"].to_list()

    @cached_property
    def zones(self) -> dict[str, list[str]]:
        """The choices of a list of zones, each with the zones that it stands for."""
        names = self.zone_names
        whole = {f"All {len(names)} zones": names} if len(names) > 1 else {}
        return whole | {name: [name] for name in names}
