"""The results beside the case's hourly measurements, and beside the naive forecast."""

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Block, Chart, Section, Table
from cos_report.numbers import MISSING, Scale, energy_scale, mass_scale, percent
from cos_report.results import Results
from cos_report.style import COLOURS, figure, fill
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_ROLES = {"test": "Test: no fit saw these hours", "fitted": "Fitted: a fit saw these hours, so they are no evidence"}
_FIRST = "NOT starts_with(quantity, 'curtailed'), name"
_SCORES = f"FROM backcast_scores WHERE scenario = $scenario ORDER BY {_FIRST}, year, model DESC"
_MONTHS = "FROM backcast_monthly WHERE scenario = $scenario AND name = $name ORDER BY month"
_HOURS = "FROM backcast_hourly WHERE scenario = $scenario AND name = $name ORDER BY time"
_HEADINGS = ["Measurement", "Year", "Prediction", "Hours", "Measured", "Predicted", "Error", "Monthly", "Hourly", "r"]
_EVENTS = ["hit_h", "missed_h", "false_h"]
_EXPLANATION = (
    "The naive forecast repeats the record of a year earlier, or else of the month before, and a model that cannot "
    "beat it adds nothing. The monthly and hourly errors are summed whatever their sign. Where power goes both ways, "
    "as in a store or a tie, the totals are net and the errors are shares of all that was moved."
)


def section(results: Results) -> Section | None:
    if not results.has("backcast_scores"):
        return None
    scores = results.frame(_SCORES)
    quantities = dict(scores.select("name", "quantity").rows())

    def by_month(name: str) -> go.Figure:
        return _months(results.frame(_MONTHS, name=name), quantities[name], results.price_unit)

    def by_hour(name: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, name=name))
        traces = [
            hours.line("measured", "Measured", COLOURS["ink"]),
            hours.line("simulated", "Simulated", COLOURS["curtailed"], "dot"),
        ]
        unit = {"price": f"{results.price_unit}/MWh", "co2": "t/h"}.get(quantities[name], "MW")
        return hours.figure(traces, unit, focus="measured", days=14)

    weather = " The weather is generated, so its hours cannot match the record's."
    blocks: list[Block] = [_EXPLANATION + weather * results.summary["weather_is_generated"]]
    for role, caption in _ROLES.items():
        if rows := [_row(score, results.price_unit) for score in scores.filter(role=role).to_dicts()]:
            blocks.append(Table(_HEADINGS, rows, 3, caption))
    events = scores.filter(pl.sum_horizontal(_EVENTS) > 0, pl.col("hit_h") < pl.col("hours"))
    labels = events.select("name", pl.col("year").cast(pl.String), "role", "model").rows()
    if rows := [
        [*label, *map("{:,}".format, counts)] for label, counts in zip(labels, events[_EVENTS].rows(), strict=True)
    ]:
        headings = ["Measurement", "Year", "Role", "Prediction", "Hit", "Missed", "False alarm"]
        blocks.append(Table(headings, rows, 4, "Hours above the measurement's threshold"))
    blocks += [
        Chart("By month", by_month, "Fitted months are hatched.", "Measurement", list(quantities)),
        Chart("By hour", by_hour, HOW_TO_ZOOM, "Measurement", list(quantities)),
    ]
    return Section("Against the hourly record", blocks)


def _scale(quantity: str, largest: float, price_unit: str) -> Scale:
    return {"price": Scale(1, f"{price_unit}/MWh"), "co2": mass_scale(largest)}.get(quantity, energy_scale(largest))


def _row(score: dict, price_unit: str) -> list[str]:
    sums = [
        score[column] / (score["hours"] if score["quantity"] == "price" else 1) for column in ("measured", "predicted")
    ]
    scale = _scale(score["quantity"], abs(sums[0]) or abs(sums[1]), price_unit)
    return [
        score["name"],
        str(score["year"]),
        score["model"],
        f"{score['hours']:,}",
        *map(scale.text, sums),
        percent(score["total_error"], True, 0),
        *(percent(score[column], decimals=0) for column in ("monthly_error", "hourly_error")),
        MISSING if score["hourly_r"] is None else f"{score['hourly_r']:.2f}",
    ]


def _months(months: pl.DataFrame, quantity: str, price_unit: str) -> go.Figure:
    columns = pl.col("measured", "simulated", "naive")
    months = months.with_columns(columns / pl.col("hours")) if quantity == "price" else months
    scale = _scale(quantity, max(map(abs, [*months["measured"], *months["simulated"]])), price_unit)
    months = months.with_columns((columns / scale.factor).round(4))
    x = months["month"].dt.strftime("%b %Y").to_list()
    simulated = fill(COLOURS["curtailed"], "/")
    simulated["pattern"]["shape"] = ["/" if role == "fitted" else "" for role in months["role"]]
    traces = [
        go.Bar(x=x, y=months["measured"].to_list(), name="Measured", marker=fill(COLOURS["ink"])),
        go.Bar(x=x, y=months["simulated"].to_list(), name="Simulated", marker=simulated),
        go.Bar(x=x, y=months["naive"].to_list(), name="Naive", marker=fill(COLOURS["thermal"])),
    ]
    return figure(traces, y=scale.unit, xaxis={"type": "category"}, hovermode="x unified")
