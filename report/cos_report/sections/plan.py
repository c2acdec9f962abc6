"""The capacity search, and how its best mix runs (the planning paper's Figs. 4–6)."""

from collections.abc import Iterator
from typing import Any

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Block, Chart, Notes, Section, Table, Tile, Tiles
from cos_report.numbers import count, mass, mass_scale, money, money_scale, percent
from cos_report.results import Results
from cos_report.sections.plan_surface import Surface
from cos_report.style import COLOURS, PALETTE, figure, fill
from cos_studies.published.queries import view_names

_PLAN = """
    SELECT scenario FROM plan_evaluations WHERE published_as NOT NULL AND $scenario IN (scenario, published_as) LIMIT 1
"""
_MONTHS = """
    SELECT
        strftime(month, '%b %Y') AS name,
        100 * sum(curtailed_wind_mwh) / nullif(sum(wind_available_mwh), 0) AS wind,
        100 * sum(curtailed_solar_mwh) / nullif(sum(solar_available_mwh), 0) AS solar,
        sum(committed_mw) AS committed_mw,
        sum(thermal_capacity_mw - committed_mw) AS idle_mw
    FROM zone_monthly WHERE scenario = $best GROUP BY month ORDER BY month
"""
# The types with most capacity, and the others together.
_ONLINE = """
    WITH typed AS (
        SELECT unit, max_mw, coalesce(class, format('{:g} MW', max_mw) || if(chp = 'none', '', ' ' || chp)) AS kind
        FROM units WHERE scenario = $best
    ),
    ranked AS (SELECT kind, row_number() OVER (ORDER BY sum(max_mw) DESC, kind) AS place FROM typed GROUP BY kind)
    SELECT
        if(place < $most, kind, 'Others') AS shown,
        time::DATE AS day,
        round(sum(online_share) / count(DISTINCT time), 2) AS online,
        count(DISTINCT unit) AS units
    FROM unit_hourly JOIN typed USING (unit) JOIN ranked USING (kind)
    WHERE scenario = $best GROUP BY shown, day ORDER BY min(min(place)) OVER (PARTITION BY shown), day
"""


def section(results: Results) -> Section | None:
    """Shown for the scenario that was planned, and for its best mix."""
    if "plan_evaluations" not in view_names(results.database) or (found := results.frame(_PLAN)).is_empty():
        return None
    planned = found.item()

    def rows(view: str) -> pl.DataFrame:
        query = f"SELECT *, [each.capacity_mw FOR each IN capacities] AS mix_mw FROM {view} WHERE scenario = $planned"
        return results.frame(query, planned=planned)

    full = rows("plan_evaluations")
    best = full.drop_nulls("published_as").row(0, named=True)
    is_co2 = results.setting("solve", "objective") == "co2"
    surface = Surface(
        [capacity["name"] for capacity in best["capacities"]],
        full,
        rows("plan_estimates"),
        rows("plan_comparisons"),
        quantity="CO2" if is_co2 else "All costs",
        scale=mass_scale(best["objective"]) if is_co2 else money_scale(best["objective"], results.currency),
    )
    searches = full["search"].unique(maintain_order=True).to_list()
    title = f"{surface.quantity} by capacity"
    return Section(
        "Capacity plan",
        [
            *_answer(results, surface, best),
            Chart(title, surface.draw, surface.caption, "Search", searches, height=520),
            _methods(surface, best),
            *_operation(results, best["published_as"]),
            *_maintenance(results, planned),
        ],
    )


def _answer(results: Results, surface: Surface, best: dict[str, Any]) -> Iterator[Block]:
    equals = surface.full.filter("is_equally_good")["mix_mw"].unique().to_list()
    tiles = [
        Tile(name, f"{size_mw:,.0f} MW", f"As good: {min(sizes_mw):,.0f} to {max(sizes_mw):,.0f} MW")
        for name, size_mw, sizes_mw in zip(surface.names, best["mix_mw"], zip(*equals, strict=True), strict=True)
    ]
    tiles += [Tile("CO2", mass(best["co2_t"])), Tile("Curtailed", percent(best["curtailed_share"], decimals=2))]
    if best["investment_cost"]:
        tiles.append(Tile("Investment", money(best["investment_cost"], results.currency), "Over the simulated hours"))
    yield Tiles(tiles)
    if not best["is_feasible"]:
        yield Notes(["Every simulated mix has a shortfall or breaks the curtailment limit. This one comes nearest."])
    yield (
        f"The solver's gap is worth {surface.scale.text(best['tolerance'])} here, and {len(equals):,} of the "
        f"{surface.full['mix_mw'].n_unique():,} simulated mixes cannot be told from the best by more than that. "
        f"The best mix's full results are those of the scenario “{best['published_as']}”."
    )


def _methods(surface: Surface, best: dict[str, Any]) -> Table:
    answers, stated = surface.full.filter("is_best"), surface.comparisons
    rows = pl.concat([answers, stated], how="diagonal")

    def effort(evaluations: pl.DataFrame) -> list[str]:
        return [f"{len(evaluations.filter(search=name)):,}" for name in answers["search"]] + [""] * len(stated)

    titles = [*(f"Search: {name}" for name in answers["search"]), *(f"Stated: {name}" for name in stated["mix"])]
    flags = ["" if is_feasible else " (shortfall or over the limit)" for is_feasible in rows["is_feasible"]]
    return Table.of(
        {
            "Mix": [title + flag for title, flag in zip(titles, flags, strict=True)],
            **{f"{name}, MW": [f"{mix[at]:,.0f}" for mix in rows["mix_mw"]] for at, name in enumerate(surface.names)},
            surface.label: [f"{value / surface.scale.factor:,.3f}" for value in rows["objective"]],
            "Against the best": [
                percent(value / best["objective"] - 1 if best["objective"] else None, signed=True, decimals=3)
                for value in rows["objective"]
            ],
            "Curtailed": [percent(share, decimals=2) for share in rows["curtailed_share"]],
            "Full simulations": effort(surface.full),
            "Estimates": effort(surface.estimates),
        },
        caption="The methods compared. Every figure is from a full simulation of the mix.",
    )


def _operation(results: Results, best: str) -> Iterator[Chart]:
    months = results.frame(_MONTHS, best=best)
    if months.is_empty():
        return

    def bars(y: str, mode: str, *series: tuple[str, str, str, str]) -> go.Figure:
        traces = [
            go.Bar(name=name, x=months["name"].to_list(), y=months[column].round(2).to_list(), marker=fill(*look))
            for name, column, *look in series
        ]
        return figure(traces, y=y, barmode=mode, xaxis={"type": "category"}, yaxis={"rangemode": "nonnegative"})

    wind, solar = ("Wind", "wind", COLOURS["wind"], ""), ("Solar", "solar", COLOURS["heat"], "/")
    online, idle = ("Online", "committed_mw", COLOURS["chp"], ""), ("Off", "idle_mw", COLOURS["thermal"], "/")
    curtailed, committed = bars("Curtailed, %", "group", wind, solar), bars("Mean, MW", "stack", online, idle)
    yield Chart("Curtailment of the best mix", lambda _: curtailed, wide=False)
    yield Chart("Its committed thermal capacity", lambda _: committed, wide=False)
    days = results.frame(_ONLINE, best=best, most=len(PALETTE))
    traces = [
        go.Bar(
            name=f"{kind} ({count(rows['units'][0], 'unit')})",
            x=rows["day"].cast(pl.String).to_list(),
            y=rows["online"].to_list(),
            marker={"color": PALETTE[at], "line": {"width": 0}},
        )
        for at, ((kind,), rows) in enumerate(days.group_by("shown", maintain_order=True))
    ]
    if traces:
        drawn = figure(traces, y="Units online, the day's mean", barmode="stack", bargap=0, hovermode="x unified")
        yield Chart("Its units online, by type", lambda _: drawn)


def _maintenance(results: Results, planned: str) -> Iterator[Table]:
    outages = results.frame("FROM plan_maintenance WHERE scenario = $planned", planned=planned).drop("scenario")
    if not outages.is_empty():
        yield Table(
            outages.columns,
            [[unit, f"{start:%Y-%m-%d}", f"{end:%Y-%m-%d}"] for unit, start, end in outages.rows()],
            text_columns=3,
            caption=f"Suggested maintenance for {count(len(outages), 'unit')}, as rows of the table outages",
            folded=True,
        )
