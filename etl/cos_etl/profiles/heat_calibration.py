"""Fits a city's heat model to its measured load."""

from dataclasses import asdict, dataclass, replace

import numpy as np
import polars as pl
from scipy.optimize import least_squares

from cos_etl.errors import InputError
from cos_etl.profiles.heat_response import chill_k
from cos_etl.tables.daily_shape import daily_factors

FEWEST_HOURS = 7 * 24
# A load that levels off in the cold must explain this share of the squared error, or it is taken to keep rising.
_LEVELLING_GAIN = 0.02
# The threshold of a load that keeps rising lies this far below the coldest hour that the fit saw.
_COLDER_K = 10


@dataclass(frozen=True)
class HeatModel:
    """Its fields are columns of `cities`."""

    heat_capacity_mw: float
    full_load_temperature_c: float
    indoor_temperature_c: float = 18.0
    base_heat_mw: float = 0.0
    thermal_lag_h: float = 0.0
    lagged_share: float = 1.0
    indoor_spread_k: float = 0.0
    daily_shape: str = ""

    def load_mw(self, hours: pl.DataFrame) -> np.ndarray:
        """`hours` has `time` and `temperature_c`, with no gap."""
        full_load_k = self.indoor_temperature_c - self.full_load_temperature_c
        share = (chill_k(hours["temperature_c"], asdict(self)) / full_load_k).clip(max=1)
        factors = daily_factors(self.daily_shape)[hours["time"].dt.hour().to_numpy()]
        return (self.base_heat_mw + (self.heat_capacity_mw - self.base_heat_mw) * share) * factors


@dataclass(frozen=True)
class HeatScore:
    hours: int
    energy_error: float
    hourly_error: float  # the hours' errors, whatever their sign, over the energy
    correlation: float  # NaN where either is constant


def score(predicted_mw: np.ndarray, measured_mw: np.ndarray) -> HeatScore:
    """Over the hours whose measurement is not NaN."""
    predicted_mw, measured_mw = (values[np.isfinite(measured_mw)] for values in (predicted_mw, measured_mw))
    errors = (predicted_mw - measured_mw) / measured_mw.sum()
    varies = np.ptp(predicted_mw) > 0 and np.ptp(measured_mw) > 0
    correlation = np.corrcoef(predicted_mw, measured_mw)[0, 1] if varies else np.nan
    return HeatScore(len(errors), errors.sum(), np.abs(errors).sum(), correlation)


def fit_heat(hours: pl.DataFrame, measured_mw: np.ndarray) -> HeatModel:
    """`measured_mw` is NaN in the hours that the fit must not see."""
    seen = np.isfinite(measured_mw)
    load_mw, hour = measured_mw[seen], hours["time"].dt.hour().to_numpy()[seen]
    if len(load_mw) < FEWEST_HOURS or not load_mw.any():
        raise InputError(f"a fit needs {FEWEST_HOURS} measured hours with some load, and has {len(load_mw)}")
    air_c, mean_mw = hours["temperature_c"].to_numpy()[seen], load_mw.mean()
    colder_c = float(np.clip(air_c.min() - _COLDER_K, -60, -1))

    def model_at(values: np.ndarray) -> HeatModel:
        """The base and the slope per K are over the mean load. With no threshold, the load keeps rising."""
        base, slope, indoor_c, lag_h, lagged_share, spread_k, threshold_c = [*values, colder_c][:7]
        threshold_c = min(threshold_c, indoor_c - 1)
        capacity_mw = mean_mw * (base + slope * (indoor_c - threshold_c))
        return HeatModel(capacity_mw, threshold_c, indoor_c, mean_mw * base, lag_h, lagged_share, spread_k)

    def factors_for(flat_mw: np.ndarray) -> np.ndarray:
        squares = np.bincount(hour, flat_mw**2, 24)
        factors = np.divide(np.bincount(hour, flat_mw * load_mw, 24), squares, out=np.ones(24), where=squares > 0)
        return factors / factors.mean()

    def errors(values: np.ndarray) -> np.ndarray:
        flat_mw = model_at(values).load_mw(hours)[seen]
        return (flat_mw * factors_for(flat_mw)[hour] - load_mw) / mean_mw

    lowest, highest = [0, 0, 0, 0.1, 0, 0, colder_c], [np.inf, np.inf, 30, 240, 1, 10, 30]
    start = [0.3, 0.1, np.clip(np.quantile(air_c, 0.8), 5, 20), 24, 0.7, 1]
    rising = least_squares(errors, start, bounds=(lowest[:-1], highest[:-1]), x_scale="jac")
    start = [*rising.x, np.clip(np.quantile(air_c, 0.1), colder_c, 29)]
    levelling = least_squares(errors, start, bounds=(lowest, highest), x_scale="jac")
    model = model_at((levelling if levelling.cost < (1 - _LEVELLING_GAIN) * rising.cost else rising).x)
    shape = " ".join(f"{factor:.3f}" for factor in factors_for(model.load_mw(hours)[seen]))
    return _rounded(replace(model, daily_shape=shape))


def _rounded(model: HeatModel) -> HeatModel:
    """So that what is printed is what was scored."""
    return HeatModel(
        float(f"{model.heat_capacity_mw:.4g}"),
        round(model.full_load_temperature_c, 2),
        round(model.indoor_temperature_c, 2),
        float(f"{round(model.base_heat_mw, 6):.4g}"),
        round(model.thermal_lag_h, 1),
        round(model.lagged_share, 3),
        round(model.indoor_spread_k, 2),
        model.daily_shape,
    )
