"""What a day-ahead scenario loses against its twin with perfect foresight."""

import json
import shlex
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from cos_etl.case.case import BASE_SCENARIO
from cos_sql.store.provenance import Provenance
from cos_studies.published.scenarios import live_records

_DIFFERENCES = """
    SELECT own.total_cost - twin.total_cost, (own.total_cost - twin.total_cost) / nullif(abs(twin.total_cost), 0),
        own.curtailed_mwh - twin.curtailed_mwh, own.unserved_mwh - twin.unserved_mwh,
        own.shortfall_hours - twin.shortfall_hours
    FROM summary AS own, summary AS twin WHERE own.scenario = ? AND twin.scenario = ?
"""


class Regret(NamedTuple):
    twin: str
    cost: float
    cost_share: float | None
    curtailed_mwh: float
    unserved_mwh: float
    shortfall_hours: int


def is_day_ahead(record: Provenance) -> bool:
    return json.loads(record.settings).get("forecast", {}).get("mode") == "day_ahead"


def against_perfect_foresight(database: DuckDBPyConnection, record: Provenance) -> Regret | None:
    """None unless a scenario is published that differs in nothing but `[forecast]`."""
    for other in live_records(database).values():
        if not is_day_ahead(other) and _all_else(other) == _all_else(record):
            return Regret(
                other.scenario, *database.execute(_DIFFERENCES, [record.scenario, other.scenario]).fetchall()[0]
            )
    return None


def command_for_twin(record: Provenance) -> str:
    words = ["cosf", "sweep", record.case_source, "--vary", "forecast.mode=perfect,day_ahead"]
    words += ["--scenario", record.case_scenario] * (record.case_scenario != BASE_SCENARIO)
    words += [word for override in record.overrides if "forecast.mode" not in override for word in ("--set", override)]
    return shlex.join(words + ["--months", record.month_selection or ""] * bool(record.month_selection))


def _all_else(record: Provenance) -> object:
    settings = json.loads(record.settings)
    stated = {name: value for name, value in settings.items() if name not in ("forecast", "description", "scenarios")}
    return stated, record.input_files, record.months, record.code_sha256
