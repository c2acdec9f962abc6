"""How `cosf check` read each series."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from cos_etl.case.case import SeriesReading
from cosf.cli.console import new_table, say, show_table

YEAR_H = 8760


def show_readings(readings: Iterable[SeriesReading], folder: Path) -> None:
    ordered = sorted(dict.fromkeys(readings), key=lambda each: (each.file, each.times))
    for (file, times), own in groupby(ordered, key=lambda each: (each.file, each.times)):
        say("", f"{file.relative_to(folder) if file.is_relative_to(folder) else file}: {times}")
        table = new_table(["Series", "Header", "Read as"], ["Hours", "Mean", "Highest", "A year at this mean"])
        for each in own:
            figures = (f"{value:,.{0 if abs(value) >= 100 else 2}f}" for value in (each.mean, each.highest))
            table.add_row(each.name, each.header, each.unit, f"{each.hours:,}", *figures, _yearly(each))
        show_table(table)


def _yearly(reading: SeriesReading) -> str:
    unit = {"power": "MWh", "share": "MWh per MW"}.get(reading.kind)
    return f"{reading.mean * YEAR_H:,.0f} {unit}" if unit else ""
