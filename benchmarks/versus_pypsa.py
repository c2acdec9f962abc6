"""`fast` against PyPSA with HiGHS (`optimize_with_rolling_horizon`) on one and the same problem.

The problem is what both can state: linear running costs, one start cost, no CHP or storage, hydro as a given series,
wind and solar as firm capacity, and 24-hour windows with no look-ahead, which need minimum times of hours, not
days. Both stop at the same gap, and one routine checks and prices both schedules. PyPSA's linearised commitment, which
its users run for a year, solves only the relaxation, while `fast` still finds whole units.
"""

import gc
import logging
import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from benchmarks.common import first_northwest, header, row, rts_gmlc, timed, timed_thrice, warmed_up
from cos_solver.accounting import fill_in_costs
from cos_solver.components.cities import Cities
from cos_solver.components.hydro import Hydro
from cos_solver.components.storage import Stores
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.state import initial_state
from cos_solver.system import System
from cos_solver.units import Unit
from cos_solver.year import simulate
from tests.support.systems import check_balances, check_output, unit_faults

# A tight gap, and the widest that `fast` allows by default.
GAPS = (0.002, 0.02)


def main(days: int = 2) -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    rts = rts_gmlc()
    nwcg = first_northwest("rules.min_time_h=8", "rules.credible_share=1")
    header(f"{days} days", "PyPSA solves", "PyPSA, s", "cosf, s", "Ratio", "Cost of cosf", "Widest gap of cosf")
    for name, year, date in (
        ("Northwest China, May", nwcg, "2015-05-12"),
        ("RTS-GMLC, February", rts, "2020-02-24"),
        ("RTS-GMLC, August", rts, "2020-08-24"),
    ):
        compare(name, common_problem(warmed_up(year, date, days)))


def compare(name: str, system: System) -> None:
    for gap in (*GAPS, None):
        # With no limit on nodes, only the gap stops a search. Against the linearised run, `fast` has its defaults.
        effort = {} if gap is None else {"gap": gap, "node_limit": 10**9}
        options = SolveOptions(lookahead_hours=0, rollback_days=0, strict=True, **effort)
        ours, our_s = timed(system, options)
        if our_s < 5:
            ours, our_s = timed_thrice(system, options)
        gc.collect()
        began_s = time.perf_counter()
        theirs = solve_with_pypsa(system, gap)
        their_s = time.perf_counter() - began_s
        # Linearised commitment leaves units partly on, which is no schedule to check or price.
        cost = "" if gap is None else f"{checked_cost(system, ours) / checked_cost(system, theirs) - 1:+.2%}"
        row(
            *(name, "Linearised commitment" if gap is None else f"MILP, both to {gap:.1%}"),
            *(f"{their_s:.1f}", f"{our_s:.2f}", f"{their_s / our_s:.1f}×", cost),
            f"{max(window.gap for window in ours.windows):.2%}",
        )


def common_problem(system: System) -> System:
    def plain(unit: Unit) -> Unit:
        ends = {
            name: getattr(unit, name)[:: len(unit.points_mw) - 1]
            for name in ("points_mw", "cost_per_h", "fuel_t_per_h")
        }
        return replace(unit, **ends, start_after_h=(0,), start_cost=unit.start_cost[-1:], start_fuel_t=(0.0,), chp=None)

    in_service = system.unit_available.all(axis=1)
    hydro_mw = simulate(system, SolveOptions(method="relaxed")).hydro_mw
    in_zone = np.array([plant.zone for plant in system.hydro.items]) == np.arange(len(system.zones.names))[:, None]
    zones = replace(
        system.zones,
        load_mw=system.zones.load_mw - in_zone @ hydro_mw,
        reserve_up_mw=(system.zones.reserve_up_mw - in_zone @ (system.hydro.max_mw - hydro_mw)).clip(0),
    )
    return replace(
        system,
        units=tuple(plain(unit) for unit, is_in in zip(system.units, in_service, strict=True) if is_in),
        unit_available=system.unit_available[in_service],
        zones=zones,
        hydro=Hydro.none(),
        cities=Cities((), np.zeros((0, system.hours))),
        storage=Stores.none(),
    )


def checked_cost(system: System, schedule: Schedule) -> float:
    """Cost with the curtailment penalty, which is what both minimise."""
    check_balances(system, schedule)
    for unit, available, online, power in zip(
        system.units, system.unit_available, schedule.online, schedule.power_mw, strict=True
    ):
        assert not unit_faults(unit, available, online > 0.5), unit.name
        check_output(unit, available, online, power)
    fill_in_costs(system, schedule, initial_state(system), has_commitment=True)
    curtailed = system.zones.wind_available_mw + system.zones.solar_available_mw - schedule.wind_mw - schedule.solar_mw
    return schedule.cost.sum() + system.penalties.wind_curtailment_per_mwh * curtailed.sum()


def solve_with_pypsa(system: System, gap: float | None) -> Schedule:
    """With no gap, by linearised commitment."""
    network = build_network(system)
    zones, names = system.zones, [unit.name for unit in system.units]

    def hold_reserve(network: pypsa.Network, snapshots: pd.Index) -> None:
        for z, need_mw in enumerate(zones.reserve_up_mw):
            held = [unit.name for unit in system.units if unit.zone == z and unit.fixed_output_mw is None]
            capacity = network.generators.p_nom[held].to_xarray()
            status, power = (network.model[f"Generator-{each}"].sel(name=held) for each in ("status", "p"))
            need = pd.Series(need_mw, network.snapshots)[snapshots].to_xarray()
            network.model.add_constraints((status * capacity - power).sum("name") >= need, name=f"reserve-{z}")

    network.optimize.optimize_with_rolling_horizon(
        horizon=24,
        extra_functionality=hold_reserve,
        solver_name="highs",
        solver_options={"mip_rel_gap": gap or 0.0, "output_flag": False},
        linearized_unit_commitment=gap is None,
        io_api="direct",
        log_to_console=False,
    )
    power = network.generators_t.p
    curtailed_mw = power[[f"curtailed {zone}" for zone in zones.names]].to_numpy().T
    return Schedule.blank(system).changed(
        online=(network.generators_t.status[names].round() + ~network.generators.committable[names]).to_numpy(float).T,
        power_mw=power[names].to_numpy().T,
        wind_mw=zones.wind_available_mw + zones.solar_available_mw - curtailed_mw,
        flow_mw=network.links_t.p0[[tie.name for tie in system.ties.items]].to_numpy().T,
    )


def build_network(system: System) -> pypsa.Network:
    network, zones, ties = pypsa.Network(), system.zones, system.ties
    network.set_snapshots(pd.DatetimeIndex(system.time.astype("datetime64[ns]")))
    buses, links = list(zones.names), [tie.name for tie in ties.items]

    def hourly(values: np.ndarray, names: list[str]) -> pd.DataFrame:
        return pd.DataFrame(values.T, network.snapshots, names)

    available_mw = zones.wind_available_mw + zones.solar_available_mw
    network.add("Bus", buses)
    network.add("Load", buses, bus=buses, p_set=hourly(zones.load_mw + zones.export_mw - available_mw, buses))
    # Curtailment is a variable of its own, since a negative cost on renewables would distort the relative gap.
    curtailed = [f"curtailed {zone}" for zone in buses]
    limit = hourly(available_mw - zones.wind_must_take_mw - zones.solar_must_take_mw, curtailed).clip(lower=0)
    penalty = system.penalties.wind_curtailment_per_mwh
    network.add("Generator", curtailed, bus=buses, sign=-1, p_nom=1, p_max_pu=limit, marginal_cost=penalty)
    ends = {"bus0": [buses[tie.from_zone] for tie in ties.items], "bus1": [buses[tie.to_zone] for tie in ties.items]}
    network.add(
        "Link", links, **ends, p_nom=1, p_min_pu=hourly(ties.min_mw, links), p_max_pu=hourly(ties.max_mw, links)
    )
    table = pd.DataFrame([generator(unit, buses[unit.zone]) for unit in system.units], [u.name for u in system.units])
    network.add("Generator", table.index, **table)
    return network


def generator(unit: Unit, bus: str) -> dict[str, object]:
    def per_unit(limit_mw: float) -> float:
        return limit_mw / unit.max_mw if limit_mw < unit.max_mw and unit.fixed_output_mw is None else np.nan

    slope = (unit.cost_per_h[1] - unit.cost_per_h[0]) / (unit.max_mw - unit.min_mw)
    status_h = unit.initial_status_h or 0
    return {
        "bus": bus,
        "p_nom": unit.max_mw,
        "committable": unit.fixed_output_mw is None,
        "p_min_pu": (unit.fixed_output_mw or unit.min_mw) / unit.max_mw,
        "p_max_pu": (unit.fixed_output_mw or unit.max_mw) / unit.max_mw,
        "marginal_cost": slope,
        "stand_by_cost": unit.cost_per_h[0] - slope * unit.min_mw,
        "start_up_cost": unit.start_cost[0],
        "shut_down_cost": unit.shutdown_cost,
        "min_up_time": unit.min_up_h,
        "min_down_time": unit.min_down_h,
        "up_time_before": max(status_h, 0),
        "down_time_before": max(-status_h, 0),
        "ramp_limit_up": per_unit(unit.ramp_up_mw_per_h),
        "ramp_limit_down": per_unit(unit.ramp_down_mw_per_h),
        "ramp_limit_start_up": per_unit(unit.start_limit_mw),
        "ramp_limit_shut_down": per_unit(unit.shutdown_limit_mw),
    }
