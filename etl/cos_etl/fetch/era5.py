"""Asks the Climate Data Store for ERA5, a month at a time, through ECMWF's own client."""

import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import requests
from ecmwf.datastores import Client, Remote, config
from ecmwf.datastores.processing import LinkError, ProcessingFailedError, error_json_to_message

from cos_etl.cache import digest
from cos_etl.errors import InputError
from cos_etl.fetch import download as http
from cos_etl.fetch.download import DownloadError, GaveUpError
from cos_etl.schema.weather_settings import Method, Weather
from cos_etl.weather.archive import open_archive
from cos_etl.weather.layouts import Lattice, wrap
from cos_etl.weather.quantities import recognise

DATASET = "reanalysis-era5-single-levels"
STORE_URL = "https://cds.climate.copernicus.eu/api"
KEY_VARIABLE = "ECMWF_DATASTORES_KEY"
STEP_DEG = 0.25
LATTICE = Lattice(0, 0, STEP_DEG, STEP_DEG)
IRRADIANCE = "surface_solar_radiation_downwards"
# The store limits each user's queue.
QUEUED_JOBS = 4
LONGEST_POLL_S = 30


@dataclass(frozen=True)
class Box:
    variables: tuple[str, ...]
    area: tuple[float, float, float, float]  # north, west, south, east

    def request(self, days: Sequence[date]) -> dict[str, object]:
        """For days of one month."""
        return {
            "product_type": ["reanalysis"],
            "variable": list(self.variables),
            "year": [f"{days[0]:%Y}"],
            "month": [f"{days[0]:%m}"],
            "day": [f"{day:%d}" for day in days],
            "time": [f"{hour:02}:00" for hour in range(24)],
            "area": list(self.area),
            "data_format": "netcdf",
            "download_format": "zip",
        }

    def file_name(self, days: Sequence[date]) -> str:
        return f"ERA5_{days[0]:%Y%m%d}-{days[-1]:%Y%m%d}.{digest(self.request(days))[:8]}.zip"


def box_around(lat: np.ndarray, lon: np.ndarray, uses: Collection[str], method: Method) -> Box:
    low_wind, high_wind = ([f"{height}m_{part}_component_of_wind" for part in "uv"] for height in (10, 100))
    air, skin = "2m_temperature", "skin_temperature"
    by_use = {"wind": [*low_wind, *high_wind, air, "surface_pressure"], "solar": [*low_wind, air, IRRADIANCE]}
    by_use["heat"] = [air]
    if method == "paper":
        by_use = {"wind": [*low_wind, *high_wind], "solar": [skin, IRRADIANCE], "heat": [skin]}
    places = np.column_stack([lat, wrap(lon)]) / STEP_DEG
    south, west = (np.floor(places.min(axis=0)) * STEP_DEG).tolist()
    north, east = ((np.floor(places.max(axis=0)) + 1) * STEP_DEG).tolist()
    area = (min(north, 90), west, south, min(east, 180))
    return Box(tuple(sorted({name for use in uses for name in by_use[use]})), area)


class Store:
    """Its address comes from the user's own settings for the client, so a case cannot send the key elsewhere."""

    def __init__(self) -> None:
        self._key = _setting("key")
        if not http.is_one_word(self._key):
            raise InputError(f"set {KEY_VARIABLE} to the key in your profile at {STORE_URL.removesuffix('/api')}")
        with warnings.catch_warnings(action="ignore"):  # a server that is down is reported by the first request
            self._client = Client(
                _setting("url").rstrip("/") or STORE_URL,
                self._key,
                sleep_max=LONGEST_POLL_S,
                retry_after=http.PAUSES_S[2],
                maximum_tries=len(http.PAUSES_S) + 1,
            )

    def published(self, days: Sequence[date]) -> list[date]:
        """The catalogue's last day is still being added to."""
        with self._explained():
            end = self._client.get_collection(DATASET).end_datetime
        return [day for day in days if end is None or day < end.date()]

    def fetch(self, box: Box, days: Sequence[date], folder: Path, progress: Callable[[int, int], None]) -> list[str]:
        """Gives what went wrong for each month that failed."""
        months = [list(own) for _, own in groupby(days, key=lambda day: (day.year, day.month))]
        queue, failures, given_up = deque[Remote | DownloadError](), [], 0
        for done, month in enumerate(months):
            progress(done, len(months))
            queue.extend(self._submit(box.request(each)) for each in months[done + len(queue) : done + QUEUED_JOBS])
            try:
                if isinstance(job := queue.popleft(), DownloadError):
                    raise job
                with self._explained():
                    url = job.get_results().location
                http.download(url, folder / box.file_name(month), lambda path: _holds(box, path))
            except DownloadError as error:
                failures.append(f"ERA5 for {month[0]:%Y-%m}: {error}")
                given_up += isinstance(error, GaveUpError)
            if given_up >= http.MOST_GIVEN_UP:
                break
            progress(done + 1, len(months))
        return failures

    def _submit(self, request: dict[str, object]) -> Remote | DownloadError:
        """A failure waits for its month's turn, so that the months around it are still fetched."""
        try:
            with self._explained():
                return self._client.submit(DATASET, request)
        except DownloadError as error:
            return error

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except requests.HTTPError as error:
            status, words = error.response.status_code, ""
            with suppress(ValueError, TypeError):
                words = self._printable(error_json_to_message(error.response.json()))
            if status in (401, 403):
                advice = f"check {KEY_VARIABLE}, and accept ERA5's licence on the dataset's page"
                raise InputError(f"The Climate Data Store refused access ({words or status}); {advice}") from None
            kind = GaveUpError if status in http.PASSING_STATUSES else DownloadError
            raise kind(f"The Climate Data Store answered with status {status}. {words}".strip()) from None
        except ProcessingFailedError as error:
            raise DownloadError(f"The Climate Data Store could not make it. {self._printable(str(error))}") from None
        except (requests.RequestException, LinkError, KeyError) as error:
            cause = type(error).__name__
            raise GaveUpError(f"The Climate Data Store gave no usable answer ({cause}); run again to go on") from None

    def _printable(self, text: str) -> str:
        return "".join(filter(str.isprintable, " ".join(text.replace(self._key, "...").split())))[:600]


def _setting(name: str) -> str:
    with suppress(KeyError, OSError, ValueError):
        return config.get_config(name).strip()
    return ""


def _holds(box: Box, path: Path) -> bool:
    with TemporaryDirectory() as scratch, suppress(InputError):
        sources = open_archive(Weather(files=(path,)), Path(scratch)).sources
        return recognise(box.variables).keys() <= {quantity for source in sources for quantity in source.variables}
    return False
