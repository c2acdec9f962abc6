"""The report's charts as figures that stand alone, with their own title and look."""

from datetime import date

import plotly.graph_objects as go

from cos_etl.errors import InputError
from cos_etl.tables.names import choose_from, quoted
from cos_report.charts.balance import balance_chart
from cos_report.charts.causes import causes_by_month, causes_by_zone
from cos_report.charts.prices import price_chart
from cos_report.charts.timing import CURTAILED, timing_chart
from cos_report.packing import as_plain_text, escaped
from cos_report.results import Results
from cos_report.span import Span, all_hours, chosen_week, greatest_days
from cos_report.style import COLOURS, TEMPLATE, rows_height

_HEIGHT_PX = 480
_BARS_HEIGHT_PX = 320
_CURTAILMENT = {
    "hour": ("Wind and solar curtailed", timing_chart),
    "month": ("Curtailment, by what was running", causes_by_month),
    "zone": ("Curtailment, by what was running", causes_by_zone),
}


def balance_plot(results: Results, zone: str | None, week: int | None, start: str | date | None) -> go.Figure:
    zones = _zones(results, zone)
    span = chosen_week(results, week, start) or _most_curtailed(results, zones)
    return _finished(balance_chart(results, zones, span), "Power balance", results, zones, span)


def price_plot(results: Results, zone: str | None, week: int | None, start: str | date | None) -> go.Figure:
    zones = _zones(results, zone)
    span = chosen_week(results, week, start) or _most_curtailed(results, zones)
    return _finished(price_chart(results, zones, span), "Hourly price", results, zones, span)


def curtailment_plot(
    results: Results, zone: str | None, by: str, week: int | None, start: str | date | None
) -> go.Figure:
    if by not in _CURTAILMENT:
        raise InputError(f"Curtailment cannot be plotted by {quoted(by)}{choose_from(str(by), _CURTAILMENT)}")
    title, chart = _CURTAILMENT[by]
    zones = _zones(results, zone)
    span = chosen_week(results, week, start) or all_hours(results)
    drawn = _finished(chart(results, zones, span), title, results, zones, span)
    if not drawn.data:
        drawn.add_annotation(text="Nothing is curtailed.", showarrow=False, xref="paper", yref="paper", x=0.5, y=0.5)
        drawn.update_layout(xaxis_visible=False, yaxis_visible=False)
    elif by == "zone":
        drawn.update_layout(height=max(_BARS_HEIGHT_PX, rows_height(len(drawn.data[0].y))))
    return drawn


def _zones(results: Results, zone: str | None) -> list[str]:
    if zone is None:
        return results.zone_names
    if str(zone) not in results.zone_names:
        raise InputError(f"{results.scenario} has no zone {quoted(zone)}{choose_from(str(zone), results.zone_names)}")
    return [str(zone)]


def _most_curtailed(results: Results, zones: list[str]) -> Span:
    return greatest_days(results.frame(CURTAILED, zones=zones).sort("time"), "curtailed_mw")


def _finished(chart: go.Figure, title: str, results: Results, zones: list[str], span: Span) -> go.Figure:
    """What must be known about the results is in the title, where no saved picture can lose it."""
    remarks = [escaped(f"{span}. Scenario {results.scenario}.")]
    warnings = {
        "Generated weather, not observations.": results.record.weather_is_generated,
        "Generated forecast.": results.record.forecast_is_generated,
        "The audit failed: do not use these results.": results.summary["audit_violations"],
    }
    # They come first, as a long line is cut off.
    remarks[:0] = [f'<b style="color:{COLOURS["curtailed"]}">{text}</b>' for text, holds in warnings.items() if holds]
    where = zones[0] if len(zones) == 1 else f"all {len(zones)} zones"
    heading = {
        "text": escaped(f"{title}: {where}"),
        "subtitle": {"text": " ".join(remarks), "font": {"size": 13, "color": COLOURS["muted"]}},
        "x": 0.01,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 14},
    }
    drawn = go.Figure(as_plain_text(chart))
    if drawn.layout.xaxis.rangeslider.visible:  # It has no more than the hours on show.
        drawn.update_xaxes(rangeslider_visible=False, range=list(map(str, span)))
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}
    drawn.layout.template = TEMPLATE  # An update would only merge it into Plotly's own.
    return drawn.update_layout(title=heading, legend=legend, height=_HEIGHT_PX, margin={"t": 76})
