"""A comparison as columns of text, for the terminal and the report alike."""

from collections.abc import Callable

import polars as pl

from cos_report.numbers import Scale, energy_scale, mass_scale, money_scale, number, percent

Columns = dict[str, list[str]]


def totals(table: pl.DataFrame) -> Columns:
    return {
        **_scaled(table, energy_scale, used_mwh="Wind and solar used"),
        **_scaled(table, energy_scale, curtailed_mwh="Curtailed"),
        "Share curtailed": [percent(share) for share in table["curtailed_share"]],
        **_scaled(table, lambda largest: money_scale(largest, table["currency"][0]), total_cost="Operating cost"),
        **_scaled(table, mass_scale, co2_t="CO2"),
        **(_scaled(table, energy_scale, unserved_mwh="Unserved") if table["unserved_mwh"].round(3).sum() else {}),
    }


def changes(table: pl.DataFrame) -> Columns:
    return {
        **_scaled(table, energy_scale, True, curtailed_change_mwh="Curtailed", recovered_mwh="Recovered"),
        **_scaled(table, mass_scale, True, co2_avoided_t="CO2 avoided"),
    }


def costs(table: pl.DataFrame) -> Columns:
    currency = table["currency"][0]
    parts = {
        "operating_cost_change": "Operating cost",
        "investment_cost_change": "Capital cost",
        "net_cost": "Net cost",
    }
    return {
        **_scaled(table, lambda largest: money_scale(largest, currency), True, **parts),
        f"Net {currency} per MWh recovered": [number(value) for value in table["net_cost_per_mwh"]],
        f"Net {currency} per t avoided": [number(value) for value in table["net_cost_per_t"]],
    }


def _scaled(
    table: pl.DataFrame, scale_for: Callable[[float], Scale], signed: bool = False, /, **labels: str
) -> Columns:
    """The unit leaves the largest value three to five digits, so that small differences show."""
    largest = table.select(pl.max_horizontal(pl.col(*labels).abs().max())).item() or 0
    scale = scale_for(largest / 100)
    return {f"{label}, {scale.unit}": [scale.figure(v, signed) for v in table[name]] for name, label in labels.items()}
