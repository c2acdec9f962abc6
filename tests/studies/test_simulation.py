"""Months and seams on their way through the dispatcher, with schedules that are drawn and not solved."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from cos_solver.accounting import fill_in_costs
from cos_solver.cache import ScheduleCache
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule, WindowRecord, concatenated, superseded
from cos_solver.tasks import MonthTask, SeamTask, month_tasks, opening_state, seam_task
from cos_studies.pipeline.dispatcher import Dispatcher
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.simulation import Simulation
from tests.support.systems import system, unit

MONTHS = [f"2021-{month:02}" for month in range(1, 10)]


def fleet(cold_after_h):
    starts = {"start_after_h": (0, 30, cold_after_h), "start_cost": (1.0, 20.0, 300.0), "start_fuel_t": (1.0, 2.0, 3.0)}
    units = [unit(f"u{n}", 10, 50, 20, min_up_h=4, initial_status_h=-7, **starts) for n in range(30)]
    return system(units, np.full(24 * 215, 100), start="2021-01-30")


def drawn(task, progress=None):
    """Spells of hours to weeks, which depend on all that the task reads. A seam changes hours of both its months."""
    whole = Schedule.blank(task.system)
    month = np.flatnonzero(whole.time.astype("datetime64[M]") == np.datetime64(task.months[0]))
    schedule = whole.view(0, month[0] + 24) if isinstance(task, SeamTask) else whole.view(month[0], month[-1] + 1)
    random = np.random.default_rng(int(task.key, 16))
    switches = random.random(schedule.online.shape) < np.geomspace(0.001, 0.1, len(schedule.online))[:, None]
    schedule.online[:] = switches.cumsum(axis=1) % 2
    schedule.power_mw[:] = 30 * schedule.online
    start = schedule.time[0].item()
    return replace(schedule, windows=(WindowRecord(start, schedule.hours, "month", "optimal", 1, 1, 0, 0, 0, start),))


def joined_at_once(case, options, months):
    runs = []
    for month in months:
        if not runs or runs[-1].time[-1] + np.timedelta64(1, "h") != month.time[0]:
            runs.append(concatenated([month]))
            continue
        seam, both = drawn(seam_task(case, options, runs[-1], month)), concatenated([runs[-1], month])
        both.paste(seam)
        runs[-1] = replace(both, windows=superseded(both.windows, seam.windows))
    for run in runs:
        fill_in_costs(case, run, opening_state(case, run), has_commitment=True)
    return concatenated(runs)


@pytest.fixture
def dispatcher(tmp_path, monkeypatch):
    for kind in (MonthTask, SeamTask):
        monkeypatch.setattr(kind, "run", drawn)
    with ThreadPoolExecutor(2) as threads:
        opened = Dispatcher(threads, ScheduleCache(tmp_path), Observer())
        yield opened
    opened.close()


@pytest.mark.parametrize(
    ("cold_after_h", "rollback_days", "months"),
    [(100, 2, MONTHS), (1000, 14, MONTHS), (100, 0, [MONTHS[at] for at in (0, 2, 3, 4, 8)])],
)
def test_joining_a_month_at_a_time_equals_joining_all_at_once(dispatcher, cold_after_h, rollback_days, months):
    case, options = fleet(cold_after_h), SolveOptions(rollback_days=rollback_days)
    simulation = Simulation(case, options, months, dispatcher)
    found = simulation.joined(months)
    whole = joined_at_once(case, options, map(drawn, month_tasks(case, options, months)))
    for name in ("time", *whole.arrays):
        np.testing.assert_array_equal(getattr(found, name), getattr(whole, name), name)
    assert found.windows == whole.windows
    assert max(part.hours for part in simulation.joined_parts(months)) <= 24 * (31 + rollback_days) + 1


def test_seams_are_solved_beside_a_month_that_is_slow_and_that_time_counts_as_solving(dispatcher, monkeypatch):
    seam_is_solved, busy_s = threading.Event(), []

    def month(task, progress):
        if task.months == (MONTHS[1],):
            assert seam_is_solved.wait(60)
        return drawn(task)

    def seam(task, progress):
        busy_s.append(dispatcher.busy_s)
        seam_is_solved.set()
        return drawn(task)

    monkeypatch.setattr(MonthTask, "run", month)
    monkeypatch.setattr(SeamTask, "run", seam)
    simulation = Simulation(fleet(100), SolveOptions(), MONTHS, dispatcher)
    assert dispatcher.busy_s == 0
    assert sorted(each.month for each in simulation.months_as_solved(MONTHS)) == MONTHS
    assert sorted(each.month for each in simulation.seams_as_solved(MONTHS)) == MONTHS[1:]
    assert 0 < busy_s[0] < dispatcher.busy_s == dispatcher.busy_s
