"""Output converted from weather beside that measured (Liao et al., Figs. 7 and 8)."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import energy, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_AGREEMENT = """
    SELECT
        site,
        technology,
        count(*) AS hours,
        sum(measured_mw) AS measured_mwh,
        sum(converted_mw) AS converted_mwh,
        converted_mwh / nullif(measured_mwh, 0) - 1 AS error,
        corr(measured_mw, converted_mw) AS correlation
    FROM site_measurements WHERE scenario = $scenario AND measured_mw NOT NULL AND converted_mw NOT NULL
    GROUP BY site, technology ORDER BY site
"""
_HOURS = "FROM site_measurements WHERE scenario = $scenario AND site = $site ORDER BY time"


def section(results: Results) -> Section | None:
    if not results.has("site_measurements") or (sites := results.frame(_AGREEMENT)).is_empty():
        return None

    def draw(site: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, site=site))
        traces = [
            hours.line("measured_mw", "Measured", COLOURS["ink"]),
            hours.line("converted_mw", "Converted from weather", COLOURS["curtailed"], "dot"),
        ]
        return hours.figure(traces, "Output, MW", focus="measured_mw", days=14)

    rows = [
        [site, technology, f"{hours:,}", energy(measured), energy(converted), percent(error, True), number(correlation)]
        for site, technology, hours, measured, converted, error, correlation in sites.rows()
    ]
    return Section(
        "Against measurements",
        [
            "Converted output is what the weather offers, before curtailment. If a site's parameters were fitted to "
            "these same measurements, their agreement is not a test.",
            Chart("Measured and converted output", draw, HOW_TO_ZOOM, "Site", sites["site"].to_list()),
            Table(["Site", "Technology", "Hours", "Measured", "Converted", "Error", "Hourly correlation"], rows, 2),
        ],
    )
