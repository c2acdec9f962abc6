"""A small case that spans month ends, and ways to run it and read what it publishes."""

import math
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import duckdb
from typer.testing import CliRunner

from cos_studies.pipeline.dispatcher import Dispatcher
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.study import open_study
from cosf.cli.app import app
from tests.support.cases import write_case

START = datetime(2015, 5, 29)

SETTINGS = """
name = "Small [bold]grid"
[time]
start = 2015-05-29T00:00:00
{end}
[solve]
overlap_days = 1
rollback_days = 1
lookahead_hours = 12
[scenarios.windy]
scale.wind = 2
"""
UNITS = [
    {"unit": "coal", "zone": "west", "count": 2, "max_mw": 100, "min_mw": 40, "cost_per_mwh": 20, "min_up_h": 6},
    {"unit": "gas", "zone": "east", "count": 2, "max_mw": 60, "min_mw": 10, "cost_per_mwh": 50, "min_up_h": 2},
    {"unit": "oil", "zone": "east", "count": 1, "max_mw": 80, "min_mw": 0, "cost_per_mwh": 90, "min_up_h": 1},
]


def hourly(start, end):
    return [start + timedelta(hours=hour) for hour in range(int((end - start) / timedelta(hours=1)))]


def small_grid(folder, end=datetime(2015, 7, 3), heavy_day=None, shuffle_seed=None, more=""):
    """Two zones from 29 May. `heavy_day` has a fifth more load."""
    series = [
        {
            "time": at,
            "load": round((100 + 40 * math.sin(at.hour / 24 * math.tau)) * (1.2 if at.date() == heavy_day else 1), 2),
            "wind": round(0.4 + 0.35 * math.sin(hour / 17), 3),
        }
        for hour, at in enumerate(hourly(START, end))
    ]
    tables = {
        "zones": [{"zone": zone, "load_series": "load"} for zone in ("west", "east")],
        "units": [unit | {"start_cost": 300} for unit in UNITS],
        "ties": [{"tie": "link", "from_zone": "west", "to_zone": "east", "forward_mw": 50, "backward_mw": 50}],
        "sites": [{"site": "hill", "zone": "west", "technology": "wind", "capacity_mw": 200, "profile_series": "wind"}],
        "statistics": [{"period": "2015-06", "quantity": "load_mwh", "published": 100_000, "role": "test"}],
        "series": series,
    }
    if shuffle_seed is not None:
        tables = {name: random.Random(shuffle_seed).sample(rows, len(rows)) for name, rows in tables.items()}
    return settled(write_case(folder, SETTINGS.format(end=f"end = {end.isoformat()}") + more, **tables))


def settled(folder):
    """Dates the files back, so that a run need not wait to see whether they are still being written."""
    earlier = time.time() - 60
    for file in folder.rglob("*"):
        os.utime(file, (earlier, earlier))
    return folder


def cosf(*arguments, exit_code=0):
    """A command, in this process."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def query(out, sql):
    """As an analyst's client would."""
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        return database.execute(sql).fetchall()


def tables(out):
    """Every view's rows, less what records when and where they were made."""
    views = [name for (name,) in query(out, "SHOW TABLES") if name != "provenance"]
    columns = "COLUMNS(lambda name: name NOT IN ('solve_s', 'solved_at'))"
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        return {view: database.execute(f"SELECT {columns} FROM {view} ORDER BY ALL").fetchall() for view in views}


def publish_directly(request, out, workers=None, address=None):
    """The work of a run without Dagster's record of it, which takes longer than the work. By default in a thread."""
    with open_study([request.case], out, workers, address, Observer()) as study, ThreadPoolExecutor(1) as thread:
        if not workers and not address:
            study.dispatcher = Dispatcher(thread, study.dispatcher.cache, study.observer)
        scenario = study.take_up(request, study.read(request))
        scenario.simulation.solve(scenario.simulation.months)
        return study.publish(scenario)
