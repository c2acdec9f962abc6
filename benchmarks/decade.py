"""Ten Northwest China years against one. Each has its own generated weather, so every month is solved."""

from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from benchmarks.commands import measured_run, run_header, shown
from benchmarks.earlier import NORTHWEST, case_as_released

FIRST_YEAR = 2015
# The tables that give figures for that year alone, and the column that says so.
DATED = {"hydro_energy": "month", "load_targets": "period", "energy_targets": "year"}


def main(years: int = 10) -> None:
    run_header()
    with case_as_released(*NORTHWEST) as case, TemporaryDirectory() as first, TemporaryDirectory() as second:
        one = shown("One year", measured_run(Path(first), [case]))
        repeat_years(case, years)
        end = f"time.end={FIRST_YEAR + years}-01-01"
        many = shown(f"{years} years", measured_run(Path(second), [case, "--set", end]))
    print(f"\n{many.seconds / one.seconds:.1f} times as long. Targets for ten years: 11 times, and 1,000 MB.")


def repeat_years(case: Path, years: int) -> None:
    for table, column in DATED.items():
        rows = pl.read_csv(file := case / f"{table}.csv", infer_schema=False)
        dates = [pl.col(column).str.replace(str(FIRST_YEAR), str(FIRST_YEAR + later)) for later in range(years)]
        pl.concat(map(rows.with_columns, dates)).write_csv(file)
