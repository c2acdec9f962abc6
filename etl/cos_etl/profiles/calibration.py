"""Fits one parameter of a site so that its energy equals a measured or published one."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
from scipy.optimize import brentq

from cos_etl.errors import InputError, Problem
from cos_etl.profiles.single_site import SiteProfile
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.clock import Clock
from cos_etl.tables.names import choose_from
from cos_etl.tables.series import open_series

# The column of `sites` that is fitted, and its values from the least energy to the most.
FITTED = {"wind": ("wind_speed_factor", np.arange(0.2, 3.01, 0.2)), "solar": ("loss_share", np.array([1.0, 0.0]))}
HIGHEST_MEASURED_SHARE = 1.5


@dataclass(frozen=True)
class Score:
    hours: int
    energy_error: float
    # Of the hourly values; NaN where either is constant.
    correlation: float


@dataclass(frozen=True)
class Calibration:
    column: str
    value: float
    # Before and after, for `fitted`: the hours that the fit saw, and for `test`: those that it did not.
    scores: dict[str, tuple[Score, Score]]


def fit_to_measurements(profile: SiteProfile, measured: np.ndarray, test_from: datetime | None = None) -> Calibration:
    """`measured` is a capacity factor for each of the profile's hours, with NaN in gaps."""
    is_test = (profile.weather["time"] >= (test_from or datetime.max)).to_numpy()
    roles = {"fitted": ~is_test & np.isfinite(measured), "test": is_test & np.isfinite(measured)}
    if not measured[roles["fitted"]].sum() > 0:
        raise InputError("no output was measured in the weather's hours" + " before the test begins" * bool(test_from))
    if test_from and not measured[roles["test"]].sum() > 0:
        raise InputError(f"no output was measured in the weather's hours from {test_from:%Y-%m-%d}, so none can test")
    if np.nanmax(measured) > HIGHEST_MEASURED_SHARE:
        raise InputError(f"the measured output reaches {np.nanmax(measured):.3g} times the capacity; is it in kW?")
    column, value = _fit(profile, roles["fitted"], measured[roles["fitted"]].mean())
    before, after = profile.capacity_factor(), profile.changed(**{column: value}).capacity_factor()
    scores = {
        role: (_score(before[hours], measured[hours]), _score(after[hours], measured[hours]))
        for role, hours in roles.items()
        if hours.any()
    }
    return Calibration(column, value, scores)


def fit_to_energy(profile: SiteProfile, full_load_hours: float, year: int | None = None) -> Calibration:
    """`full_load_hours` is the energy over the capacity, in `year` or else in all of the weather's hours."""
    is_counted = np.ones(profile.weather.height, dtype=bool)
    if year is not None:
        is_counted = (profile.weather["time"].dt.year() == year).to_numpy()
        if is_counted.sum() < 364 * 24:
            raise InputError(f"the weather has only {is_counted.sum():,} hours of {year}, so it cannot give its energy")
    mean = full_load_hours / is_counted.sum()
    return fit_to_measurements(profile, np.where(is_counted, mean, np.nan))


def read_measured(source: SeriesSource, times: pl.Series) -> np.ndarray:
    """The file's one series in MW, at these UTC hours. Its times are in UTC unless it or the source says otherwise."""
    file = open_series(source, Clock(UTC, timedelta(0)), times[0].year)
    if len(file.columns) != 1:
        raise InputError(Problem(f"name the column of measured output{choose_from('', file.columns)}", file.file))
    problems: list[Problem] = []
    _, values = file.hourly(list(file.columns), times, problems, ["power"])
    if problems:
        raise InputError(problems)
    return values.to_numpy()


def _fit(profile: SiteProfile, hours: np.ndarray, mean: float) -> tuple[str, float]:
    column, values = FITTED[profile.site["technology"].item()]

    def excess(value: float) -> float:
        return profile.changed(**{column: float(value)}).capacity_factor()[hours].mean() - mean

    # Wind energy falls again once storms stop the turbines, so take the first value that is enough.
    excesses = np.array([excess(value) for value in values])
    enough = int(np.argmax(excesses >= 0))
    if not enough:
        raise InputError(
            f"no {column} gives a mean capacity factor of {mean:.3f}: this site reaches {excesses.min() + mean:.3f} "
            f"to {excesses.max() + mean:.3f}; check the capacity and the unit"
        )
    return column, round(brentq(excess, values[enough - 1], values[enough], xtol=1e-6), 4)


def _score(converted: np.ndarray, measured: np.ndarray) -> Score:
    varies = np.ptp(converted) > 0 and np.ptp(measured) > 0
    correlation = np.corrcoef(converted, measured)[0, 1] if varies else np.nan
    return Score(len(measured), float(converted.sum() / measured.sum() - 1), float(correlation))
