"""How wrong the day-ahead forecast was, and what that cost."""

import plotly.graph_objects as go

from cos_report.blocks import Block, Chart, Section, Table, Tile, Tiles
from cos_report.numbers import energy, energy_scale, money_scale, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS
from cos_report.timeline import HOW_TO_ZOOM, Timeline
from cos_studies.published.foresight import Regret, against_perfect_foresight, command_for_twin

_HOURS = """
    SELECT time, sum(forecast_mw) AS expected_mw, sum(actual_mw) AS came_mw, abs(expected_mw - came_mw) AS error_mw
    FROM forecast_hourly WHERE scenario = $scenario AND quantity = $quantity GROUP BY time ORDER BY time
"""
_ERRORS = """
    SELECT quantity, zone, source, avg(actual_mw), avg(abs(forecast_mw - actual_mw)), avg(forecast_mw - actual_mw),
        sum(ordered_off_mw)
    FROM forecast_hourly WHERE scenario = $scenario
    GROUP BY ALL HAVING source <> 'exact' OR sum(ordered_off_mw) > 0 ORDER BY quantity DESC, zone
"""


def section(results: Results) -> Section | None:
    if not results.has("forecast_hourly"):
        return None

    def draw(quantity: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, quantity=quantity))
        lines = [
            hours.line("came_mw", "What came", COLOURS["hydro"]),
            hours.line("expected_mw", "Forecast", COLOURS["curtailed"], "dash"),
        ]
        return hours.figure(lines, f"All zones' {quantity}, MW", focus="error_mw")

    blocks: list[Block] = [
        "Slow units were committed on the forecast, and each day was then dispatched on what happened."
        + " The forecast is generated, and not a record." * results.record.forecast_is_generated
    ]
    if regret := against_perfect_foresight(results.database, results.record):
        blocks += [f"Against perfect foresight, which is the scenario {regret.twin}:", _tiles(regret, results.currency)]
    else:
        blocks.append(f"To see what the errors cost, run: {command_for_twin(results.record)}")
    if errors := results.frame(_ERRORS).rows():
        rows = [
            [*labels, number(mean_mw), number(error_mw), number(bias_mw, signed=True), energy(off_mwh)]
            for *labels, mean_mw, error_mw, bias_mw, off_mwh in errors
        ]
        quantities = list(dict.fromkeys(row[0] for row in errors))
        headings = ["Of", "Zone", "Forecast", "Mean, MW", "Mean error, MW", "Too high by, MW", "Ordered off"]
        blocks += [Chart("Forecast and outcome", draw, HOW_TO_ZOOM, "Of", quantities), Table(headings, rows, 3)]
    return Section("Forecast error", blocks)


def _tiles(regret: Regret, currency: str) -> Tiles:
    def extra(mwh: float) -> str:
        return energy_scale(mwh).text(mwh, signed=True)

    scale = money_scale(regret.cost, currency)
    share = percent(regret.cost_share, signed=True)
    return Tiles(
        [
            Tile("Extra cost", scale.figure(regret.cost, signed=True), f"{scale.unit}, or {share}"),
            Tile("Extra curtailment", extra(regret.curtailed_mwh)),
            Tile("Extra unserved load", extra(regret.unserved_mwh)),
            Tile("Extra hours with a shortfall", f"{regret.shortfall_hours:+,}"),
        ]
    )
