"""Whole `cosf run` commands, timed from outside."""

import contextlib
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import duckdb
import psutil

from benchmarks.common import header, row
from benchmarks.earlier import PRESENT_COSF

_TOTALS = """
SELECT total_cost, max_gap, audit_violations, unserved_mwh, (curtailed_wind_mwh + curtailed_solar_mwh) / 1e6,
    (SELECT coalesce(sum(hours), 0) // 24 FROM windows WHERE kind = 'seam')
FROM summary
"""


class Run(NamedTuple):
    seconds: float
    peak_mb: float  # of the largest process
    cost: float
    widest_gap: float
    audit_findings: int
    unserved_mwh: float
    curtailed_twh: float
    seam_days: int


def measured_run(out: Path, arguments: Sequence[str | Path] = (), program: Sequence[str] = PRESENT_COSF) -> Run:
    """On two workers."""
    out.mkdir(exist_ok=True)
    command = [*program, "run", "--workers", "2", "--out", str(out / "out"), *map(str, arguments)]
    log, began_s, peak_bytes = out / "log.txt", time.perf_counter(), 0
    with log.open("w") as file, psutil.Popen(command, stdout=file, stderr=subprocess.STDOUT) as process:
        processes, looks = [process], 0
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                # Finding the children takes long enough to slow the run.
                processes, looks = processes if looks % 10 else [process, *process.children(recursive=True)], looks + 1
                peak_bytes = max(peak_bytes, *(each.memory_info().rss for each in processes))
            time.sleep(0.1)
    seconds = time.perf_counter() - began_s
    if process.returncode:
        raise RuntimeError(log.read_text(encoding="utf-8", errors="replace"))
    with duckdb.connect(out / "out" / "results.duckdb", read_only=True) as results:
        (totals,) = results.sql(_TOTALS).fetchall()
    return Run(seconds, peak_bytes / 1e6, *totals)


def run_header() -> None:
    header(
        "Run", "Seconds", "Largest process, MB", "Cost", "Widest gap", "Audit findings", "Curtailed, TWh", "Seam days"
    )


def shown(name: str, run: Run) -> Run:
    sizes = (f"{run.seconds:.0f}", f"{run.peak_mb:,.0f}", f"{run.cost:,.0f}", f"{run.widest_gap:.2%}")
    row(name, *sizes, run.audit_findings, f"{run.curtailed_twh:.3f}", run.seam_days)
    return run


def compare(then: Run, now: Run, least_ratio: float, most_dearer: float) -> None:
    print(
        f"\n{then.seconds / now.seconds:.2f} times as fast as the release (target {least_ratio:g}), "
        f"at a cost of {now.cost / then.cost - 1:+.3%} (at most {most_dearer:+.2%})."
    )
