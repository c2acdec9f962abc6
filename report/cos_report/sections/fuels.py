"""What generates the power: thermal units by their fuel, hydro, wind and solar."""

import plotly.graph_objects as go
import polars as pl

from cos_report.blocks import Block, Chart, Section, Table
from cos_report.numbers import energy, energy_scale, mass, percent
from cos_report.results import Results
from cos_report.style import COLOURS, figure, fill
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_FUELS = """
    SELECT
        unit,
        coalesce(fuel, class, 'No fuel named') AS source,
        sum(power_mwh) OVER (PARTITION BY source) AS source_mwh,
        co2_t
    FROM units WHERE scenario = $scenario
"""
_HOURS = """
    WITH named AS (SELECT unnest($units::VARCHAR[]) AS unit, unnest($numbers::INTEGER[]) AS number)
    SELECT time, zone, number, sum(power_mw) AS power_mw
    FROM unit_hourly JOIN named USING (unit) WHERE scenario = $scenario GROUP BY time, zone, number
    UNION ALL
    SELECT time, zone, unnest([-3, -2, -1]), unnest([hydro_mw, wind_mw, solar_mw])
    FROM zone_hourly WHERE scenario = $scenario
"""
_RENEWABLES = {-3: "hydro", -2: "wind", -1: "solar"}
# None is orange and hatched, as curtailment is in the chart above.
_FUEL_LOOKS = [("#6b7178", ""), ("#e69f00", "."), ("#cc79a7", ""), ("#009e73", "/"), ("#882255", "x"), ("#b4b9bf", "")]
_FUEL_LOOKS += [("#332288", "-"), ("#999933", "\\")]
_OTHERS = "Other fuels"


def section(results: Results) -> Section | None:
    if not results.has("units"):
        return None
    units = results.frame(_FUELS).sort("source_mwh", "source", descending=[True, False])
    ranked = units["source"].unique(maintain_order=True).to_list()
    fuels = ranked if len(ranked) <= len(_FUEL_LOOKS) else [*ranked[: len(_FUEL_LOOKS) - 1], _OTHERS]
    units = units.with_columns(number=(pl.col("source").rle_id()).clip(0, len(fuels) - 1))
    rows = results.frame(_HOURS, units=units["unit"].to_list(), numbers=units["number"].to_list())
    totals_mwh = dict(rows.group_by("number").agg(pl.sum("power_mw")).rows())
    looks = {at: (fuel, *look) for at, (fuel, look) in enumerate(zip(fuels, _FUEL_LOOKS, strict=False))}
    looks |= {at: (kind.capitalize(), COLOURS[kind], "") for at, kind in _RENEWABLES.items()}
    looks = {at: look for at, look in looks.items() if totals_mwh.get(at, 0) > 1e-3}
    if not looks:
        return None

    def summed(choice: str, period: pl.Expr) -> pl.DataFrame:
        own = rows.filter(pl.col("zone").is_in(results.zones[choice]))
        parts = [pl.col("power_mw").filter(pl.col("number") == at).sum().alias(str(at)) for at in looks]
        return own.group_by(period).agg(*parts, total=pl.sum("power_mw")).sort("time")

    def by_hour(choice: str) -> go.Figure:
        hours = Timeline(summed(choice, pl.col("time")))
        return hours.figure([hours.area(str(at), *look) for at, look in looks.items()], "Output, MW", focus="total")

    def by_month(choice: str) -> go.Figure:
        months = summed(choice, pl.col("time").dt.truncate("1mo"))
        scale, names = energy_scale(max(months["total"])), months["time"].dt.strftime("%b %Y").to_list()
        bars = [
            go.Bar(x=names, y=(months[str(at)] / scale.factor).round(4).to_list(), name=name, marker=fill(*look))
            for at, (name, *look) in looks.items()
        ]
        return figure(bars, y=f"Output, {scale.unit}", xaxis={"type": "category"}, barmode="stack", showlegend=True)

    co2_t = dict(units.group_by("number").agg(pl.sum("co2_t")).rows())
    table = {
        "Source": [name for name, _, _ in looks.values()],
        "Output": [energy(totals_mwh[at]) for at in looks],
        "Share": [percent(totals_mwh[at] / sum(totals_mwh.values())) for at in looks],
        "CO2": [mass(co2_t.get(at, 0)) for at in looks],
    }
    blocks: list[Block] = [
        "Electric output, without stores and imports. A unit with no fuel is counted under its class."
        + " The CO2 of CHP units includes that of their heat. That of boilers is left out." * results.has("cities"),
        Chart("Output by hour", by_hour, HOW_TO_ZOOM, "Zone", list(results.zones), height=420),
    ]
    if len(results.record.months) > 1:
        blocks.append(Chart("Output by month", by_month, "", "Zone", list(results.zones)))
    return Section("Output by fuel", [*blocks, Table.of(table)])
