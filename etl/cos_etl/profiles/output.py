"""The step that turns weather into the output of a case's sites."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from cos_etl.cache import cached_frame, digest
from cos_etl.case.case import Case
from cos_etl.errors import InputError, Problem
from cos_etl.profiles.convert import Converter
from cos_etl.profiles.turbines import curves
from cos_etl.step import Step, StepContext
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.rows import ORIGIN
from cos_etl.weather.clock import Period
from cos_etl.weather.places import weather_sites
from cos_etl.weather.store import MONTHS_AT_ONCE, values_file, weather_folder

OWN_SERIES = ("minimum_series", "measured_series", "forecast_series")
GROUP = dict.fromkeys(("zone", "technology", "farm", "site"), pl.String())
SCHEMA = pl.Schema({"time": pl.Datetime("us"), **GROUP, "output_mw": pl.Float64()})


def convert_weather(context: StepContext) -> None:
    """Output of the sites that take weather (eq. 1–5), summed by zone and farm, unless they are needed singly."""
    case, database, settings = context.case, context.database, context.case.settings.weather
    if problems := turbine_problems(case):
        raise InputError(problems)
    cells = database.sql("SELECT lat, lon, use AS technology, cell FROM core.weather_cells").pl()
    is_single = pl.col("must_take") | pl.any_horizontal(pl.col(OWN_SERIES).is_not_null())
    farms = database.sql("SELECT site, farm FROM core.site_farms").pl()
    sites = weather_sites(case).join(cells, on=["lat", "lon", "technology"]).sort("site").drop(ORIGIN)
    sites = sites.join(farms, on="site", how="left", maintain_order="left").with_columns(
        site=pl.when(is_single).then("site")
    )
    converter = Converter(settings, curves(case.tables["turbines"]), case.utc_offset)
    options = settings.model_dump(include={"method", "smoothing_share", "air_density"})
    inputs = digest(sites, sorted(converter.curves.items()), options, case.utc_offset)

    def output(period: tuple[datetime, datetime, str]) -> pl.DataFrame:
        start, end, content = period
        file = values_file(weather_folder(context.cache_folder), content)
        convert = partial(_group_output, converter, sites, Period(start, end), file)
        return cached_frame(context.cache_folder / "profiles", digest(inputs, content), convert)

    periods = database.sql('SELECT start, "end", digest FROM raw.weather_periods ORDER BY start').fetchall()
    with ThreadPoolExecutor(MONTHS_AT_ONCE) as pool:
        parts = list(pool.map(output, periods if sites.height else ()))
    context.write("core.converted_output", pl.concat([pl.DataFrame(schema=SCHEMA), *parts]))


def turbine_problems(case: Case) -> list[Problem]:
    known = curves(case.tables["turbines"])
    sites = weather_sites(case).filter(~pl.col("turbine").is_in(list(known)), technology="wind")
    return [
        case.problem(f"no power curve with any output is named {quoted(name)}{choose_from(name, known)}", *place)
        for name, *place in sites.select("turbine", *ORIGIN, column=pl.lit("turbine")).iter_rows()
    ]


def _group_output(converter: Converter, sites: pl.DataFrame, period: Period, file: Path) -> pl.DataFrame:
    times = period.times
    output_mw = converter.capacity_factors(sites, pl.read_parquet(file, glob=False))
    start, end = (sites[column].to_numpy()[:, None] for column in ("start", "end"))
    # A blank date compares as false.
    output_mw *= sites["capacity_mw"].to_numpy()[:, None] * ~((times < start) | (times >= end))
    groups = sites.with_row_index().group_by(*GROUP, maintain_order=True).agg("index")
    sums = np.concatenate([output_mw[members.to_numpy()].sum(axis=0) for members in groups["index"]])
    rows = groups.select(*GROUP)[np.arange(groups.height).repeat(len(times))]
    return rows.with_columns(time=np.tile(times, groups.height), output_mw=sums).select(SCHEMA.names())


OUTPUT_STEP = Step(
    writes=("core.converted_output",),
    reads=("raw.sites", "raw.turbines", "raw.weather", "raw.weather_periods", "core.weather_cells", "core.site_farms"),
    run=convert_weather,
)
