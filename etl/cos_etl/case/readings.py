"""How each series was read, so that a case's author can see a wrong zone or unit before a run."""

from collections.abc import Iterator

import polars as pl

from cos_etl.case.case import SeriesReading
from cos_etl.case.series import Gathered, Series
from cos_etl.tables.names import quoted


def series_readings(gathered: Gathered) -> tuple[SeriesReading, ...]:
    return tuple(_reading(series) for series in gathered.series.values() if series.values.height)


def reading_notes(gathered: Gathered) -> Iterator[str]:
    for file in gathered.files:
        yield from file.cells.notes
    for series in gathered.series.values():
        file = series.origin
        yield from file.layout.notes
        for at, each in file.terms(series.own_name):
            if series.kind == "power" and abs(each) == 1 and (unit := file.doubtful_unit(at)):
                yield (
                    f"{file.file.name}: {quoted(file.cells.header[at])} is read as MW, though the file mentions "
                    f"{unit}. Set its `unit` or `factor` to be sure."
                )
            is_by_interval = isinstance(by := file.conversion(at, each, series.kind), pl.Series) and by.ne(1).any()
            if is_by_interval and abs(each * file.source.factor) != 1 and (file.lengths_h != 1).any():
                yield (
                    f"{file.file.name}: {quoted(file.cells.header[at])} is energy, so it is divided by each row's "
                    'hours as well as multiplied by its factor. If the factor already does that, set unit = "MW".'
                )


def _reading(series: Series) -> SeriesReading:
    file, values = series.origin, series.values["value"]
    mean, highest = values.to_frame().select(mean=pl.first().mean(), highest=pl.first().max()).row(0)
    return SeriesReading(
        name=series.name,
        file=file.file,
        times=file.layout.describe(file.first_year),
        header=series.header,
        unit=_unit(series),
        hours=len(values),
        mean=mean,
        highest=highest,
        kind=series.kind,
    )


def _unit(series: Series) -> str:
    file = series.origin
    measure = None if series.kind == "other" else file.measure(file.columns[series.own_name][0])
    stated = f"{measure.name} in each interval" if measure and measure.is_energy else measure and measure.name
    unit = stated or {"power": "MW, assumed", "share": "capacity factor", "other": "as written"}[series.kind]
    return unit + f" × {file.source.factor:g}" * (file.source.factor != 1)
