"""What `cosf explain` prints at the end."""

import json
import shlex
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from cos_report.explanation import adds_shortfall, noise_caution
from cos_report.numbers import energy, mass_scale, money_scale, number, percent
from cos_report.results import Results
from cos_sql.store.provenance import Provenance
from cos_sql.store.reader import open_results
from cos_studies.defaults import DEFAULT_OUT
from cos_studies.explain.explain import Explanation
from cosf.cli.console import new_table, say, show_table

_MOST_ROWS = 12


def show_explanations(found: Sequence[Explanation], out: Path, written: Path | None, elapsed_s: float) -> None:
    for each in found:
        record, views = each.run.record, {name: view.rows for name, view in each.views.items()}
        settings = json.loads(record.settings)
        currency = settings["economics"]["currency"]
        say("", f"{settings['name']}, scenario {record.scenario}. Weather: {record.weather_source}.", "")
        if views["curtailment_levers"].is_empty():
            say("Nothing is curtailed.")
        else:
            _levers(views["curtailment_levers"], currency)
            _remedies(views["remedies"], currency)
            _cautions(views["remedies"], record, out)
            _package(views["remedy_package"], settings["explain"]["target_share"], currency)
        _room(views["room"])
        if any((view["method"] != "full").any() for view in views.values()):
            say("A method other than `full` is an estimate: from a sample of days, or with no commitment.")
        say(*(f"Note: {note}" for note in [*record.notes, *each.notes]))
    where = "" if out == DEFAULT_OUT else f" --out {shlex.quote(str(out))}"
    say(f"Time {elapsed_s:.1f} s. Results: {out / 'results.duckdb'}", "", "Try next:", f"  cosf report{where}")
    if written:
        say(f"  cosf run {shlex.quote(str(written))} --all-scenarios{where}")


def _levers(levers: pl.DataFrame, currency: str) -> None:
    money, mass = money_scale(max(levers["cost_change"].abs()), currency), mass_scale(max(levers["co2_change_t"].abs()))
    table = new_table(["Lifted", "Method"], ["Recovers", "Share", f"Cost, {money.unit}", f"CO2, {mass.unit}"])
    for row in levers.iter_rows(named=True):
        changes = money.figure(row["cost_change"], signed=True), mass.figure(row["co2_change_t"], signed=True)
        table.add_row(
            row["lever"],
            row["method"],
            energy(row["recovered_mwh"]),
            percent(row["recovered_share"], decimals=0),
            *changes,
        )
    say("Why: what lifting each constraint alone recovers. The shares overlap, so they do not add up.")
    show_table(table)


def _remedies(remedies: pl.DataFrame, currency: str) -> None:
    if remedies.is_empty():
        say("None of the remedies that were tried recovers much. The view `remedy_screen` lists them.", "")
        return
    money = money_scale(max(remedies["capital_cost"]), currency)
    table = new_table(["Remedy", "Priced at"], [f"To build, {money.unit}", "Recovers", "Share", f"Net {currency}/MWh"])
    for row in remedies.head(_MOST_ROWS).iter_rows(named=True):
        figures = (
            money.figure(row["capital_cost"]),
            energy(row["recovered_mwh"]),
            percent(row["recovered_share"], decimals=0),
            number(row["net_cost_per_mwh"]),
        )
        table.add_row(row["description"], "a default" if row["cost_is_default"] else "the case's cost", *figures)
    say("What would fix it, each simulated alone and in full. Below zero, it saves money.")
    show_table(table)


def _cautions(remedies: pl.DataFrame, record: Provenance, out: Path) -> None:
    with open_results(out) as database:
        cautions = noise_caution(Results(database, record), remedies)
    if adds_shortfall(remedies):
        cautions.append("Some of these add to shortfalls, which are not costed: see the view `remedies`.")
    if cautions:
        say(*cautions, "")


def _package(steps: pl.DataFrame, target_share: float, currency: str) -> None:
    if steps.is_empty():
        return
    last = steps.row(-1, named=True)
    aim = f"{'meets' if last['meets_target'] else 'misses'} the target of {percent(target_share)}"
    cost = money_scale(last["net_cost"], currency).text(last["net_cost"])
    say(
        f"This package leaves {percent(last['curtailed_share'])} curtailed, and {aim}. "
        f"Its net cost is {cost} ({last['method']}):"
    )
    say(*(f"  {text}" for text in steps.unique(["kind", "place"], keep="last", maintain_order=True)["description"]), "")


def _room(room: pl.DataFrame) -> None:
    if room.is_empty():
        return
    table = new_table(["Zone", "For", "Method"], ["Has, MW", "Next MW loses", "Room, MW"])
    for row in room.iter_rows(named=True):
        figures = number(row["capacity_mw"]), percent(row["next_mw_loss_share"], decimals=0)
        table.add_row(
            row["zone"],
            row["technology"],
            row["method"],
            *figures,
            "over " * row["is_lower_bound"] + number(row["room_mw"]),
        )
    say(f"Room for more, until the next MW loses {percent(room['loss_share'][0], decimals=0)} of its energy:")
    show_table(table)
