"""How closely the operating limits bind, and what easing them is worth."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import number
from cos_report.results import Results
from cos_report.style import COLOURS
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_HOURS = """
    SELECT time, period, price, sum(value) OVER so_far AS value, sum(bound) OVER so_far AS bound
    FROM limit_hourly WHERE scenario = $scenario AND name = $name
    WINDOW so_far AS (PARTITION BY period_start ORDER BY time)
    ORDER BY time
"""
_PERIODS = {"hour": "Each hour", "month": "%b %Y", "year": "%Y"}


def section(results: Results) -> Section | None:
    if not results.has("limits"):
        return None
    limits = results.frame("FROM limits WHERE scenario = $scenario ORDER BY name, first_hour")

    def draw(name: str) -> go.Figure:
        rows = results.frame(_HOURS, name=name)
        hours, period = Timeline(rows.drop("period")), rows["period"][0]
        lines = [
            hours.line("value", "Sum of its terms", COLOURS["hydro"], line_shape="hv"),
            hours.line("bound", "Bound", COLOURS["curtailed"], "dash", line_shape="hv"),
        ]
        if period == "hour":
            return hours.figure(lines, "In the limit's unit", focus="price")
        return hours.figure(lines, f"So far in the {period}, in the limit's unit", focus="price", days=366)

    figures = {
        "Sum": "value",
        "Bound": "bound",
        "Hours with a price": "binding_h",
        f"Marginal value, {results.price_unit}": "marginal_value",
        "Of which penalties": "marginal_value_penalty",
        "Missed by": "shortfall",
    }
    table = {
        "Limit": limits["name"].to_list(),
        "Period": [first.strftime(_PERIODS[period]) for period, first in limits.select("period", "first_hour").rows()],
        "Sense": [sense.replace("_", " ") for sense in limits["sense"]],
        **{title: [number(value) for value in limits[column]] for title, column in figures.items()},
    }
    table["Hours with a price"] = [f"{hours:,}" for hours in limits["binding_h"]]
    return Section(
        "Operating limits",
        [
            "A limit's marginal value is what easing its bound by 1 would save over the simulated hours. For an hourly "
            "limit, the table has the means of its sum and bound.",
            Chart("Sum and bound", draw, HOW_TO_ZOOM, "Limit", limits["name"].unique(maintain_order=True).to_list()),
            Table.of(table, text_columns=3),
        ],
    )
