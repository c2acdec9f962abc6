"""How the ties are used, and what widening them is worth."""

import numpy as np
import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import energy, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS, figure
from cos_report.timeline import HOW_TO_ZOOM, Timeline, rounded

_FLOWS = """
    SELECT
        from_zone, to_zone, flow_mw, schedule_mw, min_mw, max_mw,
        forward_limit_mw, -backward_limit_mw AS backward_limit_mw,
        time, (marginal_value > 0)::INTEGER AS is_congested, if(marginal_value > 0, flow_mw, NULL) AS congested_mw
    FROM tie_hourly WHERE scenario = $scenario AND tie = $tie ORDER BY time
"""
# A sorted curve needs no more to look the same.
_POINTS = 1000
# The case may state a limit so high that it means none, and drawing it would flatten the flow.
_FAR_LIMIT = 20


def section(results: Results) -> Section | None:
    if not results.has("ties"):
        return None
    ties = results.frame("FROM ties WHERE scenario = $scenario ORDER BY marginal_value DESC, tie")

    def draw(tie: str) -> go.Figure:
        hours = results.frame(_FLOWS, tie=tie)
        ranks = np.linspace(0, len(hours) - 1, min(len(hours), _POINTS)).round().astype(int)
        reach_mw = _FAR_LIMIT * max(*hours["flow_mw"].abs(), 1)

        def curve(column: str, name: str, colour: str, dash: str, **options: str) -> go.Scatter:
            values = rounded(hours[column].sort(descending=True).gather(ranks)).to_numpy()
            line = {"color": colour, "dash": dash, "width": 2}
            return go.Scatter(x=ranks + 1, y=values, name=name, mode="lines", line=line, **options)

        curves = [curve("flow_mw", "Flow", COLOURS["hydro"], "solid", fill="tozeroy", fillcolor="#dcecf7")]
        if hours["schedule_mw"].count():
            curves += [
                curve("schedule_mw", "Schedule", COLOURS["heat"], "dot"),
                curve("max_mw", "Top of the band", COLOURS["curtailed"], "dash"),
                curve("min_mw", "Bottom of the band", COLOURS["curtailed"], "dashdot"),
            ]
        for way, dash in (("forward", "dash"), ("backward", "dashdot")):
            if (hours[f"{way}_limit_mw"].abs().fill_null(np.inf) < reach_mw).all():
                curves.append(curve(f"{way}_limit_mw", f"Limit {way}", COLOURS["ink"], dash))
        return figure(curves, "Hours at or above", _direction(hours), hovermode="x unified", showlegend=True)

    def by_hour(tie: str) -> go.Figure:
        rows = results.frame(_FLOWS, tie=tie)
        hours, reach_mw = Timeline(rows), _FAR_LIMIT * max(*rows["flow_mw"].abs(), 1)
        edges = [
            hours.line(column, name, COLOURS["muted"], dash, line_shape="hv")
            for column, name, dash in (("max_mw", "Highest allowed", "dash"), ("min_mw", "Lowest allowed", "dot"))
            if (rows[column].abs().fill_null(np.inf) < reach_mw).all()
        ]
        flow = hours.line("flow_mw", "Flow", COLOURS["hydro"], line_shape="hv")
        congested = hours.line("congested_mw", "Congested", COLOURS["curtailed"])
        congested.update(mode="markers", marker={"size": 5, "color": COLOURS["curtailed"]})
        return hours.figure([*edges, flow, congested], _direction(rows), focus="is_congested")

    value_unit = results.price_unit
    table = {
        "Tie": ties["tie"].to_list(),
        "From": ties["from_zone"].to_list(),
        "To": ties["to_zone"].to_list(),
        "Sent forward": [energy(mwh) for mwh in ties["forward_mwh"]],
        "Sent back": [energy(mwh) for mwh in ties["backward_mwh"]],
        "Hours congested": [percent(hours / results.summary["hours"]) for hours in ties["congested_h"]],
        f"Marginal value, {value_unit} per MW": [number(value) for value in ties["marginal_value"]],
    }
    if "marginal_value_penalty" in ties.columns:  # Results of the first release lack it.
        table["Of which penalties"] = [number(value) for value in ties["marginal_value_penalty"]]
    return Section(
        "Ties",
        [
            "A tie is congested when its limit holds back a cheaper flow, or its band does: how far it may leave its "
            "schedule, if it has one. Its marginal value is what one more MW of range would save over the simulated "
            "hours. Penalties, such as those on curtailment and unserved load, steer the solver but are not money that "
            "anyone would save.",
            Chart("Duration curve", draw, "Each line is sorted by itself.", "Tie", ties["tie"].to_list()),
            Chart("Flow within its limits and band", by_hour, HOW_TO_ZOOM, "Tie", ties["tie"].to_list()),
            Table.of(table, text_columns=3),
        ],
    )


def _direction(hours: pl.DataFrame) -> str:
    return f"{hours['from_zone'][0]} to {hours['to_zone'][0]}, MW"
