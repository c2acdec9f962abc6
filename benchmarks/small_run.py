"""The starter case's week: a first `cosf run` against the release's, and a changed re-run in a live process."""

import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

import cosf
from benchmarks.common import header, row
from benchmarks.earlier import PRESENT_COSF, RELEASE, earlier_cosf

REPEATS = 5
MOST_SHARE_OF_RELEASE = 0.5
MOST_RERUN_S = 2.0


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float  # with the workers'


def main() -> None:
    with TemporaryDirectory() as scratch, earlier_cosf() as release:
        case = Path(scratch, "case")
        subprocess.run([*release, "init", str(case)], capture_output=True, check=True)
        # In turns, so that both meet the same machine. The first pair only fills the system's caches.
        pairs = [(first_run(release, case), first_run(PRESENT_COSF, case)) for _ in range(1 + REPEATS)][1:]
        then, now = (_median(timings) for timings in zip(*pairs, strict=True))
        again = _median(reruns(case, Path(scratch, "out")))
    header(f"Median of {REPEATS}", "Wall", "CPU", "Target")
    row(f"First run, release {RELEASE}", *(f"{time_s:.1f} s" for time_s in then), "")
    row("First run", *(f"{time_s:.1f} s" for time_s in now), "")
    shares = (f"{now_s / then_s:.2f}" for now_s, then_s in zip(now, then, strict=True))
    row("As a share of the release's", *shares, f"at most {MOST_SHARE_OF_RELEASE}")
    row("Changed re-run in Python", *(f"{time_s:.2f} s" for time_s in again), f"at most {MOST_RERUN_S:.0f} s")


def first_run(program: Sequence[str], case: Path) -> Timing:
    with TemporaryDirectory() as out:
        began = _clocks()
        subprocess.run([*program, "run", str(case), "--out", out], capture_output=True, check=True)
        return _since(began)


def reruns(case: Path, out: Path) -> list[Timing]:
    cosf.run(cosf.load_case(case), out)
    timings = []
    for number in range(1, REPEATS + 1):
        began = _clocks()
        cosf.run(cosf.load_case(case, overrides={"scale.wind": 1 + number / 10}), out)
        timings.append(_since(began))
    return timings


def _clocks() -> Timing:
    process = psutil.Process()
    # Its own time and that of the children that have ended come first in `cpu_times`.
    cpu_s = sum(sum(each.cpu_times()[:4]) for each in [process, *process.children()])
    return Timing(time.perf_counter(), cpu_s)


def _since(began: Timing) -> Timing:
    return Timing(*(now_s - then_s for now_s, then_s in zip(_clocks(), began, strict=True)))


def _median(timings: Sequence[Timing]) -> Timing:
    return Timing(*map(median, zip(*timings, strict=True)))
