"""A system's whole horizon as one MILP with perfect foresight. It shares no code with the solver.

It covers linear costs, commitment with minimum times, outages, upward reserve, ties, hydro and stores of power.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array


@dataclass(frozen=True)
class Optimum:
    cost: float
    unserved_mwh: float
    curtailed_mwh: float
    gap: float


class _Program:
    def __init__(self):
        self.columns, self.entries, self.limits = [], [], []

    def variables(self, count, low=0.0, high=np.inf, cost=0.0, whole=False):
        first = len(self.columns)
        self.columns += zip(*(np.broadcast_to(each, count) for each in (low, high, cost, whole)), strict=True)
        return np.arange(first, first + count)

    def row(self, terms, low=-np.inf, high=np.inf):
        self.entries += [(len(self.limits), column, factor) for column, factor in terms]
        self.limits.append((low, high))

    def solve(self, gap, seconds):
        low, high, cost, whole = np.array(self.columns, dtype=float).T
        row, column, factor = zip(*self.entries, strict=True)
        matrix = coo_array((factor, (row, column)), shape=(len(self.limits), len(cost)))
        rows = LinearConstraint(matrix, *np.array(self.limits).T)
        options = {"mip_rel_gap": gap} | ({"time_limit": seconds} if seconds else {})
        return milp(cost, constraints=rows, integrality=whole, bounds=Bounds(low, high), options=options)


def whole_horizon(system, gap=0.001, seconds=None, unserved_per_mwh=1e5):
    program, hours, zones = _Program(), system.hours, system.zones
    supply, reserve = ([[[] for _ in range(hours)] for _ in zones.items] for _ in range(2))
    reserve_mw = zones.reserve_up_mw.copy()

    def add(balance, zone, columns, factor=1.0):
        for terms, column in zip(balance[zone], columns, strict=True):
            terms.append((column, factor))

    for unit, available in zip(system.units, system.unit_available, strict=True):
        on, power = _unit(program, unit, available)
        add(supply, unit.zone, power)
        add(reserve, unit.zone, on, unit.max_mw)
        add(reserve, unit.zone, power, -1)
    for tie, low, high in zip(system.ties.items, system.ties.min_mw, system.ties.max_mw, strict=True):
        flow = program.variables(hours, low, high)
        add(supply, tie.to_zone, flow)
        add(supply, tie.from_zone, flow, -1)
    for i, plant in enumerate(system.hydro.items):
        output = _hydro(program, system, i)
        add(supply, plant.zone, output)
        add(reserve, plant.zone, output, -1)
        reserve_mw[plant.zone] -= system.hydro.max_mw[i]
    for store in system.storage.items:
        charge, discharge, held = _store(program, store, hours)
        add(supply, store.zone, discharge)
        add(supply, store.zone, charge, -1)
        add(reserve, store.zone, held)
    unserved, curtailed = [], []
    for zone, free_mw in enumerate(zones.wind_available_mw + zones.solar_available_mw):
        unserved.append(program.variables(hours, cost=unserved_per_mwh))
        curtailed.append(program.variables(hours, high=free_mw))
        add(supply, zone, unserved[-1])
        add(supply, zone, curtailed[-1], -1)
        for t, net_mw in enumerate(zones.load_mw[zone] - free_mw):
            program.row(supply[zone][t], net_mw, net_mw)
            if zones.reserve_up_mw[zone, t]:
                program.row(reserve[zone][t], low=reserve_mw[zone, t])
    found = program.solve(gap, seconds)
    if found.x is None:
        return None
    unserved_mwh, curtailed_mwh = found.x[unserved].sum(), found.x[curtailed].sum()
    return Optimum(found.fun - unserved_per_mwh * unserved_mwh, unserved_mwh, curtailed_mwh, found.mip_gap or 0)


def _unit(program, unit, available):
    hours, per_mwh = len(available), np.diff(unit.cost_per_h)[0] / np.diff(unit.points_mw)[0]
    no_load = unit.cost_per_h[0] - per_mwh * unit.min_mw
    is_lumpy = bool(unit.min_mw or unit.start_cost[0] or abs(no_load) > 1e-9)
    on = program.variables(hours, high=available, cost=no_load, whole=is_lumpy)
    power = program.variables(hours, cost=per_mwh)
    start, stop = program.variables(hours, high=1, cost=unit.start_cost[0]), program.variables(hours, high=1)
    for t in range(hours):
        program.row([(power[t], 1), (on[t], -unit.max_mw)], high=0)
        program.row([(power[t], 1), (on[t], -unit.min_mw)], low=0)
        if t and is_lumpy:
            program.row([(on[t], 1), (on[t - 1], -1), (start[t], -1), (stop[t], 1)], 0, 0)
            starts = [i for i in range(max(t + 1 - unit.min_up_h, 0), t + 1) if available[i : t + 1].all()]
            program.row([*((start[i], 1) for i in starts), (on[t], -1)], high=0)
            program.row([*((stop[i], 1) for i in range(max(t + 1 - unit.min_down_h, 0), t + 1)), (on[t], 1)], high=1)
    return on, power


def _hydro(program, system, i):
    plant, inflow_mw = system.hydro.items[i], system.hydro.inflow_mw[i]
    output = program.variables(system.hours, system.hydro.min_mw[i], system.hydro.max_mw[i])
    for t in range(1, system.hours) if plant.ramp_mw_per_h < np.inf else ():
        program.row([(output[t], 1), (output[t - 1], -1)], -plant.ramp_mw_per_h, plant.ramp_mw_per_h)
    if plant.reservoir_mwh is None:
        month = system.time.astype("datetime64[M]")
        for each in np.unique(month):
            program.row([(column, 1) for column in output[month == each]], high=inflow_mw[month == each].sum())
        return output
    level = program.variables(system.hours + 1, high=plant.reservoir_mwh)
    program.row([(level[0], 1)], plant.initial_mwh, plant.initial_mwh)
    program.row([(level[-1], 1)], low=plant.final_mwh)
    for t in range(system.hours):
        program.row([(level[t + 1], 1), (level[t], -1), (output[t], 1)], high=inflow_mw[t])
    return output


def _store(program, store, hours):
    """It may share an hour between charging and discharging, which can only make this optimum lower."""
    charge, discharge = (program.variables(hours, high=mw) for mw in (store.charge_mw, store.discharge_mw))
    level, held = program.variables(hours + 1, high=store.energy_mwh), program.variables(hours)
    if store.initial_mwh is None:
        program.row([(level[0], 1), (level[-1], -1)], 0, 0)
    for column, level_mwh in ((level[0], store.initial_mwh), (level[-1], store.final_mwh)):
        if level_mwh is not None:
            program.row([(column, 1)], level_mwh, level_mwh)
    for t in range(hours):
        flows = [(charge[t], -store.charge_efficiency), (discharge[t], 1 / store.discharge_efficiency)]
        program.row([(level[t + 1], 1), (level[t], store.loss_share_per_h - 1), *flows], 0, 0)
        program.row([(charge[t], 1 / store.charge_mw), (discharge[t], 1 / store.discharge_mw)], high=1)
        program.row(
            [(charge[t], store.charge_efficiency), (level[t], 1 - store.loss_share_per_h)], high=store.energy_mwh
        )
        program.row([(held[t], 1), (discharge[t], 1), (charge[t], -1)], high=store.discharge_mw)
        program.row([(held[t], 1), (level[t + 1], -store.discharge_efficiency)], high=0)
    return charge, discharge, held
