"""Why wind and solar are curtailed."""

from typing import NamedTuple

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import energy, energy_scale, percent
from cos_report.results import Results
from cos_report.style import figure, fill, rows_axis, rows_height


class Cause(NamedTuple):
    label: str
    phrase: str
    meaning: str
    remedy: str
    colour: str
    pattern: str


CAUSES = {
    "chp_heat": Cause(
        "Heat-bound CHP",
        "CHP output that heating requires",
        "Power that CHP units must make with their heat",
        "Heat storage, electric boilers, heat pumps",
        "#cc6677",
        "",
    ),
    "must_run": Cause(
        "Must-run output",
        "must-run and fixed output",
        "Fixed output, and the minimum of units that may not stop",
        "Bringing these units under dispatch",
        "#332288",
        "",
    ),
    "minimum_output": Cause(
        "Minimum output",
        "the minimum output of running units",
        "Units kept on by minimum times or start costs",
        "Low-load retrofits, shorter minimum times",
        "#ddcc77",
        "",
    ),
    "reserve": Cause(
        "Reserve",
        "output kept on for reserve",
        "Units that run to hold reserve",
        "Reserve from batteries or hydro",
        "#117733",
        "/",
    ),
    "hydro_minimum": Cause(
        "Hydro minimum",
        "hydro that cannot turn down",
        "The lowest output that the rivers and their rules allow",
        "A wider band for hydro, pumped storage",
        "#88ccee",
        "",
    ),
    "ramping": Cause(
        "Ramping", "slow ramping", "Units that cannot move fast enough", "Faster ramps, batteries", "#882255", "x"
    ),
    "ties": Cause(
        "Tie limits",
        "the limits and schedules of the ties",
        "Another zone could use the power, or a schedule forces an import",
        "Wider or more flexible ties",
        "#44aa99",
        ".",
    ),
    "surplus": Cause(
        "Surplus",
        "plain surplus",
        "More than the load, even with all else stopped",
        "Storage, exports, new load",
        "#999933",
        "\\",
    ),
    "economic": Cause(
        "Economic",
        "other output that is no dearer",
        "Other output cost no more than wind and solar",
        "A penalty on curtailment",
        "#aa4499",
        "-",
    ),
}

_TOTALS = """
    SELECT zone, date_trunc('month', time) AS month, cause, sum(curtailed_mwh) AS curtailed_mwh
    FROM curtailment_causes WHERE scenario = $scenario GROUP BY ALL ORDER BY month, zone, cause
"""


def section(results: Results) -> Section | None:
    if not results.has("curtailment_causes"):
        return None
    is_one_year = results.summary["first_hour"].year == results.summary["last_hour"].year
    totals = results.frame(_TOTALS).with_columns(pl.col("month").dt.strftime("%b" if is_one_year else "%b %Y"))
    zones = [zone for zone in results.zones if zone in totals["zone"]]
    months = totals["month"].unique(maintain_order=True).to_list()
    height = max(400, rows_height(len(zones)))

    def by_month(choice: str) -> go.Figure:
        return stacked_causes(totals.filter(pl.col("zone").is_in(results.zones[choice])), "month", months, across=False)

    charts = [Chart("Causes by zone", lambda _: stacked_causes(totals, "zone", zones), height=height, wide=False)]
    if len(months) > 1:
        charts.append(Chart("By month", by_month, "", "Zone", list(results.zones), height, wide=False))
    rows = [
        [CAUSES[cause].label, CAUSES[cause].meaning, CAUSES[cause].remedy, energy(mwh), percent(share)]
        for cause, mwh, share in by_cause(results).rows()
    ]
    return Section(
        "Causes of curtailment",
        [
            "Each curtailed MWh is shared among the kinds of output that displaced it in that hour, in proportion to "
            "their size. The shares show where to look. To learn what a measure recovers, run it as a scenario.",
            *charts,
            Table(["Cause", "What it is", "What may help", "Curtailed", "Share"], rows, text_columns=3),
        ],
    )


def by_cause(results: Results) -> pl.DataFrame:
    """Each cause's energy and share, the largest first."""
    return results.frame(
        """
        SELECT cause, sum(curtailed_mwh) AS mwh, mwh / sum(mwh) OVER () AS share
        FROM curtailment_causes WHERE scenario = $scenario GROUP BY cause ORDER BY mwh DESC, cause
        """
    )


def stacked_causes(totals: pl.DataFrame, key: str, names: list[str], across: bool = True) -> go.Figure:
    """A bar for each of `names`, which are values of the column `key`."""
    heights = totals.group_by(key).agg(pl.sum("curtailed_mwh"))["curtailed_mwh"]
    scale = energy_scale(max(heights, default=0))
    bars = []
    for name, cause in CAUSES.items():
        sums = dict(totals.filter(cause=name).group_by(key).agg(pl.sum("curtailed_mwh") / scale.factor).rows())
        if sums:
            values = [round(sums.get(bar, 0), 4) for bar in names]
            place = {"x": values, "y": names, "orientation": "h"} if across else {"x": names, "y": values}
            bars.append(go.Bar(name=cause.label, marker=fill(cause.colour, cause.pattern), **place))
    title = f"Curtailed, {scale.unit}"
    axes: dict = {"x": title, "yaxis": rows_axis()} if across else {"y": title, "xaxis": {"type": "category"}}
    return figure(bars, barmode="stack", showlegend=True, legend={"font": {"size": 12}}, **axes)
