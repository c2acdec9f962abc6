"""How well each window was solved, and what the audit found."""

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Block, Chart, Section, Table, Tile, Tiles
from cos_report.numbers import count, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS, figure

_SHORTFALLS = """
    SELECT coalesce({item}, city, zone) AS place, constraint_name, first(time ORDER BY shortfall_mw DESC, time),
        count(*), max(shortfall_mw) AS worst_mw
    FROM shortfalls WHERE scenario = $scenario GROUP BY place, constraint_name ORDER BY worst_mw DESC, place
"""
_FINDINGS = "SELECT family, message FROM audit_findings WHERE scenario = $scenario LIMIT 100"


def section(results: Results) -> Section | None:
    if not results.has("windows"):
        return None
    summary = results.summary
    windows = results.frame("FROM windows WHERE scenario = $scenario ORDER BY start")
    mean_gap = windows.select(pl.mean("gap")).item()
    tiles = [
        Tile(
            "Audit",
            "Failed" if summary["audit_violations"] else "Passed",
            count(summary["audit_violations"], "finding"),
        ),
        Tile("Windows", f"{len(windows):,}", f"method {summary['method']}, least {summary['objective']}"),
        Tile("Mean gap", percent(mean_gap, decimals=2), f"widest {percent(summary['max_gap'], decimals=2)}"),
        Tile("Rollbacks", f"{summary['rollbacks']:,}", "windows that reached back"),
        Tile("Hours with a shortfall", f"{summary['shortfall_hours']:,}", "of power, heat, reserve or energy"),
    ]
    blocks: list[Block] = [
        "A window's gap is the most by which its schedule can miss the best one, given how the window starts. A "
        "rollback solves earlier days again to make a window feasible. The audit rechecks every constraint in SQL.",
        Tiles(tiles),
        Chart("The gap of each window", lambda _: _gaps(windows), height=300),
    ]
    # Results of the first release name no plant or store.
    item = "item" if "item" in results.frame("FROM shortfalls WHERE scenario = $scenario LIMIT 0").columns else "NULL"
    if rows := results.frame(_SHORTFALLS.format(item=item)).rows():
        cells = [
            [place, constraint.replace("_", " "), f"{at:%Y-%m-%d %H:%M}", f"{hours:,}", number(worst_mw)]
            for place, constraint, at, hours, worst_mw in rows
        ]
        blocks.append(Table(["Where", "What", "Worst hour", "Hours", "Worst, MW or MWh"], cells, 3, "Shortfalls"))
    if rows := results.frame(_FINDINGS).rows():
        blocks.append(Table(["Family", "Finding"], rows, 2, "The first findings of the audit"))
    return Section("Solver and audit", blocks)


def _gaps(windows: pl.DataFrame) -> go.Figure:
    rolled_back, is_seam = pl.col("rollback_days") > 0, pl.col("kind") == "seam"
    kinds = [
        ("Window", ~rolled_back & ~is_seam, {"symbol": "circle", "color": COLOURS["hydro"], "size": 6}),
        ("Join of two months", ~rolled_back & is_seam, {"symbol": "square", "color": COLOURS["heat"], "size": 7}),
        ("Rolled back", rolled_back, {"symbol": "x", "color": COLOURS["ink"], "size": 11}),
    ]
    points = [
        go.Scatter(
            name=name,
            x=own["start"].cast(pl.String).to_list(),
            y=(100 * own["gap"]).round(4).to_list(),
            customdata=own.select("status", "rollback_days").rows(),
            mode="markers",
            marker=marker,
            hovertemplate="%{x}<br>gap %{y}%, %{customdata[0]}<br>days rolled back: %{customdata[1]}<extra></extra>",
        )
        for name, chosen, marker in kinds
        if len(own := windows.filter(chosen))
    ]
    return figure(points, y="Gap, %", xaxis={"type": "date"}, yaxis={"rangemode": "tozero"}, showlegend=True)
