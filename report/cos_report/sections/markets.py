"""Trade beyond the border, and the loads that follow the price."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import energy, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_MARKETS = """
    SELECT
        market,
        zone,
        sum(greatest(net_import_mw, 0)) AS bought_mwh,
        sum(greatest(-net_import_mw, 0)) AS sold_mwh,
        sum(price * greatest(net_import_mw, 0)) / nullif(bought_mwh, 0) AS paid,
        sum(price * greatest(-net_import_mw, 0)) / nullif(sold_mwh, 0) AS earned,
        sum(cost) AS cost
    FROM market_hourly WHERE scenario = $scenario GROUP BY market, zone ORDER BY market
"""
_HOURS = """
    SELECT time, greatest(net_import_mw, 0) AS bought, least(net_import_mw, 0) AS sold, abs(cost) AS turnover, price
    FROM market_hourly WHERE scenario = $scenario AND market = $market ORDER BY time
"""
_LOADS = """
    SELECT
        load,
        zone,
        sum(power_mw) AS taken_mwh,
        taken_mwh / nullif(sum(max_mw), 0) AS used_share,
        sum(power_mw * price) / nullif(taken_mwh, 0) AS paid,
        sum(shortfall_mwh) AS shortfall_mwh
    FROM flexible_load_hourly JOIN zone_hourly USING (scenario, time, zone)
    WHERE scenario = $scenario GROUP BY load, zone ORDER BY load
"""


def section(results: Results) -> Section | None:
    parts = {"market_hourly": ("markets", _markets), "flexible_load_hourly": ("flexible loads", _loads)}
    present = [part for view, part in parts.items() if results.has(view)]
    if not present:
        return None
    title = " and ".join(name for name, _ in present).capitalize()
    return Section(title, [block for _, blocks in present for block in blocks(results)])


def _markets(results: Results) -> list[str | Chart | Table]:
    markets, per_mwh = results.frame(_MARKETS), f"{results.currency} per MWh"

    def draw(market: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, market=market))
        traces = [
            hours.area("bought", "Bought", COLOURS["trade"], "."),
            hours.area("sold", "Sold", COLOURS["trade"], "-", stack="down"),
            hours.line("price", "Price", COLOURS["ink"], line_shape="hv", yaxis="y2"),
        ]
        price_axis = {"title": f"Price, {per_mwh}", "domain": [0.56, 1], "anchor": "x", "fixedrange": True}
        chart = hours.figure(traces, "Net import, MW", focus="turnover")
        return chart.update_layout(yaxis_domain=[0, 0.48], yaxis2=price_axis, hoversubplots="axis")

    table = {
        "Market": markets["market"].to_list(),
        "Zone": markets["zone"].to_list(),
        "Bought": [energy(mwh) for mwh in markets["bought_mwh"]],
        f"Paid, {per_mwh}": [number(price) for price in markets["paid"]],
        "Sold": [energy(mwh) for mwh in markets["sold_mwh"]],
        f"Earned, {per_mwh}": [number(price) for price in markets["earned"]],
        f"Purchases less sales, {results.currency}": [number(cost) for cost in markets["cost"]],
    }
    return [
        "A zone buys and sells at the market's price, which its own trade does not move. Purchases less sales are part "
        "of the operating cost.",
        Chart("Price and trade", draw, HOW_TO_ZOOM, "Market", markets["market"].to_list(), height=500),
        Table.of(table, text_columns=2),
    ]


def _loads(results: Results) -> list[str | Chart | Table]:
    loads = results.frame(_LOADS)
    table = {
        "Flexible load": loads["load"].to_list(),
        "Zone": loads["zone"].to_list(),
        "Taken": [energy(mwh) for mwh in loads["taken_mwh"]],
        "Of its capacity": [percent(share) for share in loads["used_share"]],
        f"Mean price, {results.price_unit} per MWh": [number(price) for price in loads["paid"]],
        "Daily energy missed": [energy(mwh) for mwh in loads["shortfall_mwh"]],
    }
    return [
        "A flexible load runs while its zone's price is below its value, or takes a day's energy in the cheapest "
        "hours. The operating cost holds the cost of its power, and not its value.",
        Table.of(table, text_columns=2),
    ]
