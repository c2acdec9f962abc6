"""The whole `cosf run` of the Northwest China year against the release's, unchanged, and with its hardest seams."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import compare, measured_run, run_header, shown
from benchmarks.earlier import NORTHWEST, RELEASE, case_as_released, earlier_cosf


def main() -> None:
    with TemporaryDirectory() as scratch, earlier_cosf() as release, case_as_released(*NORTHWEST) as case:
        old, new, slow = (Path(scratch, name) for name in ("old", "new", "slow"))
        run_header()
        then = shown(f"Release {RELEASE}", measured_run(old, [case], release))
        now = shown("First run", measured_run(new, [case]))
        shown("Unchanged", measured_run(new, [case]))
        weekly = shown("Minimum times of a week", measured_run(slow, [case, "--set", "rules.min_time_h=168"]))
    compare(then, now, least_ratio=2, most_dearer=0.0005)
    print(f"Minimum times of a week take {weekly.seconds / now.seconds:.2f} times as long (at most 2).")
