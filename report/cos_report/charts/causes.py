"""The causes of curtailment, as stacked bars."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go
import polars as pl

from cos_report.numbers import energy_scale
from cos_report.results import Results
from cos_report.span import Span
from cos_report.style import figure, fill, rows_axis


class Cause(NamedTuple):
    label: str
    phrase: str
    meaning: str
    colour: str
    pattern: str


CAUSES = {
    "chp_heat": Cause(
        "Heat-bound CHP",
        "CHP output that heating requires",
        "Power that CHP units must make with their heat",
        "#cc6677",
        "",
    ),
    "must_run": Cause(
        "Must-run output",
        "must-run and fixed output",
        "Fixed output, and the minimum of units that may not stop",
        "#332288",
        "",
    ),
    "minimum_output": Cause(
        "Minimum output",
        "the minimum output of running units",
        "Units kept on by minimum times or start costs",
        "#ddcc77",
        "",
    ),
    "reserve": Cause(
        "Reserve",
        "output kept on for reserve",
        "Units that run to hold reserve",
        "#117733",
        "/",
    ),
    "hydro_minimum": Cause(
        "Hydro minimum",
        "hydro that cannot turn down",
        "The lowest output that the rivers and their rules allow",
        "#88ccee",
        "",
    ),
    "ramping": Cause("Ramping", "slow ramping", "Units that cannot move fast enough", "#882255", "x"),
    "ties": Cause(
        "Tie limits",
        "the limits and schedules of the ties",
        "Another zone or a market could use the power, or a schedule forces an import",
        "#44aa99",
        ".",
    ),
    "surplus": Cause(
        "Surplus",
        "plain surplus",
        "More than the load, even with all else stopped",
        "#999933",
        "\\",
    ),
    "economic": Cause(
        "Economic",
        "other output that is no dearer",
        "Other output, or a market's, cost no more than wind and solar",
        "#aa4499",
        "-",
    ),
    "day_ahead_order": Cause(
        "Ordered off",
        "day-ahead orders that were not needed",
        "Sites ordered off the day before, which could have run",
        "#661100",
        "|",
    ),
}
CONGESTION = "congestion: "
# A large grid has hundreds of congested branches. The lesser ones are drawn as one.
_MOST_BRANCHES = 5
_OTHER_BRANCHES = f"{CONGESTION}other branches"
_OWN_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#6b7178")

_TOTALS = """
    SELECT zone, date_trunc('month', time) AS month, cause, sum(curtailed_mwh) AS curtailed_mwh
    FROM curtailment_causes WHERE scenario = $scenario AND time BETWEEN $first_hour AND $last_hour
    GROUP BY ALL ORDER BY month, zone, cause
"""


def describe(name: str, number: int = 0) -> Cause:
    """Any cause but the usual ones is a branch or an operating limit. `number` tells those apart in a chart."""
    if name in CAUSES:
        return CAUSES[name]
    colour = _OWN_COLOURS[number % len(_OWN_COLOURS)]
    if name.startswith(CONGESTION):
        branch = name.removeprefix(CONGESTION)
        meaning = "Sites behind a branch at its rating"
        return Cause(f"Congestion: {branch}", f"congestion on {branch}", meaning, colour, "+")
    return Cause(name, f"the limit “{name}”", "One of the case's operating limits", colour, "")


def with_few_branches(totals: pl.DataFrame) -> pl.DataFrame:
    """Renames the causes, in a frame with `cause` and `curtailed_mwh`."""
    is_branch = pl.col("cause").str.starts_with(CONGESTION)
    ranked = totals.filter(is_branch).group_by("cause").agg(pl.sum("curtailed_mwh"))
    if len(ranked) <= _MOST_BRANCHES + 1:
        return totals
    lesser = ranked.sort("curtailed_mwh", "cause", descending=True)["cause"][_MOST_BRANCHES:].to_list()
    return totals.with_columns(pl.col("cause").replace(lesser, [_OTHER_BRANCHES] * len(lesser)))


def cause_totals(results: Results, span: Span) -> pl.DataFrame:
    """By zone, month and cause."""
    month = pl.col("month").dt.strftime("%b" if span.first_hour.year == span.last_hour.year else "%b %Y")
    return with_few_branches(results.frame(_TOTALS, **span._asdict())).with_columns(month)


def causes_by_zone(results: Results, zones: Sequence[str], span: Span) -> go.Figure:
    totals = cause_totals(results, span).filter(pl.col("zone").is_in(zones))
    return stacked_causes(totals, "zone", [zone for zone in zones if zone in totals["zone"]])


def causes_by_month(results: Results, zones: Sequence[str], span: Span) -> go.Figure:
    totals = cause_totals(results, span)
    months = totals["month"].unique(maintain_order=True).to_list()
    return stacked_causes(totals.filter(pl.col("zone").is_in(zones)), "month", months, across=False)


def stacked_causes(totals: pl.DataFrame, key: str, names: list[str], across: bool = True) -> go.Figure:
    """A bar for each of `names`, which are values of the column `key`."""
    heights = totals.group_by(key).agg(pl.sum("curtailed_mwh"))["curtailed_mwh"]
    scale = energy_scale(max(heights, default=0))
    bars = []
    for number, name in enumerate([*sorted(set(totals["cause"]) - set(CAUSES)), *CAUSES]):
        cause = describe(name, number)
        sums = dict(totals.filter(cause=name).group_by(key).agg(pl.sum("curtailed_mwh") / scale.factor).rows())
        if sums:
            values = [round(sums.get(bar, 0), 4) for bar in names]
            place = {"x": values, "y": names, "orientation": "h"} if across else {"x": names, "y": values}
            bars.append(go.Bar(name=cause.label, marker=fill(cause.colour, cause.pattern), **place))
    title = f"Curtailed, {scale.unit}"
    axes: dict = {"x": title, "yaxis": rows_axis()} if across else {"y": title, "xaxis": {"type": "category"}}
    return figure(bars, barmode="stack", showlegend=True, legend={"font": {"size": 12}}, **axes)
