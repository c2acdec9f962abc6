"""Downloads what a case needs and does not have: its maps first, since they decide the box of its weather."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
from filelock import FileLock, Timeout

from cos_etl.case.case import Case
from cos_etl.errors import InputError, Problem
from cos_etl.fetch import era5
from cos_etl.fetch.download import MOST_GIVEN_UP, DownloadError, GaveUpError, Token, download
from cos_etl.fetch.maps import fetch_boundaries, fetch_population
from cos_etl.fetch.merra2 import GLOBE, Subset, find_granules, subsets
from cos_etl.geography.population import city_population
from cos_etl.schema.weather_settings import Weather
from cos_etl.weather import netcdf
from cos_etl.weather.archive import open_archive
from cos_etl.weather.clock import HOUR, Period, describe_days, to_hour, to_time
from cos_etl.weather.discovery import fixed_folder
from cos_etl.weather.layouts import OUTSIDE, Layout
from cos_etl.weather.places import case_places, weather_cities, weather_sites
from cos_etl.weather.quantities import is_hour_ending, recognise
from cos_etl.weather.source import Source, UnreadableError
from cos_etl.weather.supply import in_weather_years, open_reader, profile_period

CONNECTIONS = 4
MOST_FAILURES_NAMED = 10
MERRA2, ERA5 = "MERRA-2", "ERA5"
PRODUCTS = {"merra2": MERRA2, "era5": ERA5}
EXAMPLE_NAMES = {
    MERRA2: "MERRA2_400.tavg1_2d_slv_Nx.20150101.00000000.nc4",
    ERA5: "ERA5_20150101-20150131.00000000.zip",
}

Progress = Callable[[int, int], None]


def fetch_case(case: Case, note: Callable[[str], None] = print, progress: Progress = lambda done, total: None) -> None:
    """`progress` hears how many of how many weather files are there. What fails is raised once the rest is there."""
    settings, stated = case.settings, case.settings.weather.fetch.product
    fetch_boundaries(settings, note)
    fetch_population(settings, note)
    has_places = weather_sites(case).height or weather_cities(case).height
    if not has_places or (settings.weather.stations and not settings.weather.files):
        note("The case needs no MERRA-2 or ERA5.")
        return
    with TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        present = open_archive(Weather(files=settings.weather.files), scratch).sources
        held = {source.product for source in present if not source.table}
        product = PRODUCTS[stated] if stated else ERA5 if ERA5 in held and MERRA2 not in held else MERRA2
        lattice = era5.LATTICE if product == ERA5 else GLOBE.lattice
        places = case_places(case, city_population(case, scratch, lambda: lattice))
        is_brought = any(source.product != MERRA2 for source in present)
        if is_brought and not stated and _is_complete(case, places, scratch):
            note("The case's weather is complete, so none is downloaded.")
            return
        folder = _target_folder(settings.weather, product)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(folder / ".fetch.lock", timeout=0):
                job = _Job(case, places, present, folder, note, progress)
                job.refuse_blend(product)
                failures = job.era5() if product == ERA5 else job.merra2()
        except Timeout:
            raise InputError(Problem("another `cosf fetch` is downloading to it", folder)) from None
    if failures:
        more = len(failures) - MOST_FAILURES_NAMED
        lines = [*failures[:MOST_FAILURES_NAMED], *[f"and {more:,} more"] * (more > 0)]
        raise DownloadError("\n".join(["some of the weather could not be downloaded; run again to go on", *lines]))


def _target_folder(weather: Weather, product: str) -> Path:
    """The first of `files` under which the case would find a new download."""
    for pattern in weather.files:
        folder = fixed_folder(pattern)
        is_folder = folder == pattern and (pattern.is_dir() or not pattern.suffix)
        example = folder / EXAMPLE_NAMES[product]
        if is_folder or (folder != pattern and example.match(pattern.relative_to(folder).as_posix())):
            return folder
    raise InputError("`weather.files` must name a folder to download to, as in --set 'weather.files=[\"weather\"]'")


def _is_complete(case: Case, places: pl.DataFrame, scratch: Path) -> bool:
    with suppress(InputError):
        reader = open_reader(case, places, scratch, note=lambda text: None)
        return not any(map(reader.lacks_by_headers, _period(case).months()))
    return False


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, minute=0, second=0, microsecond=0)


def _period(case: Case) -> Period:
    """The case's hours, and the rest of its years where a quantity is fitted over a year."""
    time = case.settings.time
    return profile_period(case, time.end or max(_now(), time.start + HOUR))


def _described(days: Sequence[date]) -> str:
    return describe_days(np.array(days, dtype="datetime64[h]").astype(np.int64))


@dataclass(frozen=True)
class _Job:
    case: Case
    places: pl.DataFrame
    present: Sequence[Source]
    folder: Path
    note: Callable[[str], None]
    progress: Progress

    def refuse_blend(self, product: str) -> None:
        days = [to_hour(datetime(day.year, day.month, day.day)) for day in self._days()]
        for source in self.present:
            if days and not source.table and source.product != product and source.overlaps(days[0], days[-1] + 23):
                raise InputError(
                    f"the case's weather is {source.product}, and {product} would be blended with it; add the rest in "
                    f"the same product, or name only an empty folder in `weather.files`"
                )

    def merra2(self) -> list[str]:
        weather, days, files, failures = self.case.settings.weather, self._days(), [], []
        for subset in subsets(*self._coordinates(), set(self.places["use"]), weather.method):
            lacking = self._lacking(days, subset.variables)
            listed = find_granules(weather.fetch.catalog_url, subset.collection, lacking) if lacking else {}
            granules = [each for each in listed.values() if each.url]
            files += [(subset.url(each.url), self.folder / subset.file_name(each.name), subset) for each in granules]
            size = " × ".join(str(last - first + 1) for first, last in (subset.rows, subset.columns))
            what = f"{size} cells of {', '.join(subset.variables)}"
            self._announce(subset.collection, what, days, lacking, list(listed), len(granules))
            if unlinked := [day for day, each in listed.items() if not each.url]:
                cause = "but the catalogue gives no OPeNDAP address; try later, or download the whole granules yourself"
                failures.append(f"{subset.collection} is published for {_described(unlinked)}, {cause}")
        return failures + _download_all(files, self.progress)

    def era5(self) -> list[str]:
        box = era5.box_around(*self._coordinates(), set(self.places["use"]), self.case.settings.weather.method)
        # The last hour's irradiance is stamped at its end.
        days = self._days(later=HOUR * (era5.IRRADIANCE in box.variables))
        lacking = self._lacking(days, box.variables)
        store = era5.Store() if lacking else None
        published = store.published(lacking) if store else []
        what = "{2:g} to {0:g}°N, {1:g} to {3:g}°E".format(*box.area) + f" of {', '.join(box.variables)}"
        self._announce(ERA5, what, days, lacking, published, len(published))
        return store.fetch(box, published, self.folder, self.progress) if store else []

    def _announce(
        self, name: str, what: str, days: list[date], lacking: list[date], published: list[date], count: int
    ) -> None:
        self.note(
            f"{name}, {what}: {len(days) - len(lacking)} of {len(days)} days are there, "
            f"and {count} are to be downloaded to {self.folder}."
        )
        if unpublished := sorted(set(lacking) - set(published)):
            self.note(f"{name} is not published for {_described(unpublished)}.")

    def _coordinates(self) -> tuple[np.ndarray, np.ndarray]:
        return self.places["lat"].to_numpy(), self.places["lon"].to_numpy()

    def _days(self, later: timedelta = timedelta()) -> list[date]:
        """In UTC, and up to today."""
        period = in_weather_years(self.case, _period(self.case), timedelta(0))
        first, last = period.start.date(), min(period.end + later - timedelta(minutes=1), _now()).date()
        return [first + timedelta(days=count) for count in range((last - first).days + 1)]

    def _lacking(self, days: list[date], variables: Iterable[str]) -> list[date]:
        """The days for which the files do not have every variable, at every place and for the whole day."""

        @cache
        def reaches_all(layout: Layout) -> bool:
            return bool((layout.locate(*self._coordinates()) != OUTSIDE).all())

        sources = [source for source in self.present if not source.table and reaches_all(source.layout)]
        by_quantity = (
            {day for source in sources if quantity in source.spans for day in _whole_days(source, quantity)}
            for quantity in recognise(variables)
        )
        held = set.intersection(*by_quantity)
        return [day for day in days if day not in held]


def _whole_days(source: Source, quantity: str) -> list[date]:
    """By the file's own stamps."""
    first, last = (hour + is_hour_ending(source.variables[quantity][0], "") for hour in source.spans[quantity])
    days, counts = np.unique([hour // 24 for hour in set(source.hours) if first <= hour <= last], return_counts=True)
    return [to_time(int(day) * 24).date() for day in days[counts == 24]]


def _download_all(files: Sequence[tuple[str, Path, Subset]], progress: Progress) -> list[str]:
    if not files:
        return []
    token, errors = Token.from_environment(), list[DownloadError]()
    pool = ThreadPoolExecutor(CONNECTIONS)
    try:
        futures = [pool.submit(download, url, path, partial(_holds, subset), token) for url, path, subset in files]
        progress(0, len(files))
        for done, future in enumerate(as_completed(futures), start=1):
            try:
                future.result()
            except DownloadError as error:
                errors.append(error)
            if sum(isinstance(error, GaveUpError) for error in errors) >= MOST_GIVEN_UP:
                break
            progress(done, len(files))
    finally:
        pool.shutdown(cancel_futures=True)
    return sorted(map(str, errors))


def _holds(subset: Subset, path: Path) -> bool:
    try:
        source = netcdf.describe(path)
    except (UnreadableError, InputError):
        return False
    return source is not None and recognise(subset.variables).keys() <= source.variables.keys()
