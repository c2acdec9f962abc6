"""The results beside the case's published statistics (Liao et al., Tables 2 and 3)."""

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Block, Chart, Section, Table
from cos_report.numbers import Scale, energy_scale, mass_scale, money_scale, percent
from cos_report.results import Results
from cos_report.style import COLOURS, figure, fill, rows_axis, rows_height

_ROLES = {
    "test": "Test: neither the case nor its calibration saw these",
    "fitted": "Fitted: the calibration saw these, so agreement is not evidence",
    "input": "Input: the case was built from these, so agreement is not evidence",
}
_LABELS = {
    "curtailed_mwh": "Curtailed wind and solar",
    "curtailed_wind_share": "Share of wind curtailed",
    "curtailed_solar_share": "Share of solar curtailed",
    "wind_mwh": "Wind used",
    "solar_mwh": "Solar used",
    "hydro_mwh": "Hydro output",
    "thermal_mwh": "Thermal output",
    "co2_t": "CO2",
    "total_cost": "Operating cost",
}
_STATISTICS = """
    FROM validation WHERE scenario = $scenario AND simulated IS NOT NULL
    ORDER BY role DESC, quantity <> 'curtailed_wind_mwh', quantity, period, published DESC, zone
"""


def section(results: Results) -> Section | None:
    if not results.has("validation") or (statistics := results.frame(_STATISTICS)).is_empty():
        return None
    quantities = {_label(quantity): quantity for quantity in statistics["quantity"]}

    def draw(label: str) -> go.Figure:
        rows = statistics.filter(quantity=quantities[label]).sort("period", "published", descending=[False, True])
        scale = _scale(quantities[label], max(*rows["published"], *rows["simulated"]), results.currency)
        return beside_published(rows, label, scale)

    most_rows = max(statistics["quantity"].unique_counts())
    weather = " The weather is generated, so even a test shows only that the results are plausible."
    blocks: list[Block] = [
        "Each statistic has a role, and only those marked test are evidence. Periods that were not wholly simulated "
        "are left out." + weather * results.summary["weather_is_generated"],
        Chart("Published and simulated", draw, "", "Quantity", list(quantities), min(rows_height(most_rows), 900)),
    ]
    for role, caption in _ROLES.items():
        if rows := [_row(row, results.currency) for row in statistics.filter(role=role).to_dicts()]:
            headings = ["Quantity", "Zone", "Period", "Role", "Published", "Simulated", "Error"]
            blocks.append(Table(headings, rows, 4, caption, folded=role != "test"))
    sources = statistics.drop_nulls("source").select("source", "quantity").unique().sort("source", "quantity")
    if rows := [[source, _label(quantity)] for source, quantity in sources.rows()]:
        blocks.append(Table(["Source", "Quantity"], rows, 2, "Where the statistics come from", folded=True))
    return Section("Against statistics", blocks)


def beside_published(rows: pl.DataFrame, label: str, scale: Scale) -> go.Figure:
    """Rows of `validation`, each as a pair of bars with its role and error."""
    names = [f"{zone}, {period} ({role})" for zone, period, role in rows.select("zone", "period", "role").rows()]
    errors = ["" if error is None else percent(error, True, 0) for error in rows["relative_error"]]

    def bars(column: str, **style: object) -> go.Bar:
        values = (rows[column] / scale.factor).round(4).to_list()
        return go.Bar(name=column.capitalize(), x=values, y=names, orientation="h", hoverinfo="x+name", **style)

    traces = [
        bars("published", marker=fill(COLOURS["thermal"])),
        bars("simulated", marker=fill(COLOURS["hydro"]), text=errors, textposition="outside", constraintext="none"),
    ]
    reach = 1.25 * max(*rows["published"], *rows["simulated"]) / scale.factor  # leaves room for the errors
    return figure(traces, x=f"{label}, {scale.unit}", xaxis={"range": [0, reach or 1]}, yaxis=rows_axis(), bargap=0.25)


def _label(quantity: str) -> str:
    return _LABELS.get(quantity) or quantity.rpartition("_")[0].replace("_", " ").capitalize()


def _scale(quantity: str, largest: float, currency: str) -> Scale:
    scales = {"mwh": energy_scale(largest), "t": mass_scale(largest), "cost": money_scale(largest, currency)}
    unit = quantity.rpartition("_")[2]
    return scales.get(unit, Scale(0.01, "%") if unit == "share" else Scale(1, unit))


def _row(row: dict, currency: str) -> list[str]:
    scale = _scale(row["quantity"], max(row["published"], row["simulated"]), currency)
    figures = [scale.text(row["published"]), scale.text(row["simulated"]), percent(row["relative_error"], signed=True)]
    return [_label(row["quantity"]), row["zone"], row["period"], row["role"], *figures]
