"""The step that reads a case's weather and settles its hours."""

import glob
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.step import Step, StepContext
from cos_etl.weather.clock import Period
from cos_etl.weather.horizon import find_horizon
from cos_etl.weather.places import case_places
from cos_etl.weather.quantities import TEMPERATURE
from cos_etl.weather.reader import Reader
from cos_etl.weather.source import GENERATED
from cos_etl.weather.store import Store, values_file, weather_folder
from cos_etl.weather.supply import is_generated, open_reader, profile_period

PERIODS = pl.Schema({"start": pl.Datetime("us"), "end": pl.Datetime("us"), "digest": pl.String()})
SUMMARY = pl.Schema({"weather_source": pl.String, "is_generated": pl.Boolean, "waiting_for": pl.String})


def ingest_weather(context: StepContext) -> None:
    """Hourly weather in the cells that the case needs, read a month at a time, and the hours that it lets us run."""
    case, database, folder = context.case, context.database, weather_folder(context.cache_folder)
    places = case_places(case, database.sql("SELECT * FROM raw.city_population ORDER BY ALL").pl())
    reader = open_reader(case, places, folder, context.note) if places.height else None

    with closing(Store(reader, folder, case.settings.time.end)) as store:
        horizon = find_horizon(case, reader, store.lacks)
        hours, whole = Period(case.settings.time.start, horizon.end), profile_period(case, horizon.end)
        # The rest of the year serves only the fits, as far as its weather is there.
        rest = [*Period(whole.start, hours.start).months(), *Period(hours.end, whole.end).months()]
        rest = [period for period in rest if reader and not reader.lacks_by_headers(period)]
        stored = store.all(sorted([*hours.months(), *rest], key=lambda period: period.start))
    periods = [period for period in stored if stored[period].digest]
    rows = [(period.start, period.end, stored[period].digest) for period in periods]

    for text in dict.fromkeys(text for month in hours.months() for text in stored[month].notes):
        context.note(text)
    if horizon.waiting_for:
        context.note(f"Waiting: {horizon.waiting_for}.")
    elif reader:
        for problem in reader.archive.unreadable:
            context.note(f"Left out {problem}.")
    sources = [source for period in periods for source in reader.sources(period)] if reader else []
    products = {source.product for source in sources}
    if len(grids := sorted({source.product for source in sources if not source.table})) > 1:
        context.note(
            f"The weather blends {' and '.join(grids)}, whose biases differ: a wind profile may take its heights from "
            "both. Name one product's files in `weather.files`, unless this is meant."
        )
    summary = (_source_name(context, reader, products), GENERATED in products, horizon.waiting_for)

    cells = places.select("lat", "lon", "use", cell=reader.cells.of_place if reader else pl.lit(None, pl.Int64))
    cells = cells.filter(reader.cells.is_served) if reader else cells
    context.write("core.weather_cells", cells.unique().sort(pl.all()))
    context.write("raw.weather_periods", pl.DataFrame(rows, PERIODS, orient="row"))
    context.write("core.hours", pl.DataFrame({"time": hours.times}))
    context.write("core.profile_hours", pl.DataFrame({"time": whole.times}))
    context.write("core.weather_summary", pl.DataFrame([summary], SUMMARY, orient="row"))
    _replace_weather_view(database, [values_file(folder, str(content)) for *_, content in rows])


def _source_name(context: StepContext, reader: Reader | None, products: set[str]) -> str:
    settings, tables = context.case.settings, context.case.tables
    names = sorted(products)
    if reader and is_generated(settings.weather):
        names = [f"{GENERATED} (seed {settings.seed})"]
    if names and settings.weather.year is not None:
        names[-1] += f" of {settings.weather.year}"
    has_series = tables["sites"]["profile_series"].count() or tables["sites"]["available_series"].count()
    if has_series or tables["cities"]["temperature_series"].count():
        names.append("ready-made series")
    return ", ".join(names) or "none"


def _replace_weather_view(database: DuckDBPyConnection, files: Sequence[Path]) -> None:
    """A view, so that scenarios share one copy and a year never has to fit in memory."""
    query = f"SELECT NULL::TIMESTAMP AS time, NULL::INTEGER AS cell, NULL::FLOAT AS {TEMPERATURE} LIMIT 0"
    if files:
        paths = ", ".join("'" + glob.escape(file.resolve().as_posix()).replace("'", "''") + "'" for file in files)
        query = f"({query}) UNION ALL BY NAME SELECT * FROM read_parquet([{paths}], hive_partitioning = false)"
    database.execute(f"CREATE OR REPLACE VIEW raw.weather AS {query}")


WEATHER_STEP = Step(
    writes=(
        "raw.weather",
        "raw.weather_periods",
        "core.weather_cells",
        "core.hours",
        "core.profile_hours",
        "core.weather_summary",
    ),
    reads=("raw.settings", "raw.sites", "raw.series", "raw.city_population"),
    run=ingest_weather,
)
