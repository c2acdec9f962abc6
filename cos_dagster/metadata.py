"""What the UI shows beside each asset."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from cos_dagster.graph import Stage
from cos_solver.schedule import Schedule
from cos_sql.store.snapshots import current_snapshot
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.simulation import Solved
from cos_studies.pipeline.study import Study

Metadata = dict[str, Any]

_PREVIEW_ROWS = 10
_PLAN_ROWS = 120
_KEY_FIGURES = ("hours", "total_cost", "co2_t", "curtailed_mwh", "max_gap", "rollbacks", "unserved_mwh")


def stage_metadata(scenario: Scenario, stages: Sequence[Stage]) -> dict[dg.AssetKey, Metadata]:
    """A view has no count of rows, as to count them is to do its work again."""
    found = {}
    with scenario.database.open() as database:
        rows = dict(
            database.execute("SELECT schema_name || '.' || table_name, estimated_size FROM duckdb_tables()").fetchall()
        )
        for stage in stages:
            first = database.execute(f"FROM ({stage.preview}) ORDER BY ALL LIMIT {_PREVIEW_ROWS}")
            found[stage.key] = {
                "dagster/row_count": sum(rows.get(table, 0) for table in stage.tables),
                "preview": preview([column for column, *_ in first.description], first.fetchall()),
                "tables": preview(("table", "rows"), [(table, rows.get(table, "a view")) for table in stage.tables]),
                "weather": scenario.weather.source,
            }
    return found


def plan_metadata(scenario: Scenario) -> Metadata:
    """Solves the plan."""
    simulation, rows = scenario.simulation, []
    for guide in simulation.guides(simulation.months):
        for holder in simulation.system.holders:
            course = guide.course(holder)
            figures = zip(course.level_mwh[:, -1].tolist(), course.value_per_mwh.mean(axis=1).tolist(), strict=True)
            rows += [(name, str(guide.time[-1])[:7], *each) for name, each in zip(holder.names, figures, strict=True)]
    headings = ("plant or store", "month", "level at its end, MWh", "mean value per MWh")
    shown = preview(headings, sorted(rows)[:_PLAN_ROWS]) if rows else "There is no water or store to plan."
    return {"preview": shown, "weather": scenario.weather.source}


def months_metadata(scenario: Scenario, months: Sequence[str]) -> Iterator[tuple[str, Metadata]]:
    """Solves the months, and gives each as it is done."""
    for solved in scenario.simulation.months_as_solved(months):
        yield solved.month, _solved_metadata(scenario, solved)


def seams_metadata(scenario: Scenario, months: Sequence[str]) -> Iterator[tuple[str, Metadata]]:
    """Likewise for the seam before each."""
    without = dict.fromkeys(months)
    for solved in scenario.simulation.seams_as_solved(months):
        del without[solved.month]
        yield solved.month, _solved_metadata(scenario, solved)
    for month in without:
        yield month, {"weather": scenario.weather.source, "seam": "None: no month before it was solved apart from it."}


def publish_with_metadata(study: Study, scenario: Scenario) -> Metadata:
    scenario.account()
    (values,) = scenario.query(f"SELECT {', '.join(f'{name}::DOUBLE' for name in _KEY_FIGURES)} FROM public.summary")
    record = study.publish(scenario)
    return {
        **dict(zip(_KEY_FIGURES, values, strict=True)),
        "weather": record.weather_source,
        "months": ", ".join(record.months),
        "notes": " ".join(record.notes),
        "snapshot": dg.MetadataValue.path(str(current_snapshot(study.folder))),
    }


def _solved_metadata(scenario: Scenario, solved: Solved) -> Metadata:
    return _schedule_metadata(solved.schedule, solved.month) | {
        "weather": scenario.weather.source,
        "key": solved.key,
        "reused": not scenario.dispatcher.was_solved_now(solved.key),
    }


def _schedule_metadata(schedule: Schedule, month: str) -> Metadata:
    """Of the hours that fall in the month, since without partitioning a schedule has several."""
    in_month = schedule.time.astype("datetime64[M]").astype(str) == month
    windows = [window for window in schedule.windows if window.kind != "warm-up" and f"{window.start:%Y-%m}" == month]
    return {
        "hours": int(in_month.sum()),
        "unit_cost": float(schedule.cost[:, in_month].sum()),
        "unserved_mwh": float(schedule.unserved_mw[:, in_month].sum()),
        "max_gap": float(max((window.gap for window in windows), default=0)),
        "rollbacks": sum(window.rollback_days > 0 for window in windows),
        "solve_s": round(float(sum(window.solve_s for window in windows)), 2),
        "preview": preview(
            ("start", "status", "objective", "gap"),
            [(each.start, each.status, f"{each.objective:.6g}", f"{each.gap:.3%}") for each in windows[:_PREVIEW_ROWS]],
        ),
    }


def preview(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> dg.MetadataValue:
    lines = [map(_plain, columns), ["---"] * len(columns), *(map(_plain, row) for row in rows)]
    return dg.MetadataValue.md("\n".join(f"| {' | '.join(line)} |" for line in lines))


def _plain(value: object) -> str:
    """A name must not be read as Markdown."""
    if isinstance(value, float):
        value = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return re.sub(r"([^\w\s])", r"\\\1", " ".join(str("" if value is None else value).split()))
