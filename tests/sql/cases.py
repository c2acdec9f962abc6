"""Small cases for the tests of the SQL models."""

from datetime import datetime, timedelta

import numpy as np

from cos_solver.schedule import Schedule
from cos_studies.pipeline.prepare import account
from tests.support.cases import write_case
from tests.support.simulate import prepare_case

START = datetime(2015, 1, 31, 21)


def hour(number, start=START):
    return start + timedelta(hours=number)


def hourly_case(folder, series, settings="", start=START, hours=None, **tables):
    """A case that lasts as long as its series, unless `hours` says otherwise."""
    length = len(next(iter(series.values())))
    toml = f"[time]\nstart = {start.isoformat()}\nend = {hour(hours or length, start).isoformat()}\n{settings}"
    columns = {name: [float(value) for value in values] for name, values in series.items()}
    times = [hour(number, start) for number in range(length)]
    return write_case(folder, toml, series={"time": times} | columns, **tables)


def hand_solved(case, overrides=(), **rows):
    """Accounts for a schedule given as `array={item: values by hour}`. What is not given is zero."""
    prepared = prepare_case(case, overrides=overrides)
    system = prepared.system
    position = {unit.name: at for at, unit in enumerate(system.units)}
    position |= {name: at for component in system.components for at, name in enumerate(component.names)}
    schedule = Schedule.blank(system)
    for array, items in rows.items():
        for item, values in items.items():
            getattr(schedule, array)[position[item]] = np.array(values)
    account(prepared.database, system, schedule)
    return prepared.database


def one(database, query):
    """The only row of a query, by column."""
    (row,) = database.sql(query).pl().to_dicts()
    return row


def column(database, query):
    return [value for (value,) in database.sql(query).fetchall()]
