"""The dispatch of real units under a given commitment. Its duals are the prices."""

from dataclasses import dataclass

import numpy as np

from cos_solver.algebra import Rows
from cos_solver.arrays import Floats
from cos_solver.components.zones import Zones
from cos_solver.schedule import Schedule
from cos_solver.window.clusters import interchangeable_units
from cos_solver.window.data import pin_commitment, pose
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import reduce
from cos_solver.window.program import Program
from cos_solver.window.window import Window

NOISE_MW = 1e-6
# What rounding the counts may leave unmet. It is below the audit's tolerance, and is no shortfall.
ROUNDING_MW = 5e-5


@dataclass(frozen=True)
class Dispatch:
    schedule: Schedule  # the kept hours, not yet priced
    objective: float


def dispatch(window: Window, online: Floats | None) -> Dispatch | None:
    """None if it is infeasible. With no commitment given, `online` is a share that the LP chooses."""
    pattern = np.zeros(len(window.fleet)) if online is None else online
    program = pose(window, interchangeable_units(window, pattern))
    if online is not None and len(online):
        pin_commitment(program, online)
    found = _solved(program, online)
    if found is None and online is not None and not window.may_fall_short:
        program.lp.upper[program.kept_shortfalls] = ROUNDING_MW
        found = _solved(program, online)
    return found


def _solved(program: Program, online: Floats | None) -> Dispatch | None:
    reduced = reduce(program.lp, program.network.lp.row_count)
    if reduced is None:
        return None
    simplex = Simplex(reduced.lp)
    point = simplex.solve()
    if point is None:
        return None
    duals = np.zeros(len(reduced.has_row))
    duals[reduced.has_row] = simplex.row_duals()
    schedule = _read(program, reduced.expand(point.values), duals)
    if online is not None:
        schedule = schedule.changed(online=online[:, : program.window.periods.kept])
    return Dispatch(schedule, point.objective)


def _read(program: Program, values: Floats, duals: Floats) -> Schedule:
    window = program.window
    kept, system = window.periods.kept, window.system
    values = np.where(np.abs(values) < NOISE_MW, 0, values)
    ports = program.port_values(values)
    by_cluster = {
        "online": values[program.columns("is_on")],
        "power_mw": ports["power"],
        "heat_mw": ports["heat"],
        "held_reserve_mw": values[program.columns("held_reserve")],
    }
    arrays = {name: program.clusters.shared(totals) for name, totals in by_cluster.items()}
    for name, result in program.network.results.items():
        arrays[name] = duals[result.positions] + 0.0 if isinstance(result, Rows) else result.at(values)
    schedule = Schedule.blank(system.hours_between(0, kept))
    for name, array in arrays.items():
        schedule.arrays[name][:] = array[:, :kept]
    if system.penalties.wind_curtailment_per_mwh == system.penalties.solar_curtailment_per_mwh:
        _share_curtailment(system.hours_between(0, kept).zones, schedule)
    return schedule


def _share_curtailment(zones: Zones, schedule: Schedule) -> None:
    """Pro rata. The LP is indifferent between wind and solar, and would blame whichever it met first."""
    wind_room = (zones.wind_available_mw - zones.wind_must_take_mw).clip(0)
    solar_room = (zones.solar_available_mw - zones.solar_must_take_mw).clip(0)
    curtailed_mw = (zones.wind_available_mw - schedule.wind_mw) + (zones.solar_available_mw - schedule.solar_mw)
    share = np.minimum(curtailed_mw / np.maximum(wind_room + solar_room, NOISE_MW), 1)
    schedule.wind_mw[:] = zones.wind_available_mw - share * wind_room
    schedule.solar_mw[:] = zones.solar_available_mw - share * solar_room
