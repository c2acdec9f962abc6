"""A market has a price and a limit, and a flexible load a reason to run."""

from collections.abc import Iterator

from cos_etl.errors import Problem
from cos_etl.schema.settings import Settings
from cos_etl.tables.rows import Tables, whole


def market_problems(tables: Tables) -> Iterator[Problem]:
    for market in whole(tables["markets"]):
        if market["price_per_mwh"] is None and market["price_series"] is None:
            yield market.problem("price_per_mwh", "needs a price, or a price_series")
        if market["import_mw"] is None and market["export_mw"] is None:
            yield market.problem("import_mw", "needs import_mw, export_mw or both; a blank allows no trade")
            continue
        for way in ("import", "export"):
            if market[f"{way}_series"] and market[f"{way}_mw"] is None:
                yield market.problem(f"{way}_mw", f"needs a value, which {way}_series then lowers")
    for load in whole(tables["flexible_loads"]):
        if load["value_per_mwh"] is None and load["daily_mwh"] is None:
            yield load.problem("value_per_mwh", "needs value_per_mwh, daily_mwh or both, or it would never run")
        elif (load["daily_mwh"] or 0) > 24 * load["max_mw"] * (1 + 1e-12):
            cause = f"{load['daily_mwh']:g} is more than {load['max_mw']:g} MW can take in a day"
            yield load.problem("daily_mwh", cause)


def uncounted_imports(tables: Tables, settings: Settings) -> Iterator[str]:
    """Notes on the markets that the CO2 objective takes for clean."""
    for market in tables["markets"] if settings.solve.objective == "co2" else ():
        if market["import_mw"] and market["co2_t_per_mwh"] is None:
            yield (
                f"The market {market['market']} has no co2_t_per_mwh, so under solve.objective = co2 its power counts "
                "as clean, and is bought at any price before a unit burns fuel."
            )
