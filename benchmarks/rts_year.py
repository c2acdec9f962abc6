"""The whole `cosf run` of the RTS-GMLC year against the release's, on the case as the release imports it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import compare, measured_run, run_header, shown
from benchmarks.common import RTS_GMLC
from benchmarks.earlier import RELEASE, case_as_released, earlier_cosf


def main() -> None:
    with TemporaryDirectory() as scratch, earlier_cosf() as release, case_as_released(*RTS_GMLC) as case:
        old, new = Path(scratch, "old"), Path(scratch, "new")
        run_header()
        then = shown(f"Release {RELEASE}", measured_run(old, [case], release))
        now = shown("First run", measured_run(new, [case]))
    compare(then, now, least_ratio=2.5, most_dearer=0.002)
