"""A cluster of like units over one window; one unit is a cluster of one. Equation numbers are Liao et al. (2017).

Bounds are written for one unit and multiplied by the cluster's size. Data that changes between windows enters as
variables whose bounds are pinned, so that the model is compiled once.
"""

from itertools import pairwise

import pyomo.environ as pyo

from cos_solver.model import big_m, commitment, ramps
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods


def cluster_model(shape: Shape, periods: Periods, form: Form) -> pyo.ConcreteModel:
    m = pyo.ConcreteModel()
    m.periods = pyo.RangeSet(0, len(periods) - 1)
    m.rows = pyo.ConstraintList()
    m.is_on = pyo.Var(m.periods, bounds=(0, 1))
    if not form.has_commitment:
        output(m, shape)
        hourly_limit(m, shape)
        chp_region(m, shape)
        reserve(m, shape, form)
        big_m.generation_range(m, shape)
        running_costs(m, periods)
        return m
    commitment.switching(m)
    commitment.warm_starts(m, shape, periods)
    output(m, shape)
    hourly_limit(m, shape)
    chp_region(m, shape)
    reserve(m, shape, form)
    ramps.boundary_power(m, shape, periods)
    if form.big_m:
        big_m.generation_range(m, shape)
        big_m.ramps(m, shape, periods, form)
        big_m.start_and_shutdown_limits(m, shape, periods, form)
        big_m.minimum_times(m, shape, periods, form)
    else:
        ramps.generation_range(m, shape, periods, form)
        ramps.ramps(m, shape, periods, form)
    # The look-ahead is relaxed, and two forms agree there only if they share it.
    commitment.minimum_times(m, shape, periods, form, first=periods.whole if form.big_m else 0)
    running_costs(m, periods)
    switching_costs(m)
    return m


def output(m: pyo.ConcreteModel, shape: Shape) -> None:
    """Output as its minimum plus the segments of the cost curve. `steam` is the power there would be with no heat."""
    widths_mw = [high - low for low, high in pairwise(shape.points_mw)]
    m.segments = pyo.RangeSet(0, len(widths_mw) - 1)
    m.segment = pyo.Var(m.segments, m.periods, bounds=lambda m, k, t: (0, widths_mw[k]))
    m.heat = pyo.Var(m.periods, bounds=(0, shape.most_heat_mw))
    m.steam = pyo.Expression(
        m.periods, rule=lambda m, t: shape.min_mw * m.is_on[t] + sum(m.segment[k, t] for k in m.segments)
    )
    m.power = pyo.Expression(m.periods, rule=lambda m, t: m.steam[t] - shape.power_loss_ratio * m.heat[t])


def hourly_limit(m: pyo.ConcreteModel, shape: Shape) -> None:
    """`capacity` is the most steam that the units on can give.

    A window adds `-MW × is_on` to the rows `limit_of_units_on`, and pins `limit_fall`, so no value is compiled in.
    """
    if shape.follows_series:
        m.limit = pyo.Var(m.periods, bounds=(0, shape.max_mw))
        m.limit_fall = pyo.Var(m.periods, bounds=(0, 0))
        m.limit_of_units_on = pyo.Constraint(m.periods, rule=lambda m, t: m.limit[t] == 0)
        for t in m.periods:
            m.rows.add(m.power[t] == m.limit[t] if shape.is_scheduled else m.steam[t] <= m.limit[t])
    m.capacity = pyo.Expression(
        m.periods, rule=lambda m, t: m.limit[t] if shape.is_derated else shape.max_mw * m.is_on[t]
    )


def chp_region(m: pyo.ConcreteModel, shape: Shape) -> None:
    """Eq. 25–26, scaled by commitment. Eq. 25 itself is the limit on `steam`."""
    if not shape.chp:
        return
    for t in m.periods:
        if shape.most_heat_mw >= shape.chp.max_heat_mw:
            m.rows.add(m.heat[t] <= shape.most_heat_mw * m.is_on[t])
        for edge in shape.edges:
            line = edge.slope * m.heat[t] + edge.intercept_mw * m.is_on[t]
            m.rows.add(m.power[t] >= line if edge.side == "lower" else m.power[t] <= line)


def reserve(m: pyo.ConcreteModel, shape: Shape, form: Form) -> None:
    """The cluster's terms of eq. 10: `headroom` upwards and `footroom` downwards."""
    has_own_variable = shape.holds_reserve and form.reserve_within_ramp
    m.held_reserve = pyo.Var(m.periods, bounds=(0, shape.max_mw if has_own_variable else 0))
    m.chp_footroom = pyo.Var(m.periods, bounds=(0, shape.max_mw))
    m.headroom = pyo.Expression(m.periods, initialize=0)
    m.footroom = pyo.Expression(m.periods, initialize=0)
    if not shape.holds_reserve:
        return
    for t in m.periods:
        room_up = m.capacity[t] - m.steam[t]
        room_down = m.steam[t] - shape.min_mw * m.is_on[t]
        m.headroom[t] = m.held_reserve[t] if has_own_variable else room_up
        if has_own_variable and (shape.chp or form.big_m or shape.is_derated):
            m.rows.add(m.held_reserve[t] <= room_up)
        if form.has_down_reserve:
            m.footroom[t] = m.chp_footroom[t] if shape.chp else room_down
        if form.has_down_reserve and shape.chp:
            m.rows.add(m.chp_footroom[t] <= room_down)
            for edge in (edge for edge in shape.edges if edge.side == "lower"):
                m.rows.add(m.chp_footroom[t] <= m.power[t] - edge.slope * m.heat[t] - edge.intercept_mw * m.is_on[t])


def running_costs(m: pyo.ConcreteModel, periods: Periods) -> None:
    """The cluster's part of eq. 8 is the quantities in `priced` times `fleet.unit_prices`, in this order."""
    hours = periods.durations_h
    m.priced = pyo.ObjectiveList()
    m.priced.add(sum(hours[t] * m.is_on[t] for t in m.periods))
    for k in m.segments:
        m.priced.add(sum(hours[t] * m.segment[k, t] for t in m.periods))


def switching_costs(m: pyo.ConcreteModel) -> None:
    m.priced.add(sum(m.switch_off.values()))
    m.priced.add(sum(m.switch_on.values()))
    for category in m.categories:
        m.priced.add(sum(m.warm_start[category, t] for t in m.periods))
