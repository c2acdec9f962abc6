"""What `cosf plan` prints at the end."""

import json
import shlex
from collections.abc import Iterator
from pathlib import Path

from rich.table import Table

from cos_report.numbers import count
from cos_studies.defaults import DEFAULT_OUT
from cos_studies.planning.plan import PlanOutcome
from cos_studies.planning.views import Findings
from cosf.cli.console import new_table, say, show_table

_UNITS_NAMED = 5


def show_plan(outcome: PlanOutcome, out: Path) -> None:
    record = outcome.best_run.record
    settings = json.loads(record.settings)
    say("", f"{settings['name']}. Weather: {record.weather_source}.")
    show_table(_answers(outcome.findings, settings["economics"]["currency"]))
    elsewhere = "" if out == DEFAULT_OUT else f" --out {shlex.quote(str(out))}"
    say(
        *_verdict(outcome.findings),
        *_maintenance(outcome, settings["plan"]["maintenance_days"]),
        f"The best mix is published as the scenario {record.scenario!r}.",
        f"{outcome.simulated:,} full simulations were new. Results: {out / 'results.duckdb'}",
        "",
        "Try next:",
        f"  cosf report{elsewhere}",
        f'  cosf sql "SELECT search, wind_mw, solar_mw, co2_t FROM plan_evaluations WHERE is_equally_good"{elsewhere}',
    )


def _answers(findings: Findings, currency: str) -> Table:
    """A column for each search and comparison, since a plan can have many capacities."""
    problem, titles = findings.posed.problem, [*findings.answers, *findings.comparisons]
    mixes = [*findings.answers.values(), *findings.comparisons.values()]
    table = new_table([""], titles)
    for axis, capacity in enumerate(problem.capacities):
        table.add_row(f"{capacity.name}, MW", *(f"{each.mix[axis]:,.6g}" for each in mixes))
    table.add_row("CO2, t", *(f"{each.figures.co2_t:,.0f}" for each in mixes))
    if problem.options.objective == "cost":
        table.add_row(f"All costs, {currency}", *(f"{each.objective:,.0f}" for each in mixes))
    if problem.cost_per_mw_year.any():
        table.add_row(f"Investment, {currency}", *(f"{each.investment_cost:,.0f}" for each in mixes))
    table.add_row("Curtailed", *(f"{each.figures.curtailed_share:.2%}" for each in mixes))
    if any(each.figures.shortfall_mwh for each in mixes):
        table.add_row("Shortfall, MWh", *(f"{each.figures.shortfall_mwh:,.1f}" for each in mixes))
    table.add_row("Simulations", *(f"{len(levels['full']):,}" for levels in findings.searches.values()))
    return table


def _verdict(findings: Findings) -> Iterator[str]:
    best, equals = findings.best, findings.equally_good
    if best.figures.shortfall_mwh:
        yield "Warning: every mix that was simulated has a shortfall. The best is the one with the least."
    elif not best.is_feasible:
        yield "Warning: no mix without a shortfall was found within plan.max_curtailed_share. The best comes nearest."
    if len(equals) == 1:
        yield f"No other simulated mix is within the solver's gap ({best.figures.gap:.2%}) of the best."
        return
    spans = []
    for axis, capacity in enumerate(findings.posed.problem.capacities):
        low, high = (extreme(each.mix[axis] for each in equals) for extreme in (min, max))
        spans.append(f"{capacity.name} {low:,.6g}{f' to {high:,.6g}' * (high > low)} MW")
    yield f"{len(equals)} simulated mixes are equally good within the solver's gap ({best.figures.gap:.2%})."
    yield f"They have {', '.join(spans)}."


def _maintenance(outcome: PlanOutcome, days: int) -> Iterator[str]:
    left_out = outcome.units_without_outage
    if outcome.outages:
        yield f"Suggested {days}-day maintenance for {count(len(outcome.outages), 'unit')}: {outcome.outages_file}"
    if left_out and outcome.outages:
        names = ", ".join(left_out[:_UNITS_NAMED]) + ", ..." * (len(left_out) > _UNITS_NAMED)
        yield f"There is no room for {len(left_out)} more: {names}"
    elif left_out:
        yield f"The simulated hours have no room for {days}-day maintenance on any unit."
