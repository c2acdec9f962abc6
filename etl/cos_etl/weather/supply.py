"""Opens a case's weather, from its files or generated, and makes sure that it reaches every place."""

from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import polars as pl
from filelock import FileLock

from cos_etl.case.case import Case
from cos_etl.errors import InputError, Problem
from cos_etl.schema.weather_settings import Weather
from cos_etl.tables.names import quoted
from cos_etl.weather import quantities as q
from cos_etl.weather.archive import Archive, open_archive
from cos_etl.weather.cells import explain_unserved, select_cells
from cos_etl.weather.climate import LATTICE
from cos_etl.weather.clock import ENDLESS, HOUR, Clock, Period, shift_years, to_hour
from cos_etl.weather.generate import generate
from cos_etl.weather.layouts import Grid, Lattice
from cos_etl.weather.places import place_problem
from cos_etl.weather.reader import Reader

# The cells whose people go to their nearest station together.
STATION_LATTICE = Lattice(0.125, 0.125, 0.25, 0.25)
LARGEST_UNSERVED_SHARE = 0.02
NO_WEATHER = "needs weather: set `weather.files`, or `weather.generate = true` for a stand-in, or give it a series"


def is_generated(settings: Weather) -> bool:
    return settings.generate and not settings.files and not settings.stations


def case_clock(case: Case) -> Clock:
    year = case.settings.weather.year
    return Clock(case.utc_offset, 0 if year is None else year - case.settings.time.start.year)


def has_fits(case: Case) -> bool:
    has_targets = any(case.tables[name].height for name in ("monthly_yields", "energy_targets"))
    return has_targets or case.tables["cities"]["heat_energy_mwh"].count() > 0


def profile_period(case: Case, end: datetime) -> Period:
    """The case's hours; its whole calendar years where a quantity is fitted over a year."""
    start = case.settings.time.start
    return Period(datetime(start.year, 1, 1), year_end(end - HOUR)) if has_fits(case) else Period(start, end)


def year_end(time: datetime) -> datetime:
    return datetime(time.year + 1, 1, 1)


def in_weather_years(case: Case, period: Period, margin: timedelta) -> Period:
    """The period in UTC, in the years that its weather comes from."""
    first, last = shift_years(period.times[[0, -1]], case_clock(case).shift_years).tolist()
    return Period(first - case.utc_offset - margin, last + HOUR - case.utc_offset + margin)


def case_archive(case: Case, folder: Path) -> Archive:
    """The files with hours in the case's years."""
    settings, time = case.settings.weather, case.settings.time
    archive = open_archive(settings, folder).with_lone_years_repeated()
    if not archive.sources:
        patterns = ", ".join(map(str, settings.files))
        cause = f"no weather was found in {patterns}, as NetCDF or tables; `cosf fetch` downloads MERRA-2 or ERA5"
        raise InputError([Problem(cause), *archive.unreadable, *archive.unused])
    years = Period(datetime(time.start.year, 1, 1), year_end((time.end or time.start + HOUR) - HOUR))
    utc = in_weather_years(case, years, timedelta(days=1))
    relevant = archive.within(to_hour(utc.start), to_hour(utc.end) if time.end else ENDLESS)
    return relevant if relevant.sources else archive


def temperature_lattice(case: Case, folder: Path) -> Lattice:
    """The cells among which a city's people are shared out."""
    settings = case.settings.weather
    if is_generated(settings):
        return LATTICE
    sources = case_archive(case, folder).sources if settings.files or settings.stations else ()
    layouts = [source.layout for source in sources if {q.TEMPERATURE, q.SKIN_TEMPERATURE} & source.variables.keys()]
    return layouts[-1].lattice if layouts and isinstance(layouts[-1], Grid) else STATION_LATTICE


def open_reader(case: Case, places: pl.DataFrame, folder: Path, note: Callable[[str], None]) -> Reader:
    settings = case.settings.weather
    if not (settings.generate or settings.files or settings.stations):
        raise InputError(place_problem(place, NO_WEATHER) for place in _one_per_name(places).iter_rows(named=True))
    archive = _generated_archive(case, places, folder) if is_generated(settings) else case_archive(case, folder)
    cells = select_cells(archive.sources, places, settings.method)
    problems = []
    flagged = places.with_columns(is_unserved=~cells.is_served)
    share = (pl.col("weight") * pl.col("is_unserved")).sum() / pl.col("weight").sum()
    unserved = flagged.with_columns(share=share.over("use", "name")).filter("is_unserved")
    for place in _one_per_name(unserved).iter_rows(named=True):
        if place["share"] > LARGEST_UNSERVED_SHARE:
            problems.append(
                place_problem(place, explain_unserved(archive.sources, place["lat"], place["lon"], place["use"]))
            )
        else:
            note(
                f"{place['share']:.1%} of the people of {quoted(place['name'])} are outside the weather, and left out."
            )
    if problems:
        raise InputError([*problems, *archive.unreadable])
    for text in dict.fromkeys([*cells.notes, *(text for source in archive.sources for text in source.notes)]):
        note(text)
    for problem in archive.unused:
        note(f"{Path(str(problem.file)).name} is ignored: it {problem.cause}.")
    return Reader(archive, cells, case_clock(case))


def _one_per_name(places: pl.DataFrame) -> pl.DataFrame:
    return places.unique(["use", "name"], keep="first", maintain_order=True)


def _generated_archive(case: Case, places: pl.DataFrame, folder: Path) -> Archive:
    time, settings = case.settings.time, case.settings.weather
    period = in_weather_years(case, profile_period(case, time.end or year_end(time.start)), HOUR)
    folder.mkdir(parents=True, exist_ok=True)
    # Without the lock, one scenario could replace a file that another is reading.
    with FileLock(folder / "generate.lock"):
        lat, lon = places["lat"].to_numpy(), places["lon"].to_numpy()
        files = generate(folder / "generated", period, lat, lon, settings.climate, case.settings.seed)
    return open_archive(Weather(files=tuple(files)), folder)
