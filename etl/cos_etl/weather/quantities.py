"""The quantities that we take from weather, the names that products give them, and their units."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from cos_etl.errors import InputError, Problem

TEMPERATURE = "temperature_c"
SKIN_TEMPERATURE = "skin_temperature_c"
PRESSURE = "pressure_pa"
DISPLACEMENT = "displacement_m"
IRRADIANCE = "ghi_w_m2"

# In lower case and without punctuation, best first.
NAMES = {
    TEMPERATURE: "temperaturec t2m 2t temp2m temperature2m 2mtemperature airtemperature tempair tempc temperature t10m",
    SKIN_TEMPERATURE: "skintemperaturec ts skt tskin skintemperature surfaceskintemperature",
    PRESSURE: "pressurepa ps sp surfacepressure pressure",
    DISPLACEMENT: "displacementm disph",
    IRRADIANCE: "ghiwm2 swgdn swgdwn ssrd ghi allskysfcswdwn shortwaveradiation avgsdswrf msdwswrf "
    "surfacesolarradiationdownwards",
}
# ERA5's sums, in J/m² unless another unit is stated. They are over the hour that ends at their stamp, and so are
# ERA5's mean rates and Open-Meteo's irradiance.
HOURLY_SUMS = ("ssrd", "surfacesolarradiationdownwards")
HOUR_ENDING = (*HOURLY_SUMS, "avgsdswrf", "msdwswrf", "shortwaveradiation")
TITLES = {
    TEMPERATURE: "temperature",
    SKIN_TEMPERATURE: "skin temperature",
    PRESSURE: "pressure",
    DISPLACEMENT: "displacement height",
    IRRADIANCE: "irradiance",
}
# Anything beyond these is a fill value.
LIMITS = {
    TEMPERATURE: (-95, 90),
    SKIN_TEMPERATURE: (-105, 90),
    PRESSURE: (30_000, 115_000),
    DISPLACEMENT: (0, 100),
    IRRADIANCE: (-20, 1600),
}
WIND_LIMITS_MS = (0, 98)
SPEED_UNITS_MS = {"kmh": 1 / 3.6, "mph": 0.44704, "kn": 0.514444, "kt": 0.514444, "knots": 0.514444}
# How many of a unit, known by its beginning, make a W/m² for an hour.
IRRADIANCE_UNITS = {"jcm": 0.36, "j": 3600, "kj": 3.6, "mj": 0.0036, "kw": 0.001}
# Higher numbers are pressure levels, as in MERRA-2's U250 and U850, unless they end in `m`.
HIGHEST_BARE_HEIGHT_M = 200

PVGIS_GHI = "G(h)"

_WIND = re.compile(r"(u|v|ws|si|speed|windspeed|wind)([1-9]\d*)(m?)(?:ms)?")
# ECMWF's own names put the height first: `100u`, `100m_u_component_of_wind`.
_HEIGHT_FIRST = re.compile(r"^(\d+)m?(u|v|si)(?:componentofwind)?$")
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


@cache
def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", _BRACKETS.sub("", "ghi" if name == PVGIS_GHI else name).lower())


def unit_in(header: str) -> str:
    return "".join(_BRACKETS.findall(header))


def wind_at(height_m: int) -> str:
    return f"wind_{height_m}m_ms"


def wind_heights(quantities: Iterable[str]) -> list[int]:
    """In metres, highest first."""
    matches = (re.fullmatch(r"wind_(\d+)m_ms", name) for name in quantities)
    return sorted((int(match[1]) for match in matches if match), reverse=True)


def title(quantity: str) -> str:
    return TITLES.get(quantity) or f"wind at {wind_heights([quantity])[0]} m"


def recognise(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Each quantity that the variables give, with its one variable or its two wind components."""
    by_plain = {plain(name): name for name in names}
    found: dict[str, tuple[str, ...]] = {}
    for quantity, known in NAMES.items():
        if match := next((by_plain[name] for name in known.split() if name in by_plain), None):
            found[quantity] = (match,)
    winds: dict[int, dict[str, str]] = {}
    for name, original in by_plain.items():
        wind = _WIND.fullmatch(_HEIGHT_FIRST.sub(r"\2\1", name))
        if wind and (wind[3] or int(wind[2]) <= HIGHEST_BARE_HEIGHT_M):
            winds.setdefault(int(wind[2]), {})[wind[1] if wind[1] in ("u", "v") else "speed"] = original
    for height, parts in sorted(winds.items()):
        if "u" in parts and "v" in parts:
            found[wind_at(height)] = (parts["u"], parts["v"])
        elif "speed" in parts:
            found[wind_at(height)] = (parts["speed"],)
    return found


def is_hour_ending(variable: str, unit: str) -> bool:
    """Whether a value stands for the hour that ends at its stamp."""
    return plain(variable) in HOUR_ENDING or plain(unit).startswith("j")


def refuse_running_total(file: Path, variable: str, unit: str, hours: np.ndarray, values: np.ndarray) -> None:
    """ERA5-Land's irradiance rises by day and stays level at night, and falls only after midnight UTC."""
    if not is_hour_ending(variable, unit):
        return
    one_w_m2 = _per_w_m2(variable, unit)
    within_day = (np.diff(hours) == 1) & (hours[1:] % 24 != 1)
    steps, totals = np.diff(values, axis=0)[within_day] / one_w_m2, values[1:][within_day] / one_w_m2
    # One level hour can be a noon.
    is_level = (np.abs(steps) < 1) & (totals > 1)
    if (is_level[2:] & is_level[1:-1] & is_level[:-2]).any() and (steps > 1).any() and not (steps < -1).any():
        cause = f"{variable} adds up over each day, as in ERA5-Land; give it as each hour's own sum"
        raise InputError(Problem(cause, file))


def standardise(quantity: str, parts: Sequence[np.ndarray], variable: str, unit: str) -> np.ndarray:
    """The quantity in our unit, with NaN for fill values."""
    values = np.asarray(parts[0], dtype=np.float32)
    with np.errstate(over="ignore"):
        if len(parts) == 2:
            values = np.sqrt(np.square(values) + np.square(parts[1], dtype=np.float32))
        values = _convert(quantity, values, variable, unit)
    low, high = LIMITS.get(quantity, WIND_LIMITS_MS)
    values = np.where((values >= low) & (values <= high), values, np.float32("nan"))
    return np.maximum(values, 0) if quantity == IRRADIANCE else values


def _convert(quantity: str, values: np.ndarray, variable: str, unit: str) -> np.ndarray:
    # Kelvin and Celsius, and Pa, hPa and kPa, do not overlap on Earth, so the values tell which is meant.
    if quantity in (TEMPERATURE, SKIN_TEMPERATURE):
        if plain(unit) in ("f", "degf"):
            return (values - 32) / 1.8
        return np.where(values > 150, values - 273.15, values)
    if quantity == PRESSURE:
        return np.where(values < 200, values * 1000, np.where(values < 2000, values * 100, values))
    if quantity == IRRADIANCE:
        return values / _per_w_m2(variable, unit)
    return values * SPEED_UNITS_MS.get(plain(unit), 1)


def _per_w_m2(variable: str, unit: str) -> float:
    stated = plain(unit) or ("j" if plain(variable) in HOURLY_SUMS else "")
    return next((count for start, count in IRRADIANCE_UNITS.items() if stated.startswith(start)), 1)
