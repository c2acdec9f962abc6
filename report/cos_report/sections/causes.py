"""What was running in the place of the curtailed wind and solar."""

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Chart, Section, Table
from cos_report.charts.causes import cause_totals, causes_by_month, causes_by_zone, describe
from cos_report.explanation import explanation
from cos_report.numbers import energy, percent
from cos_report.results import Results
from cos_report.span import all_hours
from cos_report.style import rows_height


def section(results: Results) -> Section | None:
    if not results.has("curtailment_causes"):
        return None
    span = all_hours(results)
    totals = cause_totals(results, span)
    has_months = totals["month"].n_unique() > 1
    height = max(400 if has_months else 260, rows_height(totals["zone"].n_unique()))

    def by_month(choice: str) -> go.Figure:
        return causes_by_month(results, results.zones[choice], span)

    charts = [
        Chart("Causes by zone", lambda _: causes_by_zone(results, results.zone_names, span), height=height, wide=False)
    ]
    if has_months:
        charts.append(Chart("By month", by_month, "", "Zone", list(results.zones), height, wide=False))
    rows = [
        [cause.label, cause.meaning, energy(mwh), percent(share)]
        for name, mwh, share in by_cause(results).rows()
        for cause in [describe(name)]
    ]
    return Section(
        "What was running",
        [
            "What an operating limit or a full branch holds down is put down to it. Any other curtailed MWh is shared "
            "among the kinds of output that displaced it in that hour, in proportion to their size. These causes do "
            "not say what would help: lifting a small one may recover everything, and lifting a large one nothing. "
            + ("“What holds it back” has that." if explanation(results) else "The command “cosf explain” finds that."),
            *charts,
            Table(["Cause", "What it is", "Curtailed", "Share"], rows, text_columns=2),
        ],
    )


def by_cause(results: Results) -> pl.DataFrame:
    """Each cause's energy and share, the largest first."""
    totals = cause_totals(results, all_hours(results)).group_by("cause").agg(mwh=pl.sum("curtailed_mwh"))
    return totals.with_columns(share=pl.col("mwh") / pl.sum("mwh")).sort("mwh", "cause", descending=[True, False])
