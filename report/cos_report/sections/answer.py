"""The first page: how much is curtailed, why, and what would fix it. It prints on one sheet."""

import polars as pl

from cos_report.blocks import Block, Chart, Command, Heading, Notes, Points, Section, Table
from cos_report.charts.remedies import cost_curve
from cos_report.explanation import (
    NOTABLE_SHARE,
    Explanation,
    adds_shortfall,
    best_remedies,
    command_to_explain,
    explanation,
    lever_phrase,
    noise_caution,
    was_explained,
)
from cos_report.numbers import energy, money, number, percent
from cos_report.results import Results
from cos_report.sections import headline

_MOST_REASONS = 3
_MOST_MEASURES = 4
_SINGLES = {"ties": "tie", "congestion": "branch"}
# Of the curtailment: how much more all levers must recover than the best one, for that to be said.
_JOINT_SHARE = 0.25
_YEAR_H = 8760


def section(results: Results) -> Section | None:
    if not results.has("summary"):
        return None
    blocks: list[Block] = [headline.alarms(results), Heading("How much is curtailed"), headline.how_much(results)]
    blocks.append(headline.tiles(results))
    if results.has("curtailment_causes"):
        found = explanation(results)
        blocks += [*_why(found.levers), *_fixes(results, found)] if found else _unexplained(results)
    return Section("In brief", [*blocks, Notes(headline.evidence(results))])


def _unexplained(results: Results) -> list[Block]:
    state = "was made from other results than these" if was_explained(results) else "has not been run"
    return [
        Heading("Why, and what would fix it"),
        f"Not known yet: the search for the reasons and the fixes {state}. This runs it:",
        Command(command_to_explain(results.record, results.out)),
        f"{headline.what_was_running(results)} That does not say what would help.",
    ]


def _why(levers: pl.DataFrame) -> list[Block]:
    if levers.is_empty():
        return []
    notable = levers.filter(pl.col("recovered_share") >= NOTABLE_SHARE)
    reasons: list[str] = []
    for row in notable.filter(pl.col("kind").is_in(["family", "limit", "pair"])).head(_MOST_REASONS).to_dicts():
        whole = "it" if reasons else "the curtailed energy"
        reason = f"Without {lever_phrase(row['lever'], row['kind'])}, {_share(row)} of {whole} would be used."
        for single in notable.filter(kind=_SINGLES.get(row["lever"], "")).head(1).to_dicts():
            reason += f" Freeing {single['lever'].partition(': ')[2]} alone gives {_share(single)}."
        reasons.append(reason)
    remarks = ["Each is lifted alone, so the shares overlap and do not add up."] * (len(reasons) > 1)
    reasons = reasons or [f"No one constraint holds back as much as {percent(NOTABLE_SHARE, decimals=0)} of it."]
    everything, others = levers.filter(kind="all").row(0, named=True), levers.filter(pl.col("kind") != "all")
    if everything["recovered_share"] - max(others["recovered_share"], default=1) > _JOINT_SHARE:
        reasons.append(f"Much is held back by several at once: with all lifted, {_share(everything)} would be used.")
    if (left := 1 - everything["recovered_share"]) >= NOTABLE_SHARE:
        reasons.append(f"{percent(left, decimals=0)} is surplus, which is lost even with every constraint lifted.")
    remarks += ["These are estimates, and not full simulations."] * (levers["method"] != "full").any()
    return [Heading("Why"), Points(reasons), Notes([" ".join(remarks)] if remarks else [])]


def _share(row: dict) -> str:
    """An estimate may pass the whole."""
    return percent(min(row["recovered_share"], 1), decimals=0)


def _fixes(results: Results, found: Explanation) -> list[Block]:
    best, summary, currency = best_remedies(found.remedies), results.summary, results.currency
    if best.is_empty() and found.package.is_empty():
        return [Heading("What would fix it"), "None of the fixes that were tried recovers much."]
    rows = [
        [
            f"({place}) {row['description']}",
            f"{energy(row['recovered_mwh'])} ({_share(row)})",
            money(row["investment_cost"], currency) + "*" * row["cost_is_default"],
            f"{_verb(row)} {money(abs(row['net_cost']), currency)}",
            f"{_verb(row)} {number(abs(row['net_cost_per_mwh']))} {currency}",
        ]
        for place, row in enumerate(best.to_dicts(), 1)
    ]
    headings = ["Best fixes, each alone", "Recovers", "Its cost in these hours", "All told", "Per MWh"]
    needed_mwh = summary["curtailed_mwh"] - found.target_share * headline.on_offer_mwh(results)
    return [
        Heading("What would fix it"),
        *([Table(headings, rows)] if rows else []),
        _package(results, found, needed_mwh),
        Chart("Cost against energy recovered", lambda _: cost_curve(found, best, needed_mwh, currency), height=280),
        Notes([" ".join(_cautions(results, best, found.package))]),
    ]


def _verb(row: dict) -> str:
    return "saves" if row["net_cost"] < 0 else "costs"


def _package(results: Results, found: Explanation, needed_mwh: float) -> str:
    target = f"the target of {percent(found.target_share)}"
    if found.package.is_empty():
        return f"Curtailment is already within {target}." if needed_mwh <= 0 else f"No package was found for {target}."
    last = found.package.row(-1, named=True)
    measures = found.package.unique(["kind", "place"], keep="last", maintain_order=True)["description"]
    listed = "; ".join(each[0].lower() + each[1:] for each in measures[:_MOST_MEASURES])
    if (more := len(measures) - _MOST_MEASURES) > 0:
        listed += f"; and {more} more, under “Fixes”"
    return (
        f"One package leaves {'an estimated ' * (last['method'] != 'full')}{percent(last['curtailed_share'])} "
        f"curtailed, which {'meets' if last['meets_target'] else 'misses'} {target}, and all told {_verb(last)} "
        f"{money(abs(last['net_cost']), results.currency)}. It is: {listed}."
    )


def _cautions(results: Results, best: pl.DataFrame, package: pl.DataFrame) -> list[str]:
    summary, shown = results.summary, pl.concat([best, package.tail(1)], how="diagonal_relaxed")
    cautions = {
        "* A default cost: a general figure, and not a quote.": best["cost_is_default"].any(),
        "The package is priced with default costs.": package["cost_is_default"].any(),
        "A fix's cost is the part of its annuity and upkeep that falls on the simulated hours, and not its price. "
        "“All told”, or the net cost, adds the change in operating cost.": True,
        "A change of rule has no cost put on what the rule protects.": any(
            best.filter("cost_is_default")["investment_cost"] == 0
        ),
        **dict.fromkeys(noise_caution(results, best), True),
        "Some of these add to shortfalls, which are not costed: see “Fixes”.": adds_shortfall(shown),
        "These hours may not be typical of a year.": summary["hours"] < _YEAR_H,
    }
    return [text for text, holds in cautions.items() if holds]
