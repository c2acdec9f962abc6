"""Each part of the model on a case that can be solved by hand."""

from dataclasses import replace

import numpy as np
import pytest

from cos_solver.components.cities import City
from cos_solver.components.heaters import Heater
from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.components.ties import Tie
from cos_solver.units import Chp, Edge
from tests.support.systems import solve, system, unit


@pytest.mark.parametrize("method", ["fast", "exact", "paper", "relaxed"])
def test_the_price_is_the_marginal_units_cost(method):
    schedule = solve(system([unit("a", 10, 100, 20), unit("b", 10, 100, 35)], [60, 150]), method=method)
    assert schedule.price[0].tolist() == pytest.approx([20, 35])


def test_a_tie_has_a_limit_in_each_direction_and_splits_prices():
    units = [unit("a", 0, 300, 10), unit("b", 0, 300, 50, zone=1)]
    case = system(units, [[50, 100], [100, 20]], wind=[[0, 0], [0, 200]], ties=[(Tie("ab", 0, 1), -30, 60)])
    schedule = solve(case)
    assert schedule.flow_mw[0].tolist() == pytest.approx([60, -30])
    assert schedule.price == pytest.approx(np.array([[10, 10], [50, 0]]))


def test_reserve_commits_a_unit_that_energy_does_not_need():
    units = [unit("a", 10, 100, 20), unit("b", 10, 100, 35)]
    assert solve(system(units, [90, 90], reserve=[10, 11])).online[1].tolist() == [0, 1]


def test_reserve_within_ramp_counts_only_what_a_unit_can_reach():
    units = [unit("a", 10, 100, 20, ramp_up_mw_per_h=15, initial_status_h=5, initial_power_mw=50), unit("b", 1, 50, 35)]
    case = system(units, [60], reserve=20)
    assert solve(case).online[1, 0] == 0
    assert solve(replace(case, reserve_within_ramp=True)).online[1, 0] == 1


def test_only_the_credible_share_of_wind_counts_as_capacity():
    # 100 MW of load less 60% of 100 MW of wind needs 40 MW on, plus 10 of reserve.
    units = [unit("large", 0, 51, 20, no_load=9), unit("small", 0, 49, 20, no_load=1)]
    assert solve(system(units, [100], wind=100, credible=0.6, reserve=10)).online[:, 0].tolist() == [1, 0]


def test_downward_reserve_holds_a_unit_above_its_minimum():
    schedule = solve(system([unit("a", 30, 100, 20)], [100], wind=90, down_reserve=15))
    assert (schedule.power_mw[0, 0], schedule.wind_mw[0, 0]) == pytest.approx((45, 55))


def test_wind_and_solar_are_curtailed_pro_rata_unless_their_penalties_differ():
    case = {"units": [unit("a", 40, 100, 20, must_run=True)], "load": [100], "wind": 90, "solar": 30}
    shared = solve(system(**case))
    assert (shared.wind_mw[0, 0], shared.solar_mw[0, 0]) == pytest.approx((45, 15))
    ranked = solve(system(**case, penalties={"solar_curtailment_per_mwh": 5}))
    assert (ranked.wind_mw[0, 0], ranked.solar_mw[0, 0]) == pytest.approx((30, 30))


def heated(chp, heat_mw, **more):
    return system([unit("chp", 50, 100, 20, chp=chp)], [100] * len(heat_mw), cities=[(City("x", 0), heat_mw)], **more)


def test_heat_moves_an_extraction_unit_along_the_lower_sides_of_its_region():
    schedule = solve(heated(Chp("extraction", 0, 90, 0.8, 0.2), [20, 80, 100], wind=100))
    assert schedule.power_mw[0].tolist() == pytest.approx([46, 64, 72])
    assert schedule.boiler_mw[0].tolist() == pytest.approx([0, 0, 10])
    assert schedule.cost[0].tolist() == pytest.approx([20 * 50, 20 * 80, 20 * 90])


def test_a_further_edge_cuts_the_region():
    chp = Chp("extraction", 0, 90, 0.8, 0.2, edges=(Edge("lower", 0.25, 50),))
    assert solve(heated(chp, [40], wind=100)).power_mw[0, 0] == pytest.approx(60)


def test_a_backpressure_unit_follows_its_heat_and_stops_without_it():
    schedule = solve(heated(Chp("backpressure", 0, 200, 0.5), [120, 160, 0], wind=100))
    assert schedule.power_mw[0].tolist() == pytest.approx([60, 80, 0])


def test_a_heat_pump_turns_curtailed_wind_into_heat_at_the_hours_cop():
    case = heated(Chp("extraction", 0, 90, 1.0), [90, 90], wind=100, heaters=[(Heater("pump", 0, 10), [2, 3])])
    assert solve(case).power_mw[0].tolist() == pytest.approx([70, 60])


def test_a_heat_store_moves_chp_output_out_of_the_windy_hour():
    store = Storage("tank", None, 0, 30, 30, 100)
    case = heated(Chp("extraction", 0, 100, 1.0), [60, 80], wind=[0, 100], storage=(store,))
    assert solve(case).power_mw[0].tolist() == pytest.approx([100, 50])


def test_a_battery_shifts_energy_and_does_not_burn_it_to_dodge_the_penalty():
    battery = Storage("battery", 0, None, 50, 50, 18, 0.9, 0.8)
    case = system(
        [unit("a", 0, 100, 40)], [50, 50], wind=[150, 0], storage=(battery,), penalties={"wind_curtailment_per_mwh": 30}
    )
    schedule = solve(case)
    assert schedule.charge_mw[0].tolist() == pytest.approx([20, 0])
    assert schedule.discharge_mw[0].tolist() == pytest.approx([0, 14.4])


def test_hydro_takes_the_peak():
    units = [unit("base", 0, 100, 10), unit("peak", 0, 100, 90)]
    schedule = solve(system(units, [100, 100, 160], hydro=[(HydroPlant("dam", 0), 20, 0, 80)]))
    assert schedule.hydro_mw[0].tolist() == pytest.approx([0, 0, 60])


def test_a_fixed_output_unit_holds_its_output_and_no_reserve():
    units = [unit("captive", 10, 100, 5, fixed_output_mw=40), unit("grid", 5, 100, 20)]
    schedule = solve(system(units, [90], wind=60, reserve=10))
    assert schedule.power_mw[:, 0].tolist() == pytest.approx([40, 5])


@pytest.mark.parametrize(
    ("options", "co2_price", "winner"), [({}, 0, 0), ({}, 100, 1), ({"objective": "co2"}, 0, 1)], ids=str
)
def test_co2_changes_the_merit_order_but_is_not_in_the_cost(options, co2_price, winner):
    units = [unit("coal", 0, 100, 20, co2_t_per_fuel_t=3.0), unit("gas", 0, 100, 40, co2_t_per_fuel_t=1.0)]
    schedule = solve(system(units, [80], co2_price_per_t=co2_price), **options)
    assert schedule.power_mw[winner, 0] == pytest.approx(80)
    assert schedule.cost.sum() == pytest.approx(80 * (20, 40)[winner])


def test_relaxed_has_no_minimum_output_and_no_starts():
    case = system([unit("a", 50, 100, 20, no_load=100, start=999, min_down_h=9)], [100, 100, 100], wind=[0, 100, 90])
    schedule = solve(case, method="relaxed")
    assert schedule.cost[0].tolist() == pytest.approx([2100, 0, 210])


def test_a_cluster_of_unequal_costs_runs_its_cheapest_units():
    units = [unit(f"u{i}", 80, 100, 20 + 0.01 * extra, no_load=100) for i, extra in enumerate([3, 0, 2, 1])]
    schedule = solve(system(units, [185]))
    assert schedule.power_mw[:, 0].tolist() == pytest.approx([0, 100, 0, 85])
    assert schedule.windows[0].bound <= schedule.cost.sum()


def test_a_system_with_no_thermal_unit():
    schedule = solve(system([], [50, 50], wind=[80, 20], hydro=[(HydroPlant("dam", 0), 20, 0, 80)]))
    assert schedule.hydro_mw[0, 1] >= 30 - 1e-6
    assert schedule.unserved_mw.sum() == 0
