"""The step that draws the errors of generated forecasts."""

import hashlib

import numpy as np
import polars as pl

from cos_etl.case.case import Case
from cos_etl.step import Step, StepContext

# For a case with no forecast at all. RTS-GMLC's wind has a mean absolute error of 12% of capacity, as this does.
DEFAULT_ERROR_SHARES = {"wind": 0.15, "solar": 0.2}
ERRORS = pl.Schema(
    {"time": pl.Datetime("us"), "zone": pl.String(), "quantity": pl.String(), "error_share": pl.Float64()}
)


def draw_forecast_errors(context: StepContext) -> None:
    """Seeded errors for the wind, solar and load that have no forecast. No hour's depends on the case's end."""
    case, parts = context.case, [pl.DataFrame(schema=ERRORS)]
    forecast, wanted = case.settings.forecast, _to_generate(case)
    if wanted:
        time = context.database.sql("SELECT time FROM core.hours ORDER BY time").pl()["time"]
        for (zone, quantity), share in wanted.items():
            common, own = (_stream(case, name, len(time)) for name in (quantity, f"{quantity}/{zone}"))
            errors = share * (np.sqrt(forecast.correlation) * common + np.sqrt(1 - forecast.correlation) * own)
            rows = {"time": time, "zone": zone, "quantity": quantity, "error_share": errors.round(6)}
            parts.append(pl.DataFrame(rows, ERRORS))
        shares = {quantity: share for (_, quantity), share in wanted.items()}
        errors_text = ", ".join(f"{share:.0%} for {quantity}" for quantity, share in shares.items())
        context.note(f"The day-ahead forecast is generated, with errors of {errors_text}.")
    context.write("core.forecast_errors", pl.concat(parts))


def _to_generate(case: Case) -> dict[tuple[str, str], float]:
    forecast, zones, sites = case.settings.forecast, case.tables["zones"], case.tables["sites"]
    if forecast.mode == "perfect":
        return {}
    given = {*sites.drop_nulls("forecast_series").select("zone", "technology").rows()}
    given |= {(zone, "load") for zone in zones.drop_nulls("load_forecast_series")["zone"]}
    shares = {name: getattr(forecast, f"{name}_error_share") for name in ("wind", "solar", "load")}
    if not given and all(share is None for share in shares.values()):
        shares = DEFAULT_ERROR_SHARES
    present = {*sites.select("zone", "technology").rows(), *((zone, "load") for zone in zones["zone"])}
    return {pair: shares[pair[1]] for pair in sorted(present - given) if shares.get(pair[1])}


def _stream(case: Case, name: str, hours: int) -> np.ndarray:
    """Standard normal numbers, each correlated with the one before."""
    from scipy.signal import lfilter  # slow to load

    persistence = case.settings.forecast.persistence
    seed = int.from_bytes(hashlib.sha256(f"{case.settings.seed}/{name}".encode()).digest()[:4])
    shocks = np.random.RandomState(seed).standard_normal(hours)  # NumPy keeps this stream alike across versions
    shocks[1:] *= np.sqrt(1 - persistence**2)
    return lfilter([1], [1, -persistence], shocks)


FORECAST_STEP = Step(writes=("core.forecast_errors",), reads=("core.hours",), run=draw_forecast_errors)
