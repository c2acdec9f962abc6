"""What `cosf run` prints at the end."""

import json
import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection
from rich.table import Table

from cos_etl.case.load import scenario_names
from cos_report.explanation import command_to_explain
from cos_sql.store.reader import open_results, published
from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cos_studies.pipeline.update import Outcome
from cos_studies.published.foresight import against_perfect_foresight, command_for_twin, is_day_ahead
from cosf.cli.console import new_table, say, show_table, statistic_style

_STATISTICS_ROWS = 14
_SHORTFALL_ROWS = 5
_FINDING_ROWS = 5
# A label, the column of `summary`, and its format.
_FIGURES = (
    ("Hours", "hours", ",.0f"),
    ("Total cost, {currency}", "total_cost", ",.0f"),
    ("CO2, t", "co2_t", ",.0f"),
    ("Curtailed wind, MWh", "curtailed_wind_mwh", ",.0f"),
    ("Curtailed solar, MWh", "curtailed_solar_mwh", ",.0f"),
    ("Unserved load, MWh", "unserved_mwh", ",.1f"),
    ("Widest gap", "max_gap", ".2%"),
    ("Rollbacks", "rollbacks", ",.0f"),
    ("Audit violations", "audit_violations", ",.0f"),
)
# A terminal has room for this many scenarios side by side.
_SCENARIOS_ABREAST = 3


def show_outcomes(outcomes: Sequence[Outcome], out: Path, elapsed_s: float) -> None:
    first = outcomes[0]
    settings = json.loads(first.record.settings)
    weather = dict.fromkeys(outcome.record.weather_source for outcome in outcomes)
    say("", f"{settings['name']}. Weather: {'; '.join(weather)}.")
    with open_results(out) as database:
        for start in range(0, len(outcomes), _SCENARIOS_ABREAST):
            names = [outcome.name for outcome in outcomes[start : start + _SCENARIOS_ABREAST]]
            show_table(_figures(database, names, settings["economics"]["currency"]))
        _show_statistics(database, first)
        _show_backcasts(database, first)
        for outcome in outcomes:
            say(*_shortfalls(database, outcome.name), *_findings(database, outcome), *_regret(database, outcome))
    say(*dict.fromkeys(f"Note: {note}" for outcome in outcomes for note in outcome.record.notes))
    say(*_other_scenarios(out), _timing(outcomes, elapsed_s), f"Results: {out / 'results.duckdb'}")
    say("", "Try next:", *_suggestions(outcomes, out))


def _figures(database: DuckDBPyConnection, names: Sequence[str], currency: str) -> Table:
    query = f"SELECT {', '.join(column for _, column, _ in _FIGURES)} FROM summary WHERE scenario = ?"
    scenarios = [database.execute(query, [name]).fetchall()[0] for name in names]
    table = new_table([""], names)
    for (label, _, style), values in zip(_FIGURES, zip(*scenarios, strict=True), strict=True):
        table.add_row(label.format(currency=currency), *(_number(value, style) for value in values))
    return table


def _number(value: float | None, style: str) -> str:
    return "" if value is None else format(value, style)


def _show_statistics(database: DuckDBPyConnection, outcome: Outcome) -> None:
    """The rows that are evidence come first, and among them the widest periods and the largest figures."""
    rows = database.execute(
        """
        SELECT quantity, zone, period, role, published, simulated, relative_error FROM validation
        WHERE scenario = ? AND simulated IS NOT NULL
        ORDER BY role = 'input', length(period),
            row_number() OVER (PARTITION BY role, quantity, length(period) ORDER BY published DESC, zone, period),
            role DESC, quantity
        """,
        [outcome.name],
    ).fetchall()
    if not rows:
        return
    table = new_table(["Quantity", "Zone", "Period", "Role"], ["Published", "Simulated", "Error"])
    for *labels, expected, simulated, error in sorted(rows[:_STATISTICS_ROWS]):
        style = statistic_style(labels[0])
        table.add_row(*labels, format(expected, style), format(simulated, style), _number(error, "+.1%"))
    on_generated = ", on generated weather" if outcome.record.weather_is_generated else ""
    say(f"{outcome.name} beside {len(table.rows)} of {len(rows)} published statistics{on_generated}:")
    show_table(table)
    say("Only `test` rows are evidence: the case was built from `input` rows, and calibrated on `fitted` ones.")


def _show_backcasts(database: DuckDBPyConnection, outcome: Outcome) -> None:
    rows = database.execute(
        """
        SELECT name, year::VARCHAR, role, model, total_error, monthly_error, hourly_r FROM backcast_scores
        WHERE scenario = ? ORDER BY name, year, role, model DESC
        """,
        [outcome.name],
    ).fetchall()
    table = new_table(["Measurement", "Year", "Role", "Prediction"], ["Error", "Monthly error", "Hourly r"])
    for *labels, total, monthly, r in rows:
        table.add_row(*labels, _number(total, "+z.1%"), _number(monthly, ".1%"), _number(r, ".2f"))
    if rows:
        say(f"{outcome.name} beside its hourly measurements:")
        show_table(table)


def _shortfalls(database: DuckDBPyConnection, name: str) -> list[str]:
    rows = database.execute(
        """
        SELECT coalesce(item, 'city ' || city, 'zone ' || zone), constraint_name, count(*), max(shortfall_mw),
            first(time ORDER BY shortfall_mw DESC, time)
        FROM shortfalls WHERE scenario = ? GROUP BY ALL ORDER BY 4 DESC, 1, 2
        """,
        [name],
    ).fetchall()
    lines = [
        f"Shortfall in {name}: {place}, {'its bound' if is_limit else constraint}, for {hours:,} h, "
        f"worst {worst_mw:,.6g}{'' if is_limit else ' MW' + 'h' * constraint.endswith('level')} at {at:%Y-%m-%d %H:%M}."
        for place, constraint, hours, worst_mw, at in rows[:_SHORTFALL_ROWS]
        for is_limit in [place == constraint]
    ]
    return lines + ["The view `shortfalls` has the rest."] * (len(rows) > _SHORTFALL_ROWS)


def _regret(database: DuckDBPyConnection, outcome: Outcome) -> list[str]:
    if not is_day_ahead(outcome.record):
        return []
    regret = against_perfect_foresight(database, outcome.record)
    if regret is None:
        return [f"To see what the forecast's errors cost, run with the same --out: {command_for_twin(outcome.record)}"]
    return [
        f"{outcome.name} against perfect foresight ({regret.twin}): cost {regret.cost:+,.0f}, "
        f"curtailed {regret.curtailed_mwh:+,.0f} MWh, unserved {regret.unserved_mwh:+,.1f} MWh, "
        f"hours with a shortfall {regret.shortfall_hours:+,}."
    ]


def _findings(database: DuckDBPyConnection, outcome: Outcome) -> list[str]:
    query = f"SELECT family, message FROM audit_findings WHERE scenario = ? LIMIT {_FINDING_ROWS}"
    rows = database.execute(query, [outcome.name]).fetchall()
    return [f"Audit of {outcome.name}, {family}: {message}" for family, message in rows]


def _other_scenarios(out: Path) -> list[str]:
    texts = {"stale": "Withdrawn until run again, as their inputs changed", "other code": "Made by another version"}
    records = published(out)
    return [
        f"{text}: {', '.join(names)}."
        for status, text in texts.items()
        if (names := dict.fromkeys(record.scenario for record in records if record.status == status))
    ]


def _timing(outcomes: Sequence[Outcome], elapsed_s: float) -> str:
    if not any(outcome.changed for outcome in outcomes):
        return f"Nothing has changed, so nothing was solved ({elapsed_s:.1f} s)."
    seconds: Counter[str] = Counter()
    for outcome in outcomes:
        seconds.update(outcome.seconds)
    phases = {**seconds, "start-up and Dagster": elapsed_s - seconds.total()}
    solved = sum(len(outcome.solved_months) for outcome in outcomes)
    months = sum(len(outcome.record.months) for outcome in outcomes)
    by_phase = ", ".join(f"{phase} {time_s:.1f}" for phase, time_s in phases.items())
    return f"Months solved: {solved}, reused: {months - solved}. Time {elapsed_s:.1f} s: {by_phase}."


def _suggestions(outcomes: Sequence[Outcome], out: Path) -> list[str]:
    source = outcomes[0].record.case_source
    case = "" if source == DEFAULT_CASE else f" {shlex.quote(source)}"
    where = "" if out == DEFAULT_OUT else f" --out {shlex.quote(str(out))}"
    done = {record.scenario for record in published(out) if record.status != "stale"}
    commands = [f"report{where}", f'sql "FROM zone_hourly LIMIT 24"{where}']
    commands += [command_to_explain(outcomes[0].record, out).removeprefix("cosf ")]
    commands += [f"run{case} --scenario {name}{where}" for name in scenario_names(source) if name not in done][:1]
    commands += [f"compare{where}"] * (len(done) > 1)
    commands += [f"ui{case}{where}"]
    commands += ["init my-region"] * (source == DEFAULT_CASE)
    return [f"  cosf {command}" for command in commands]
