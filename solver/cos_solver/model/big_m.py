"""Eq. 12–19 as Liao et al. print them, for one unit. `solve.method = "paper"` uses these as a baseline."""

from itertools import pairwise
from math import inf

import pyomo.environ as pyo

from cos_solver.model.commitment import outage_between
from cos_solver.model.ramps import forced_fall
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods


def generation_range(m: pyo.ConcreteModel, shape: Shape) -> None:
    """Eq. 12."""
    for t in m.periods:
        for k, (low, high) in enumerate(pairwise(shape.points_mw)):
            m.rows.add(m.segment[k, t] <= (high - low) * m.is_on[t])


def ramps(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form) -> None:
    """Eq. 13–14, with the unit's maximum as N."""
    for t in range(periods.whole):
        unless_off = shape.max_mw * (1 - m.was_on[t]) + shape.max_mw * (1 - m.is_on[t])
        rise = m.power[t] - m.previous_power[t]
        if shape.ramp_up_mw_per_h < inf:
            m.rows.add(rise + m.held_reserve[t] <= shape.ramp_up_mw_per_h + unless_off)
        if shape.ramp_down_mw_per_h < inf:
            m.rows.add(-rise <= shape.ramp_down_mw_per_h + unless_off + forced_fall(m, shape, t))


def start_and_shutdown_limits(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form) -> None:
    """Eq. 15–16."""
    for t in range(periods.whole):
        offered = m.power[t] + m.held_reserve[t]
        m.rows.add(offered <= shape.start_limit_mw + shape.max_mw * m.was_on[t])
        if t + 1 < periods.whole and t + 1 not in form.outage_starts:
            m.rows.add(offered <= shape.shutdown_limit_mw + shape.max_mw * m.is_on[t + 1])


def minimum_times(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form) -> None:
    """Eq. 17–19. Eq. 20 is in the bounds of `is_on`."""
    for t in range(periods.whole):
        up = [i for i in range(t, min(t + shape.min_up_h, periods.whole)) if not outage_between(form, t, i)]
        down = range(t, min(t + shape.min_down_h, periods.whole))
        m.rows.add(sum(m.is_on[i] for i in up) >= len(up) * (m.is_on[t] - m.was_on[t]))
        m.rows.add(sum(1 - m.is_on[i] for i in down) >= len(down) * (m.was_on[t] - m.is_on[t]))
        # The switches only carry costs here; these two rows pin them to the change in state.
        m.rows.add(m.switch_on[t] <= m.is_on[t])
        m.rows.add(m.switch_off[t] <= 1 - m.is_on[t])
