"""Wind at the hub (eq. 1–2 of Liao et al.), and its power."""

from collections.abc import Sequence

import numpy as np

from cos_etl.profiles.site_hours import SiteHours
from cos_etl.profiles.turbines import STANDARD_DENSITY_KG_M3, Curve
from cos_etl.schema.weather_settings import Weather
from cos_etl.weather.quantities import DISPLACEMENT, PRESSURE, TEMPERATURE, wind_at, wind_heights

EXPONENT_LIMITS = (-0.2, 0.7)
NEUTRAL_EXPONENT = 1 / 7
CALM_MS = 0.01
# MERRA-2 gives wind up to this height above the displacement height, and higher wind above the ground.
HIGHEST_DISPLACED_M = 10
DEFAULT_LOSS_SHARE = 0.1
DRY_AIR_J_PER_KG_K = 287.05
GRAVITY_M_S2 = 9.80665


def hub_speed_ms(hours: SiteHours) -> np.ndarray:
    """Eq. 1. The reference is the highest wind that the weather has."""
    heights = wind_heights(hours.fields)
    # A canopy this tall would leave too little room between the heights to tell a shear from.
    displacement = hours.weather(DISPLACEMENT, 0).clip(0, 30)
    speeds = [hours.weather(wind_at(height)) for height in heights]
    log_heights = [np.log(h if h <= HIGHEST_DISPLACED_M else (h - displacement).clip(1)) for h in heights]
    reference_ms, log_reference = speeds[-1], log_heights[-1]
    for speed, log_height in zip(speeds[-2::-1], log_heights[-2::-1], strict=True):
        is_missing = np.isnan(speed)
        reference_ms = np.where(is_missing, reference_ms, speed)
        log_reference = np.where(is_missing, log_reference, log_height)
    exponent = shear_exponent(reference_ms, speeds[1:], [each - log_reference for each in log_heights[1:]])
    rise = np.log((hours.site("hub_height_m") - displacement).clip(1)) - log_reference
    return reference_ms * np.exp(exponent * rise) * hours.site("wind_speed_factor")


def shear_exponent(reference_ms: np.ndarray, speeds: Sequence[np.ndarray], rises: Sequence[np.ndarray]) -> np.ndarray:
    """Eq. 2, with `rises` for ln(h_i / h_R). It is bounded, because a calm at one height would make it infinite."""
    products, squares = np.zeros_like(reference_ms), np.zeros_like(reference_ms)
    for speed, rise in zip(speeds, rises, strict=True):
        is_known = ~np.isnan(speed)
        np.add(products, np.log(speed.clip(CALM_MS) / reference_ms.clip(CALM_MS)) * rise, out=products, where=is_known)
        np.add(squares, rise * rise, out=squares, where=is_known)
    exponent = np.divide(products, squares, out=np.full_like(products, NEUTRAL_EXPONENT), where=squares > 0)
    return exponent.clip(*EXPONENT_LIMITS)


def density_ratio(hours: SiteHours) -> np.ndarray:
    """Dry air at the hub, over the standard that power curves are stated for."""
    energy_j_per_kg = DRY_AIR_J_PER_KG_K * (hours.weather(TEMPERATURE) + 273.15)
    pressure_pa = hours.weather(PRESSURE) * np.exp(-GRAVITY_M_S2 * hours.site("hub_height_m") / energy_j_per_kg)
    ratio = pressure_pa / energy_j_per_kg / STANDARD_DENSITY_KG_M3
    return np.where(np.isnan(ratio), 1, ratio)


def capacity_factor(hours: SiteHours, curve: Curve, settings: Weather) -> np.ndarray:
    speed_ms = hub_speed_ms(hours)
    if settings.method == "paper":
        return curve(speed_ms) * (1 - hours.site("loss_share", 0))
    if settings.air_density and {PRESSURE, TEMPERATURE} <= hours.fields.keys():
        # The speed at which standard air carries the same power, as in IEC 61400-12-1.
        speed_ms *= np.cbrt(density_ratio(hours))
    return curve(speed_ms, settings.smoothing_share) * (1 - hours.site("loss_share", DEFAULT_LOSS_SHARE))
