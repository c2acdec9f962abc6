"""How many of a cluster's units are on, start and stop: the tight three-variable form of eq. 17–20."""

from typing import Any

import pyomo.environ as pyo

from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods

COUNTS = (
    "is_on",
    "switch_on",
    "switch_off",
    "initially_on",
    "locked_on",
    "not_locked_off",
    "warm_start",
    "earlier_stops",
)


def switching(m: pyo.ConcreteModel) -> None:
    m.switch_on = pyo.Var(m.periods, bounds=(0, 1))
    m.switch_off = pyo.Var(m.periods, bounds=(0, 1))
    m.initially_on = pyo.Var([0], bounds=(0, 1))
    m.was_on = pyo.Expression(m.periods, rule=lambda m, t: m.is_on[t - 1] if t else m.initially_on[0])
    for t in m.periods:
        m.rows.add(m.is_on[t] - m.was_on[t] == m.switch_on[t] - m.switch_off[t])
    m.stopped = pyo.Expression(m.periods, rule=lambda m, t: stops(m, range(t, t + 1)))


def stops(m: pyo.ConcreteModel, periods: range) -> Any:
    """The sum of `switch_off`, written without it. It is then the slack of its own row, and needs no column."""
    if not periods:
        return 0
    return sum(m.switch_on[t] for t in periods) + m.was_on[periods[0]] - m.is_on[periods[-1]]


def minimum_times(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form, first: int) -> None:
    """Eq. 17–19. Eq. 20 is `locked_on` and `not_locked_off`: the units that the initial state holds or leaves free."""
    m.locked_on = pyo.Var(m.periods, bounds=(0, 1))
    m.not_locked_off = pyo.Var(m.periods, bounds=(0, 1))

    def up(m: pyo.ConcreteModel, t: int) -> Any:
        starts = [m.switch_on[i] for i in periods.within(shape.min_up_h, t) if not outage_between(form, i, t)]
        return sum(starts) + m.locked_on[t] - m.is_on[t] <= 0

    def down(m: pyo.ConcreteModel, t: int) -> Any:
        return stops(m, periods.within(shape.min_down_h, t)) + m.is_on[t] - m.not_locked_off[t] <= 0

    m.min_up = pyo.Constraint(range(first, len(periods)), rule=up)
    m.min_down = pyo.Constraint(range(first, len(periods)), rule=down)


def outage_between(form: Form, start: int, t: int) -> bool:
    """Whether an outage has cut short, by period `t`, a run that began in period `start`."""
    return any(start < outage <= t for outage in form.outage_starts)


def warm_starts(m: pyo.ConcreteModel, shape: Shape, periods: Periods) -> None:
    """Start costs by time off: every start pays the coldest cost, less a saving for each recent enough stop."""
    m.categories = pyo.RangeSet(0, len(shape.warm_below_h) - 1)
    m.warm_start = pyo.Var(m.categories, m.periods, bounds=(0, 1))
    m.earlier_stops = pyo.Var(m.categories, m.periods, bounds=(0, 1))
    for category, below_h in enumerate(shape.warm_below_h):
        for t in m.periods:
            recent = range(periods.within(below_h, t).start, periods.within(shape.min_down_h, t).start)
            m.rows.add(m.warm_start[category, t] <= m.switch_on[t])
            m.rows.add(m.warm_start[category, t] <= stops(m, recent) + m.earlier_stops[category, t])
