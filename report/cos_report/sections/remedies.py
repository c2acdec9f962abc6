"""What could be built or changed: each measure alone, and a package of them."""

import polars as pl

from cos_report.blocks import Block, Heading, Notes, Section, Table
from cos_report.explanation import adds_shortfall, explanation
from cos_report.numbers import energy, mass_scale, money_scale, number, percent
from cos_report.results import Results
from cos_report.sections.levers import ESTIMATES


def section(results: Results) -> Section | None:
    found = explanation(results)
    if not found or (found.remedies.is_empty() and found.package.is_empty()):
        return None
    blocks: list[Block] = []
    if len(found.remedies):
        blocks += [
            "Each fix was simulated alone and in full. The cheapest for each MWh recovered is first. Costs and CO2 are "
            "the changes over the simulated hours. Below zero, a fix saves money.",
            Table.of(_named("Fix", found.remedies) | _figures(found.remedies, results.currency), text_columns=2),
        ]
    if len(steps := found.package):
        left = {"Still curtailed": [percent(share) for share in steps["curtailed_share"]]}
        method = {"Method": steps["method"].to_list()}
        blocks += [
            Heading(f"A package towards {percent(found.target_share)} curtailed"),
            "Each step adds or enlarges whichever measure is then the cheapest for each MWh, and its figures are those "
            "of all steps so far. This gives a good package, and not a proved cheapest one."
            + ESTIMATES
            * (steps["method"] != "full").any(),
            Table.of(_named("Step", steps) | method | left | _figures(steps, results.currency), text_columns=3),
        ]
    sources = pl.concat([each.select("kind", "cost_source") for each in (found.remedies, steps)])
    notes = [
        f"Cost of {kind.replace('_', ' ')}: {source}."
        for kind, source in sources.drop_nulls().unique(maintain_order=True).rows()
    ]
    if any([*found.remedies["cost_is_default"], *steps["cost_is_default"]]):
        notes.append("Default costs are general figures, and not quotes. The case's table remedy_costs replaces them.")
    return Section("Fixes", [*blocks, Notes(notes)])


def _named(heading: str, rows: pl.DataFrame) -> dict[str, list[str]]:
    return {
        heading: rows["description"].to_list(),
        "Priced at": ["a default" if is_default else "the case's cost" for is_default in rows["cost_is_default"]],
    }


def _figures(rows: pl.DataFrame, currency: str) -> dict[str, list[str]]:
    capital = money_scale(max(rows["capital_cost"]), currency)
    money = money_scale(max([*rows["investment_cost"].abs(), *rows["cost_change"].abs()]), currency)
    mass = mass_scale(max(rows["co2_change_t"].abs()))
    costs = {"investment_cost": "Annuity and upkeep", "cost_change": "Operating cost"}
    shortfalls = {"Shortfalls, MWh": [number(mwh, signed=True) for mwh in rows["shortfall_change_mwh"]]}
    return {
        "Recovers": [energy(mwh) for mwh in rows["recovered_mwh"]],
        f"To build, {capital.unit}": [capital.figure(cost) for cost in rows["capital_cost"]],
        **{f"{title}, {money.unit}": [money.figure(x, signed=True) for x in rows[key]] for key, title in costs.items()},
        f"Net {currency} per MWh": [number(cost) for cost in rows["net_cost_per_mwh"]],
        f"CO2, {mass.unit}": [mass.figure(change_t, signed=True) for change_t in rows["co2_change_t"]],
        **(shortfalls if adds_shortfall(rows) else {}),
    }
