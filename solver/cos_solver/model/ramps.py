"""Output limits and ramps: the tight form of eq. 12–16."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Any

import pyomo.environ as pyo

from cos_solver.model.commitment import outage_between
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods


def boundary_power(m: pyo.ConcreteModel, shape: Shape, periods: Periods) -> None:
    """Power before the window, and in its last whole hour, which a seam pins to the schedule that it joins."""
    m.initial_power = pyo.Var([0], bounds=(0, shape.max_mw))
    m.final_power = pyo.Var([0], bounds=(0, shape.max_mw))
    m.previous_power = pyo.Expression(m.periods, rule=lambda m, t: m.power[t - 1] if t else m.initial_power[0])
    if shape.has_ramps:
        m.rows.add(m.final_power[0] == m.power[periods.whole - 1])


def generation_range(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form) -> None:
    """Eq. 12, 15 and 16: each range of output, less what units just started or about to stop cannot reach."""
    # Drawing heat lowers power but not steam, so limits on power then say nothing about the segments.
    limits_segments = shape.power_loss_ratio == 0
    holds_reserve = form.reserve_within_ramp and shape.holds_reserve
    is_limited = min(shape.start_limit_mw, shape.shutdown_limit_mw) < shape.max_mw
    for t in m.periods:
        for k, (low, high) in enumerate(pairwise(shape.points_mw)):
            for lost in out_of_reach(m, shape, periods, form, t, low, high) if limits_segments else [0]:
                m.rows.add(m.segment[k, t] <= (high - low) * m.is_on[t] - lost)
        if holds_reserve or (is_limited and not limits_segments and t < periods.whole):
            for lost in out_of_reach(m, shape, periods, form, t, 0, shape.max_mw, stop_lead_h=1):
                m.rows.add(m.power[t] + m.held_reserve[t] <= shape.max_mw * m.is_on[t] - lost)


def out_of_reach(
    m: pyo.ConcreteModel,
    shape: Shape,
    periods: Periods,
    form: Form,
    t: int,
    low_mw: float,
    high_mw: float,
    stop_lead_h: float = inf,
) -> Iterator[Any]:
    """The MW between `low_mw` and `high_mw` that recent starts and coming stops rule out in period `t`.

    Starts and stops add up in one row as far as the minimum up time keeps one unit from doing both.
    """

    def lost_mw(limit_mw: float, ramp_mw_per_h: float, hours: int) -> float:
        reach_mw = limit_mw + (ramp_mw_per_h * hours if hours else 0)
        return min(max(high_mw - reach_mw, 0), high_mw - low_mw)

    stop_lead_h = 1 if shape.is_derated else stop_lead_h  # It may fall faster than its ramp.
    span_h = max(shape.min_up_h - 1, 1)
    starts, stops = [], []
    for hours in range(span_h if t < periods.whole else 0):
        lost = lost_mw(shape.start_limit_mw, shape.ramp_up_mw_per_h, hours)
        if not lost or hours > t or outage_between(form, t - hours, t):
            break
        starts.append(lost * m.switch_on[t - hours])
    for hours in range(int(min(stop_lead_h, max(shape.min_up_h - max(len(starts), 1), 1)))):
        lost, stop = lost_mw(shape.shutdown_limit_mw, shape.ramp_down_mw_per_h, hours), t + 1 + hours
        if not lost or stop >= periods.whole or outage_between(form, t, stop):
            break
        stops.append(lost * m.stopped[stop])
    if shape.min_up_h == 1 and starts and stops:
        yield from (sum(starts), sum(stops))
    else:
        yield sum(starts) + sum(stops)


def ramps(m: pyo.ConcreteModel, shape: Shape, periods: Periods, form: Form) -> None:
    """Eq. 13–14."""
    for t in range(periods.whole):
        stays_on = m.is_on[t] - m.switch_on[t]
        rise = m.power[t] - m.previous_power[t]
        if shape.ramp_up_mw_per_h < inf:
            switched = shape.start_limit_mw * m.switch_on[t] - shape.lowest_mw * m.stopped[t]
            m.rows.add(rise + m.held_reserve[t] <= shape.ramp_up_mw_per_h * stays_on + switched)
        if shape.ramp_down_mw_per_h < inf and t not in form.outage_starts:
            switched = shape.shutdown_limit_mw * m.stopped[t] - shape.lowest_mw * m.switch_on[t]
            m.rows.add(-rise <= shape.ramp_down_mw_per_h * stays_on + switched + forced_fall(m, shape, t))


def forced_fall(m: pyo.ConcreteModel, shape: Shape, t: int) -> Any:
    """Power may fall by as much more than its ramp as its hourly limit does, so that the limit can always be kept."""
    return m.limit_fall[t] if shape.is_derated else 0
