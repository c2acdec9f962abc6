"""The whole `cosf run` of the RTS-GMLC year against the release's, on the case as the release imports it."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import compare, measured_run, run_header, shown
from benchmarks.common import SHARED_DATA
from benchmarks.earlier import RELEASE, earlier_cosf


def main() -> None:
    with TemporaryDirectory() as scratch, earlier_cosf() as release:
        case, old, new = (Path(scratch, name) for name in ("case", "old", "new"))
        source = SHARED_DATA / "uc" / "rts-gmlc"
        subprocess.run([*release, "import", "rts-gmlc", str(source), str(case)], capture_output=True, check=True)
        run_header()
        then = shown(f"Release {RELEASE}", measured_run(old, [case], release))
        now = shown("First run", measured_run(new, [case]))
    compare(then, now, least_ratio=2.5, most_dearer=0.002)
