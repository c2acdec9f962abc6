"""Solves changed versions of a scenario on a study's workers, each at most once for as long as the folder lasts."""

import json
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.fingerprint import fingerprint
from cos_solver.options import SolveOptions
from cos_solver.planning.totals import Totals
from cos_solver.schedule import Schedule
from cos_solver.shortfalls import shortfall_mwh
from cos_solver.system import System
from cos_sql.store.folder import write_atomically
from cos_studies.explain.sample import Sample
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.simulation import Simulation
from cos_studies.pipeline.study import Study
from cos_studies.pipeline.versions import code_sha256

Item = TypeVar("Item")
Result = TypeVar("Result")

# With fewer units, one that is partly on is a poor guess at a whole one.
MANY_UNITS = 100
_NOISE_MW = 1e-3
# Of the curtailment: less is within the noise of a full solve, or of an estimate.
_NOTICEABLE_SHARES = (0.002, 0.01)


class Level(NamedTuple):
    """How a trial is solved."""

    is_sampled: bool = False
    is_relaxed: bool = False

    @property
    def method(self) -> str:
        return ", ".join(["relaxed"] * self.is_relaxed + ["sample"] * self.is_sampled) or "full"


FULL = Level()


@dataclass(frozen=True)
class Figures:
    """What is kept of one trial, scaled to all the hours."""

    available_mwh: float
    used_mwh: float
    total_cost: float
    co2_t: float
    shortfall_mwh: float
    # By technology and zone: of one more MW's energy, the part that would be lost, and the whole.
    lost_mwh: list[list[float]]
    offered_mwh: list[list[float]]


@dataclass(frozen=True)
class Effect:
    """A trial less the scenario, both solved alike."""

    recovered_mwh: float
    cost_change: float
    co2_change_t: float
    shortfall_change_mwh: float
    method: str


class Trials:
    def __init__(self, study: Study, scenario: Scenario, sample: Sample | None, curtailed_mwh: float) -> None:
        self.system, self.curtailed_mwh = scenario.simulation.system, curtailed_mwh
        self._study, self._sample, self._months = study, sample, scenario.simulation.months
        self._options = scenario.inputs.case.settings.solve
        # For levers and the package, and for choosing among remedies.
        self.careful = Level(is_sampled=sample is not None)
        self.quick = self.careful._replace(
            is_relaxed=len(self.system.units) >= MANY_UNITS and self._options.method != "relaxed"
        )
        self.noticeable_mwh = _NOTICEABLE_SHARES[self.quick != FULL] * curtailed_mwh
        key = fingerprint(code_sha256(), self.system, self._options, self._months, sample)
        self._folder = study.folder.cache / "explain" / key
        # More at once would only hold more memory.
        self._turns = threading.Semaphore(study.dispatcher.capacity + 2)
        self._locks: dict[str, threading.Lock] = {}
        self._done = count(1)
        study.observer.trials(0)

    def each(self, work: Callable[[Item], Result], items: Iterable[Item], at_once: int | None = None) -> list[Result]:
        threads = ThreadPoolExecutor(at_once or self._study.dispatcher.capacity + 2, "cosf-explain")
        try:
            return list(threads.map(work, items))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def effect(self, name: object, build: Callable[[], System], level: Level, keep: bool = False) -> Effect:
        """An estimate is scaled by the ratio of the scenario's real curtailment to its own."""
        own, control = self.figures(name, build, level, keep), self.unchanged(level)
        control_mwh = control.available_mwh - control.used_mwh
        ratio = 1.0 if level == FULL or control_mwh < _NOISE_MW else self.curtailed_mwh / control_mwh
        return Effect(
            recovered_mwh=round(ratio * (own.used_mwh - control.used_mwh), 4) + 0.0,
            cost_change=own.total_cost - control.total_cost,
            co2_change_t=own.co2_t - control.co2_t,
            shortfall_change_mwh=round(own.shortfall_mwh - control.shortfall_mwh, 3) + 0.0,
            method=level.method,
        )

    def unchanged(self, level: Level) -> Figures:
        return self.figures(None, lambda: self.system, level, keep=True)

    def figures(self, name: object, build: Callable[[], System], level: Level, keep: bool = False) -> Figures:
        """`name` tells the change apart from all others. With `keep`, its months stay for a later `cosf run`."""
        file = self._folder / f"{fingerprint(name, level)}.json"
        with self._locks.setdefault(file.name, threading.Lock()):
            with suppress(OSError, ValueError, TypeError):  # A damaged file's work is done again.
                return Figures(**json.loads(file.read_text(encoding="utf-8")))
            with self._turns:
                figures = self._solved(build(), level, keep)
            write_atomically(file, json.dumps(asdict(figures)))
            self._study.observer.trials(next(self._done))
            return figures

    def _solved(self, system: System, level: Level, keep: bool) -> Figures:
        changes: dict[str, object] = {"method": "relaxed"} if level.is_relaxed else {}
        months, sample, dispatcher = self._months, self._sample if level.is_sampled else None, self._study.dispatcher
        if sample:
            system = sample.of(system)
            months = np.unique(system.time.astype("datetime64[M]")).astype(str).tolist()
            changes |= {"partition": "none", "rollback_days": 0}
        options: SolveOptions = self._options.model_copy(update=changes | {"strict": False})
        simulation = Simulation(system, options, months, dispatcher)
        if self.quick.is_sampled and self.quick.is_relaxed and level == FULL:
            # A large fleet's seams take a seventh of the time, and hardly change a difference between two scenarios.
            # Months are sent as workers come free, so that a search with one trial at a time does not wait for all.
            tasks = {task.key: task for task in simulation.tasks.values()}.values()
            return _added(
                self.each(lambda task: _sums(system, simulation.solve_alone(task)), tasks, dispatcher.capacity)
            )
        simulation.solve(months)
        if sample:
            schedule, length_h = simulation.joined(months), sample.hours.shape[1]
            parts: Iterable = (
                (weight, schedule.view(at * length_h, (at + 1) * length_h)) for at, weight in enumerate(sample.weights)
            )
        else:
            parts = ((1.0, part) for part in simulation.joined_parts(months))
        sums = [[weight * each for each in _sums(system, part)] for weight, part in parts]
        if not keep:
            simulation.forget()
        return _added(sums)


def _added(sums: list[list[Floats]]) -> Figures:
    return Figures(*(np.sum(each, axis=0).tolist() for each in zip(*sums, strict=True)))


def _sums(system: System, schedule: Schedule) -> list[Floats]:
    hours, zones, totals = np.searchsorted(system.time, schedule.time), system.zones, Totals.of(system, schedule)
    offered_mw = np.array([zones.wind_available_mw[:, hours], zones.solar_available_mw[:, hours]])
    used_mw = np.array([schedule.wind_mw, schedule.solar_mw])
    lost_mw = offered_mw * ((offered_mw - used_mw).sum(axis=0) > _NOISE_MW)
    if len(farms := system.farms):
        # Only the farms that are curtailed would lose their part.
        farm_mw, place = farms.available_mw(zones)[:, hours], (~farms.is_wind * 1, farms.positions("zone"))
        lost_mw[place] = 0
        np.add.at(lost_mw, place, farm_mw * (farm_mw - schedule.farm_mw > _NOISE_MW))
    scalars = (offered_mw.sum(), used_mw.sum(), totals.total_cost, totals.co2_t, shortfall_mwh(schedule).sum())
    return [*map(np.array, scalars), lost_mw.sum(axis=2), offered_mw.sum(axis=2)]
