"""How time and memory grow with ten times the units."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields, replace
from multiprocessing import get_context
from threading import Event, Thread

import numpy as np
import psutil

from benchmarks.common import header, row, timed
from cos_solver.options import SolveOptions
from cos_solver.system import System


def main() -> None:
    from tests.support.simulate import prepare_case

    days = prepare_case("nwcg-2015").system.between(24 * 14, 24 * 17)
    header("Run", "Seconds", "Growth", "Peak MB", "Growth")
    fleets = {
        "Northwest China, three January days, 396 units": days,
        "3,960 units, ten alike of each": enlarged(days, 10, cost_spread=0),
        "3,960 units, each with its own costs (±2%)": enlarged(days, 10, cost_spread=0.02),
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        show({name: pool.submit(solve_measured, system).result() for name, system in fleets.items()})


def show(runs: dict[str, tuple[float, float]]) -> None:
    first_s, first_mb = next(iter(runs.values()))
    for name, (seconds, peak_mb) in runs.items():
        row(name, f"{seconds:.1f}", f"{seconds / first_s:.1f}×", f"{peak_mb:,.0f}", f"{peak_mb / first_mb:.1f}×")


def enlarged(system: System, times: int, cost_spread: float) -> System:
    """The same grid with every unit repeated, and every load, line and resource as many times as large."""
    rng = np.random.default_rng(0)

    def scaled(record: object) -> object:
        names = [field.name for field in fields(record) if field.name.endswith("_mw")]
        return replace(record, **{name: times * getattr(record, name) for name in names})

    units = tuple(
        replace(unit, name=f"{unit.name}/{copy}", cost_per_h=tuple(np.multiply(unit.cost_per_h, factor).tolist()))
        for unit in system.units
        for copy, factor in enumerate(1 + rng.uniform(-cost_spread, cost_spread, times))
    )
    parts = {name: scaled(getattr(system, name)) for name in ("zones", "ties", "hydro", "cities")}
    return replace(system, units=units, unit_available=system.unit_available.repeat(times, axis=0), **parts)


def solve_measured(system: System) -> tuple[float, float]:
    """Seconds, and peak MB. Memory is sampled, as a child process inherits its parent's recorded peak."""
    process, done, samples = psutil.Process(), Event(), [0]

    def sample() -> None:
        while not done.wait(0.02):
            samples.append(process.memory_info().rss)

    Thread(target=sample, daemon=True).start()
    _, seconds = timed(system, SolveOptions())
    done.set()
    return seconds, max(samples) / 1e6
