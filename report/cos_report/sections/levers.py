"""What lifting each constraint recovers."""

import polars as pl

from cos_report.blocks import Chart, Section, Table
from cos_report.charts.remedies import lever_bars
from cos_report.explanation import explanation, lever_label
from cos_report.numbers import energy, mass_scale, money_scale, percent
from cos_report.results import Results

ESTIMATES = " A method other than “full” is an estimate: from a sample of days, or relaxed, with no commitment."


def section(results: Results) -> Section | None:
    found = explanation(results)
    if not found or found.levers.is_empty():
        return None
    levers = found.levers.sort(pl.col("kind") == "all", maintain_order=True)
    money = money_scale(max(levers["cost_change"].abs()), results.currency)
    mass = mass_scale(max(levers["co2_change_t"].abs()))
    table = {
        "Lever": [lever_label(*row) for row in levers.select("lever", "kind").rows()],
        "Lifted": levers["meaning"].to_list(),
        "Method": levers["method"].to_list(),
        "Recovers": [energy(mwh) for mwh in levers["recovered_mwh"]],
        "Share": [percent(share, decimals=0) for share in levers["recovered_share"]],
        f"Operating cost, {money.unit}": [money.figure(change, signed=True) for change in levers["cost_change"]],
        f"CO2, {mass.unit}": [mass.figure(change_t, signed=True) for change_t in levers["co2_change_t"]],
    }
    return Section(
        "What holds it back",
        [
            "Each constraint was lifted alone, and the system solved again. The shares overlap, so they do not add up: "
            "two levers may each recover everything, and two that recover nothing alone may do so together."
            + ESTIMATES
            * (levers["method"] != "full").any(),
            Chart("Recovered by lifting each constraint", lambda _: lever_bars(levers), height=70 + 28 * len(levers)),
            Table.of(table, text_columns=3),
        ],
    )
