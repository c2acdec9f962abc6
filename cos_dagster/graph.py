"""The assets' names, and which tables each holds. A new model or step finds its place by what reads it."""

from collections.abc import Sequence
from dataclasses import dataclass

import dagster as dg

from cos_sql.results import RESULT_TABLES
from cos_studies.pipeline.prepare import input_nodes, output_nodes

PLAN_KEY = dg.AssetKey("storage_plan")
MONTHS_KEY = dg.AssetKey(["solve", "months"])
SEAMS_KEY = dg.AssetKey(["solve", "seams"])
PUBLISHED_KEY = dg.AssetKey("results")


@dataclass(frozen=True)
class Stage:
    """Tables of the working database that show as one asset."""

    name: str
    group: str
    description: str
    tables: tuple[str, ...]
    follows: tuple[dg.AssetKey, ...]
    # A query whose first rows are shown.
    preview: str

    @property
    def key(self) -> dg.AssetKey:
        return dg.AssetKey(self.name)


def _input_stage(
    earlier: Sequence[Stage], name: str, group: str, description: str, ends_in: str | None, preview: str
) -> Stage:
    """Holds the table `ends_in` and all that it needs, less what earlier stages hold. With None, all the rest."""
    taken = {table for stage in earlier for table in stage.tables}
    needed = {ends_in}
    tables: list[str] = []
    for node in reversed(input_nodes()):
        if taken.isdisjoint(node.writes) and (ends_in is None or needed.intersection(node.writes)):
            needed.update(node.reads)
            tables += node.writes
    # An arrow that a longer path implies is left out.
    follows: list[dg.AssetKey] = []
    implied: set[dg.AssetKey] = set()
    for stage in reversed(earlier):
        if stage.key in implied or needed.intersection(stage.tables):
            follows += [] if stage.key in implied else [stage.key]
            implied.update(stage.follows)
    return Stage(name, group, description, tuple(sorted(tables)), tuple(follows), preview)


def _input_stages(*rows: tuple[str, str, str, str | None, str]) -> tuple[Stage, ...]:
    stages: list[Stage] = []
    for row in rows:
        stages.append(_input_stage(stages, *row))
    return tuple(stages)


def _output_tables(schema: str) -> tuple[str, ...]:
    tables = [*RESULT_TABLES, *(table for node in output_nodes() for table in node.writes)]
    return tuple(sorted(table for table in tables if table.startswith(f"{schema}.")))


INPUT_STAGES = _input_stages(
    (
        "case",
        "inputs",
        "The case's tables, series and settings, checked, with the scenario's edits applied.",
        "raw.settings",
        "SELECT zone, technology, count(*) AS sites, sum(capacity_mw) AS capacity_mw FROM raw.sites GROUP BY ALL",
    ),
    (
        "weather",
        "inputs",
        "The weather at each site and city, and the hours that can be simulated.",
        "raw.weather",
        "SELECT min(time) AS first_hour, max(time) AS last_hour, count(*) AS hours FROM core.hours",
    ),
    (
        "wind_and_solar",
        "profiles",
        "The wind and solar power on offer in each zone and hour.",
        "core.renewables",
        "FROM core.renewables",
    ),
    ("heat_load", "profiles", "Each city's hourly heat load.", "core.city_hours", "FROM core.city_hours"),
    (
        "system",
        "profiles",
        "All that the solver reads: units and their costs, load, ties, hydro, stores and the profiles.",
        None,
        "SELECT zone, count(*) AS units, sum(max_mw) AS capacity_mw FROM core.units GROUP BY ALL",
    ),
)
SYSTEM_KEY = INPUT_STAGES[-1].key

_SCHEDULE = Stage(
    "schedule",
    "results",
    "The solved months and seams, joined: what every unit, tie and store does in every hour.",
    _output_tables("result"),
    (SEAMS_KEY,),
    "SELECT kind, status, count(*) AS windows, max(gap) AS max_gap FROM result.windows GROUP BY ALL",
)
_AUDIT = Stage(
    "audit",
    "results",
    "The hours that break a constraint, by family of constraints. Every table should be empty.",
    _output_tables("audit"),
    (_SCHEDULE.key,),
    "SELECT family, count(*) AS findings FROM public.audit_findings GROUP BY ALL",
)
_VIEWS = Stage(
    "views",
    "results",
    "The tables to publish: totals, hourly results, and the causes of curtailment.",
    _output_tables("public"),
    (_AUDIT.key,),
    "SELECT cause, sum(curtailed_mwh) AS curtailed_mwh FROM public.curtailment_causes GROUP BY ALL",
)
OUTPUT_STAGES = (_SCHEDULE, _AUDIT, _VIEWS)
