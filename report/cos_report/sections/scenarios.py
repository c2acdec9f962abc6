"""Every published scenario beside the baseline."""

import json

import plotly.graph_objects as go
import polars as pl

from cos_report import comparison as columns
from cos_report.blocks import Block, Chart, Notes, Section, Table
from cos_report.charts.causes import stacked_causes, with_few_branches
from cos_report.differences import differences
from cos_report.numbers import number
from cos_report.results import Results
from cos_report.style import COLOURS, figure, rows_axis, rows_height
from cos_studies.comparison import compare
from cos_studies.published.scenarios import live_records

_CAUSES = """
    SELECT scenario, cause, sum(curtailed_mwh) AS curtailed_mwh
    FROM curtailment_causes WHERE list_contains($names, scenario) GROUP BY ALL
"""
_MEASURES = {"MWh recovered": "net_cost_per_mwh", "tonne of CO2 avoided": "net_cost_per_t"}


def section(results: Results) -> Section | None:
    if len(live_records(results.database)) < 2:
        return None
    comparison = compare(results.database)
    table = comparison.table.drop_nulls("net_cost")
    names, others = table["scenario"].to_list(), table[1:]
    changed = _what_changes(results, comparison.baseline)
    if others.is_empty():
        return Section("Scenarios", [changed, Notes(comparison.notes)])
    causes = with_few_branches(results.frame(_CAUSES, names=names))
    currency = table["currency"][0]

    def ranked(measure: str) -> go.Figure:
        priced = others.with_columns(cost=pl.col(_MEASURES[measure])).drop_nulls("cost").sort("cost", "scenario")
        has_capital = (priced["investment_cost_change"] != 0).to_list()
        bars = go.Bar(
            x=priced["cost"].round(3).to_list(),
            y=priced["scenario"].to_list(),
            text=[number(cost) for cost in priced["cost"]],
            cliponaxis=False,
            orientation="h",
            marker={"color": [COLOURS["hydro" if known else "thermal"] for known in has_capital]},
            hoverinfo="x+y",
        )
        return figure([bars], x=f"Net cost, {currency} per {measure}", yaxis=rows_axis())

    height = max(rows_height(len(names), 28), 300)
    blocks: list[Block] = [
        f"Changes are from {comparison.baseline}. Energy recovered is the rise in the wind and solar energy used. The "
        "net cost is the change in operating cost plus the capital cost that falls on the simulated hours.",
        changed,
    ]
    if not causes.is_empty():
        blocks.append(
            Chart(
                "Curtailment by cause", lambda _: stacked_causes(causes, "scenario", names), height=height, wide=False
            )
        )
    if measures := [measure for measure, column in _MEASURES.items() if others[column].count()]:
        caption = "Below zero, a measure saves money. One that gains nothing has no bar."
        if (others["investment_cost_change"] == 0).any():
            caption += " Grey is operating cost alone: no capital cost is stated."
        blocks.append(Chart("What it costs", ranked, caption, "Per", measures, height, wide=False))
    changes = {"Scenario": names[1:], **columns.changes(others), **columns.costs(others)}
    return Section(
        "Scenarios",
        [
            *blocks,
            Table.of(changes, caption=f"Change from {comparison.baseline}"),
            Notes(comparison.notes),
            Table.of({"Scenario": names, **columns.totals(table)}, caption="Each scenario's totals", folded=True),
        ],
    )


def _what_changes(results: Results, baseline: str) -> Table:
    records = live_records(results.database)
    base, rows = records.pop(baseline), []
    for name, record in records.items():
        own, shared = (json.loads(each.settings).get("description") for each in (record, base))
        same = "Nothing" if record.inputs_sha256 == base.inputs_sha256 else "The contents of its files"
        rows.append([name, "\n".join([own] * (bool(own) and own != shared) + (differences(record, base) or [same]))])
    return Table(["Scenario", f"Differs from {baseline} in"], rows, 2, "What each scenario changes")
