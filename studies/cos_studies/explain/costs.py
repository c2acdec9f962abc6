"""What each kind of remedy costs: the case's own figures, or else defaults."""

from dataclasses import dataclass

from cos_etl.case.case import Case

BATTERY_H, HEAT_STORE_H, LINE_KM = 4, 8, 200
_CATALOGUE = "PyPSA technology-data for 2025, from"
_AGENCY = f"{_CATALOGUE} the Danish Energy Agency"
_LINE = (433 * LINE_KM, 40, 0.02, f"{_CATALOGUE} Hagspiel et al. (2014): 433 EUR/MW/km, over an assumed {LINE_KM} km")
_RULE = (0, 1, 0, "none: a change of rule, with no cost put on what the rule protects")
# EUR per MW, years, upkeep as a share of the cost, and the source.
_DEFAULTS = {
    "battery": (215_000 + 187_000 * BATTERY_H, 18, 0.001, f"{_AGENCY}: 215 EUR/kW and 187 EUR/kWh"),
    "tie": _LINE,
    "branch": _LINE,
    "tie_band": _RULE,
    "eased_limit": _RULE,
    "electric_boiler": (65_000, 20, 0.016, f"{_AGENCY}: 65 EUR/kW"),
    "flexible_load": (
        550_000,
        27.5,
        0.02,
        f"{_AGENCY}: an electrolyser at 550 EUR/kW, whose hydrogen is given no value",
    ),
    "heat_store": (5_000 * HEAT_STORE_H, 25, 0.01, "an assumption: hot-water tanks at 5 EUR/kWh"),
    "lower_minimum": (120_000, 15, 0.01, "an assumption: 120 EUR for each kW by which the minimum falls"),
}
# Rough rates of the early 2020s.
_PER_EUR = {"EUR": 1, "USD": 1.1, "GBP": 0.86, "CHF": 1, "DKK": 7.45, "CAD": 1.45, "AUD": 1.6}
_PER_EUR |= {"CNY": 7.6, "JPY": 150, "KRW": 1400, "INR": 88}


@dataclass(frozen=True)
class Cost:
    capital_cost_per_mw: float
    lifetime_years: float
    fixed_cost_per_mw_year: float
    source: str
    is_default: bool = False


def remedy_costs(case: Case) -> tuple[dict[str, Cost], list[str]]:
    """By kind, and any notes."""
    currency = case.settings.economics.currency
    rate = case.settings.explain.currency_per_eur or _PER_EUR.get(currency.upper())
    costs = {
        kind: Cost(eur * (rate or 1), years, eur * (rate or 1) * upkeep_share, source, is_default=True)
        for kind, (eur, years, upkeep_share, source) in _DEFAULTS.items()
    }
    costs |= {kind: Cost(*row) for kind, *row in case.tables["remedy_costs"].drop("source_file", "source_row").rows()}
    note = f"The default costs of remedies count 1 {currency} as 1 EUR. Set explain.currency_per_eur to mend that."
    return costs, [note] * (rate is None and any(cost.is_default for cost in costs.values()))
