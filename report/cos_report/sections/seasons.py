"""Wind energy by season, beside the statistics where there are any (Liao et al., Fig. 12)."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section
from cos_report.numbers import energy_scale, percent
from cos_report.results import Results
from cos_report.sections.statistics import beside_published
from cos_report.style import COLOURS, figure, fill, rows_height

_QUARTERS = """
    SELECT
        year(month) || ' Q' || quarter(month) AS quarter,
        sum(hours) / count(DISTINCT zone) < 90 * 24 AS is_partial,
        sum(wind_mwh) AS used_mwh,
        sum(curtailed_wind_mwh) AS curtailed_mwh
    FROM zone_monthly WHERE scenario = $scenario AND list_contains($zones, zone)
    GROUP BY 1 ORDER BY 1
"""
_PUBLISHED = """
    FROM validation WHERE scenario = $scenario AND quantity = 'wind_mwh' AND length(period) > 4 AND simulated NOT NULL
    ORDER BY max(published) OVER (PARTITION BY zone) DESC, zone, contains(period, 'H'), period
"""


def section(results: Results) -> Section | None:
    if not results.has("summary") or not results.summary["wind_available_mwh"]:
        return None

    def by_quarter(choice: str) -> go.Figure:
        quarters = results.frame(_QUARTERS, zones=results.zones[choice])
        names = [f"{name} (part)" if is_partial else name for name, is_partial, *_ in quarters.rows()]
        scale = energy_scale(max(quarters["used_mwh"] + quarters["curtailed_mwh"]))
        used, curtailed = ((quarters[name] / scale.factor).round(4).to_list() for name in ("used_mwh", "curtailed_mwh"))
        shares = [percent(lost / (kept + lost)) if lost else "" for kept, lost in zip(used, curtailed, strict=True)]
        hatched = fill(COLOURS["curtailed"], "/")
        bars = [
            go.Bar(name="Used", x=names, y=used, marker=fill(COLOURS["wind"])),
            go.Bar(name="Curtailed", x=names, y=curtailed, marker=hatched, text=shares, textposition="outside"),
        ]
        bar_gap = 0.7 if len(names) < 3 else 0.3
        return figure(bars, y=f"Wind energy, {scale.unit}", xaxis={"type": "category"}, barmode="stack", bargap=bar_gap)

    published = results.frame(_PUBLISHED)
    height = min(max(rows_height(len(published), 28), 340), 900)
    caption = "The figure above each bar is the share curtailed."
    charts = [Chart("By quarter", by_quarter, caption, "Zone", list(results.zones), height, wide=False)]
    if not published.is_empty():
        drawn = beside_published(published, "Wind used", energy_scale(max(published["published"])))
        caption = "Each has its role in brackets and its error beside it. Only a test is evidence."
        charts.append(Chart("Beside the statistics", lambda _: drawn, caption, height=height, wide=False))
    return Section("Seasonal wind", charts)
