"""Ten Northwest China years against one. Each has its own generated weather, so every month is solved."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import measured_run, run_header, shown
from benchmarks.earlier import NORTHWEST, case_as_released


def main(years: int = 10) -> None:
    run_header()
    with case_as_released(*NORTHWEST) as case, TemporaryDirectory() as first, TemporaryDirectory() as second:
        one = shown("One year", measured_run(Path(first), [case]))
        end = f"time.end={2015 + years}-01-01"
        many = shown(f"{years} years", measured_run(Path(second), [case, "--set", end]))
    print(f"\n{many.seconds / one.seconds:.1f} times as long. Targets for ten years: 11 times, and 1,000 MB.")
