"""PV power by pvlib, or by eq. 3–5 of Liao et al."""

from datetime import timedelta
from functools import lru_cache

import numpy as np
import pandas as pd
from pvlib import iam, inverter, irradiance, pvsystem, solarposition, temperature, tracking
from pvlib.tools import cosd, sind

from cos_etl.profiles.site_hours import SiteHours
from cos_etl.weather.quantities import IRRADIANCE, TEMPERATURE, wind_at

DEFAULT_LOSS_SHARE = 0.14
POWER_PER_K = -0.004
PAPER_POWER_PER_K = -0.005691
INVERTER_EFFICIENCY = 0.96
ALBEDO = 0.2
MOUNTING = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
TRACKER = {"max_angle": 60, "backtrack": True, "gcr": 0.35}
# For weather without them.
MILD_AIR_C, LIGHT_WIND_MS = 20, 2
# A sun this low at the middle of an hour is down for all of it.
NIGHT_ZENITH_DEG = 98.5
GLASS_ANGLES_DEG = np.linspace(0, 90, 901)
THROUGH_GLASS = iam.physical(GLASS_ANGLES_DEG)


def tilt_deg(hours: SiteHours) -> np.ndarray:
    """The site's, or close to the one that yields most over a year at its latitude."""
    lat = np.abs(hours.site("lat"))
    return hours.site("tilt_deg", np.minimum(0.87 * lat, (0.7 * lat).clip(35)))


def paper_capacity_factor(hours: SiteHours, utc_offset: timedelta) -> np.ndarray:
    """Eq. 3–5 as printed, and mirrored south of the equator."""
    day, lat = pd.DatetimeIndex(hours.times - np.timedelta64(utc_offset)).day_of_year.to_numpy(), hours.site("lat")
    declination = 23.45 * np.cos(2 * np.pi / 365 * (day + 10)) * np.where(lat < 0, -1, 1)
    incident = hours.weather(IRRADIANCE) * np.sin(np.radians(tilt_deg(hours) + np.abs(lat) - declination))
    power = incident / 1000 * (1 + PAPER_POWER_PER_K * (hours.weather(TEMPERATURE, 25) - 25))
    return (power * hours.site("dc_ac_ratio") * (1 - hours.site("loss_share", 0))).clip(0, 1)


def capacity_factor(hours: SiteHours, utc_offset: timedelta) -> np.ndarray:
    """For sites that all track the sun, or all do not."""
    ghi = hours.weather(IRRADIANCE, 0)
    factors, lit = np.zeros_like(ghi), np.flatnonzero((ghi > 0).any(axis=0))
    if not lit.size:
        return factors
    sun = _sun_by_hour(hours.times[0] - np.timedelta64(utc_offset), len(hours.times))
    declination, greenwich_deg, day = (each.take(lit) for each in sun)
    east, north, up = sun_direction(declination, greenwich_deg, hours.site("lat"), hours.site("lon"))
    zenith = np.degrees(np.arccos(up.clip(-1, 1)))
    tilt, facing = tilt_deg(hours), hours.site("azimuth_deg", np.where(hours.site("lat") < 0, 0, 180))
    if hours.sites["tracking"][0] == "single_axis":
        tilt, facing = _tracked(zenith, np.degrees(np.arctan2(east, north)), facing)

    ghi = np.where(zenith < NIGHT_ZENITH_DEG, ghi.take(lit, 1), 0)
    parts = irradiance.erbs(ghi, zenith, day)
    projection = (cosd(tilt) * up + sind(tilt) * (sind(facing) * east + cosd(facing) * north)).clip(0, 1)
    ratio, above_air = projection / up.clip(cosd(89)), irradiance.get_extra_radiation(day)
    sky = irradiance.haydavies(tilt, facing, parts["dhi"], parts["dni"], above_air, projection_ratio=ratio)
    diffuse = sky + irradiance.get_ground_diffuse(tilt, ghi, ALBEDO)
    direct = parts["dni"] * projection

    through_glass = np.interp(np.degrees(np.arccos(projection)), GLASS_ANGLES_DEG, THROUGH_GLASS)
    air_c, wind_ms = hours.weather(TEMPERATURE, MILD_AIR_C), hours.weather(wind_at(10), LIGHT_WIND_MS)
    cell_c = temperature.sapm_cell(direct + diffuse, air_c.take(lit, 1), wind_ms.take(lit, 1), **MOUNTING)
    dc = pvsystem.pvwatts_dc(direct * through_glass + diffuse, cell_c, hours.site("dc_ac_ratio"), POWER_PER_K)
    net = dc * (1 - hours.site("loss_share", DEFAULT_LOSS_SHARE))
    factors[:, lit] = inverter.pvwatts(net, 1 / INVERTER_EFFICIENCY, INVERTER_EFFICIENCY)
    return factors


def sun_direction(
    declination: np.ndarray, greenwich_deg: np.ndarray, lat: np.ndarray, lon: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """East, north and up. The hour angle is a sum, so its sine and cosine take none for each site and hour."""
    polar, equatorial = np.sin(declination), np.cos(declination)
    along, across = equatorial * cosd(greenwich_deg), equatorial * sind(greenwich_deg)
    meridian, east = along * cosd(lon) - across * sind(lon), -across * cosd(lon) - along * sind(lon)
    return east, cosd(lat) * polar - sind(lat) * meridian, sind(lat) * polar + cosd(lat) * meridian


def _tracked(zenith: np.ndarray, azimuth: np.ndarray, axis_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tilt and azimuth of panels that turn about a level axis. They lie flat at night."""
    axes = np.broadcast_to(axis_deg, zenith.shape).ravel()
    turned = tracking.singleaxis(zenith.ravel(), azimuth.ravel(), axis_azimuth=axes, **TRACKER)
    tilt, facing = (np.nan_to_num(turned[name]).reshape(zenith.shape) for name in ("surface_tilt", "surface_azimuth"))
    return tilt, facing


@lru_cache(maxsize=8)
def _sun_by_hour(first: np.datetime64, hours: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The declination in radians, the hour angle at Greenwich in degrees, and the day of the year, at mid-hour."""
    middles = pd.date_range(first + np.timedelta64(30, "m"), periods=hours, freq="h", tz="UTC")
    # Seen from the north pole the sun's height is its declination, so one exact position an hour serves every site.
    pole = solarposition.get_solarposition(middles, 90, 0)
    mean_angle_deg = 15 * (middles.hour + middles.minute / 60 - 12).to_numpy()
    greenwich_deg = mean_angle_deg + pole["equation_of_time"].to_numpy() / 4
    return np.radians(pole["elevation"].to_numpy()), greenwich_deg, middles.day_of_year.to_numpy()
