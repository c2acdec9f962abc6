"""One process's turn at an output folder, with the workers and the scenarios that it has in hand."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from filelock import Timeout

from cos_solver.cache import ScheduleCache
from cos_sql.store.folder import OutFolder
from cos_sql.store.provenance import Provenance
from cos_sql.store.working import WorkingDatabase
from cos_studies.executors import open_executor
from cos_studies.executors.pool import WorkerPool
from cos_studies.pipeline.dispatcher import Dispatcher
from cos_studies.pipeline.inputs import Inputs, read_inputs, when_settled
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.records import publish, simulated
from cos_studies.pipeline.request import Request, case_source
from cos_studies.pipeline.scenario import Scenario


class Study:
    def __init__(self, cases: Sequence[str | Path], folder: OutFolder, executor: Executor, observer: Observer) -> None:
        self.cases = list(dict.fromkeys(map(case_source, cases)))
        self.folder = folder
        self.executor = executor
        self.observer = observer
        self.dispatcher = Dispatcher(executor, ScheduleCache(folder.schedule_cache), observer)
        self.in_hand: dict[str, Scenario] = {}
        self._databases: dict[str, WorkingDatabase] = {}
        self._months_started = 0

    def read(self, request: Request) -> Inputs:
        return when_settled(partial(read_inputs, request, self.folder), self.observer.note)

    def take_up(self, request: Request, inputs: Inputs, refit: bool = False) -> Scenario:
        if earlier := self._databases.get(request.name):
            earlier.close()
        scenario = self.in_hand[request.name] = Scenario(request, inputs, self.folder, self.dispatcher, refit)
        self._databases[request.name] = scenario.database
        return scenario

    def start(self, request: Request, inputs: Inputs, refit: bool) -> Scenario:
        """Prepares the scenario, and sets its plan and months off to the workers."""
        self.observer.stage(f"Preparing {request.name}")
        if isinstance(self.executor, WorkerPool):
            self._months_started += _most_months(inputs)
            self.executor.warm(self._months_started)
        scenario = self.take_up(request, inputs, refit)
        scenario.simulation.set_off()
        self.observer.stage(f"Solving {request.name}")
        return scenario

    def scenario(self, name: str) -> Scenario:
        """One that is not in hand has been asked for in the UI, where any of its months may be wanted."""
        if name not in self.in_hand:
            request = replace(last_request(self.folder, self.cases[0], name), months=None)
            self.take_up(request, self.read(request))
        return self.in_hand[name]

    def publish(self, scenario: Scenario) -> Provenance:
        record = scenario.account()
        with scenario.timed("publish"):
            scenario.database.close()
            publish(self.folder, self.cases, self.observer.note, (record, scenario.database.path))
        return record

    def withdraw_stale(self) -> None:
        publish(self.folder, self.cases, self.observer.note)

    def close(self) -> None:
        self.dispatcher.close()
        for database in self._databases.values():
            database.close()


def _most_months(inputs: Inputs) -> int:
    """As far as the settings tell. A worker that gets no month would only cost its imports."""
    time = inputs.case.settings.time
    if time.end is None:
        return sys.maxsize
    last = time.end - timedelta(hours=1)
    return 12 * (last.year - time.start.year) + last.month - time.start.month + 1


def last_request(folder: OutFolder, case: str, name: str) -> Request:
    """A scenario keeps the overrides and months of its last run."""
    record = simulated(folder).get(name)
    return Request.of(record) if record and record.case_source == case else Request(case, name)


@contextmanager
def open_study(
    cases: Sequence[str | Path], out: Path, workers: int | None, address: str | None, observer: Observer
) -> Iterator[Study]:
    folder = OutFolder(out.resolve())
    with take_turn(folder, observer), open_executor(workers, address, observer.note, keep_warm=True) as executor:
        study = Study(cases, folder, executor, observer)
        try:
            yield study
        finally:
            study.close()


@contextmanager
def take_turn(folder: OutFolder, observer: Observer) -> Iterator[None]:
    """One run at a time, so that the second finds the first one's work done. Readers never take this lock."""
    lock = folder.lock("run")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        observer.note(f"Another cosf is at work in {folder.path}. Waiting for it to finish.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
