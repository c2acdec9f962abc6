"""What the solver's benchmarks share."""

import gc
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from benchmarks.earlier import NORTHWEST, case_as_released
from cos_solver.model.library import forget_compiled
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.state import initial_state
from cos_solver.system import System
from cos_solver.year import simulate

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
RTS_GMLC = ("import", "rts-gmlc", str(SHARED_DATA / "uc" / "rts-gmlc"))


def timed(system: System, options: SolveOptions) -> tuple[Schedule, float]:
    """Seconds in this process, with the model's compilation and without imports or earlier runs' garbage."""
    import_module("cos_solver.model.compiler")
    forget_compiled()
    gc.collect()
    began_s = time.perf_counter()
    schedule = simulate(system, options)
    return schedule, time.perf_counter() - began_s


def timed_thrice(system: System, options: SolveOptions) -> tuple[Schedule, float]:
    """The median, for runs of a second or so, which vary by half on a shared machine."""
    return sorted((timed(system, options) for _ in range(3)), key=lambda run: run[1])[1]


def warmed_up(system: System, date: str, days: int) -> System:
    """Some days, starting from the state that three days before them leave."""
    start = int(np.searchsorted(system.time, np.datetime64(date)))
    before = system.between(start - 72, start + 24 * days)
    state = initial_state(before).after(simulate(before, SolveOptions(partition="none")), 0, 72)
    status_h = np.minimum(state.hours_in_state, 1000) * np.where(state.is_on, 1, -1)
    units = tuple(replace(unit, initial_status_h=int(h)) for unit, h in zip(system.units, status_h, strict=True))
    return replace(system.between(start, start + 24 * days), units=units)


def rts_gmlc() -> System:
    """As the first release imports it, with one spinning reserve for each zone, which PyPSA can state too."""
    from tests.support.simulate import prepare_case

    with case_as_released(*RTS_GMLC) as case:
        return prepare_case(case).system


def first_northwest(*overrides: str) -> System:
    """The built-in year as the first release writes it."""
    from tests.support.simulate import prepare_case

    with case_as_released(*NORTHWEST) as case:
        return prepare_case(case, overrides=overrides).system


def total_cost(system: System, schedule: Schedule) -> float:
    """Of units and boilers."""
    return float(schedule.cost.sum() + (system.cities.each("boiler_cost_per_mwh") * schedule.boiler_mw).sum())


def curtailed_mwh(system: System, schedule: Schedule) -> float:
    return float(available_mwh(system) - schedule.wind_mw.sum() - schedule.solar_mw.sum())


def available_mwh(system: System) -> float:
    return float(system.zones.wind_available_mw.sum() + system.zones.solar_available_mw.sum())


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")
