"""The whole `cosf run` of the Northwest China year: from an empty folder, unchanged, and with its hardest seams."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

SHOWN = ("Total cost", "Unserved", "Widest gap", "Rollbacks", "Audit violations", "Months solved")
RUNS = {"First run": (), "Unchanged": (), "Minimum times of a week": ("--set", "rules.min_time_h=168")}


def main() -> None:
    with TemporaryDirectory() as out:
        for name, arguments in RUNS.items():
            report_run(name, Path(out), arguments)


def report_run(name: str, out: Path, arguments: Sequence[str]) -> None:
    seconds, peak_mb, output = measured_run(out, arguments)
    print(f"\n{name}: {seconds:.0f} s, largest process {peak_mb:.0f} MB")
    print(
        *(" ".join(line.split()) for line in output.splitlines() if line.strip().startswith(SHOWN)),
        sep="\n",
        flush=True,
    )


def measured_run(out: Path, arguments: Sequence[str] = ()) -> tuple[float, float, str]:
    """Wall seconds, the peak resident memory of the largest process, and what was printed."""
    command = [sys.executable, "-m", "cosf", "run", "--workers", "2", "--out", str(out / "out"), *arguments]
    log, began_s, peak_bytes = out / "log.txt", time.perf_counter(), 0
    with log.open("w") as file, psutil.Popen(command, stdout=file, stderr=subprocess.STDOUT) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                processes = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, *(each.memory_info().rss for each in processes))
            time.sleep(0.1)
    output = log.read_text(encoding="utf-8", errors="replace")
    if process.returncode:
        raise RuntimeError(output)
    return time.perf_counter() - began_s, peak_bytes / 1e6, output
