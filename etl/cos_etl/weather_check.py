"""Finds the errors in a case's weather and geography from the files' headers, without converting anything."""

from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from cos_etl.case.case import Case
from cos_etl.errors import InputError, Problem
from cos_etl.geography.population import POINTS, city_population
from cos_etl.profiles.output import turbine_problems
from cos_etl.weather.archive import open_archive
from cos_etl.weather.horizon import find_horizon
from cos_etl.weather.places import case_places, weather_cities, weather_sites
from cos_etl.weather.store import weather_folder
from cos_etl.weather.supply import is_generated, open_reader, temperature_lattice


def table_readings(case: Case, cache: Path) -> list[str]:
    """How each table of weather was read. `cache` is that of a run or rehearsal, which has their headers."""
    if weather_sites(case).is_empty() and weather_cities(case).is_empty():
        return []
    sources = open_archive(case.settings.weather, weather_folder(cache)).with_lone_years_repeated().sources
    return [f"{source.path.name}: {source.reading}" for source in sources if source.reading]


def weather_problems(case: Case) -> list[Problem]:
    problems = turbine_problems(case)
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        population = pl.DataFrame(schema=POINTS)
        try:
            population = city_population(case, folder, lambda: temperature_lattice(case, folder))
        except InputError as error:
            problems += error.problems
        try:
            places = case_places(case, population)
            if places.is_empty():
                find_horizon(case, None, lambda month: None)
            elif not is_generated(case.settings.weather):
                reader = open_reader(case, places, folder, note=lambda text: None)
                problems += reader.archive.unreadable
                find_horizon(case, reader, reader.lacks_by_headers)
        except InputError as error:
            problems += error.problems
    return list(dict.fromkeys(problems))
