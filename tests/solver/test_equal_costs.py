"""The rule for schedules of equal cost, and penalties that follow the case's own costs."""

from dataclasses import replace

import numpy as np
import pytest

from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.components.ties import Tie
from cos_solver.options import SolveOptions
from cos_solver.penalties import penalties_per_mwh, penalty_warnings
from tests.solver.test_random_years import random_case
from tests.support.random_grids import random_grid
from tests.support.systems import solve, system, unit

GAS = [unit("gas", 0, 500, 60)]


def spokes(*limits_mw):
    return [(Tie(f"tie{zone}", zone, 0), -limit_mw, limit_mw) for zone, limit_mw in enumerate(limits_mw, 1)]


@pytest.mark.parametrize("wind", [[[80], [0]], [[0], [80]]], ids=["beside the load", "behind a tie"])
def test_water_is_spilled_before_wind_is_curtailed(wind):
    case = {
        "units": GAS,
        "load": [[100] * 3, [0] * 3],
        "wind": wind,
        "ties": spokes(999),
        "hydro": [(HydroPlant("dam", 0), 50, 0, 99)],
    }
    assert solve(system(**case)).wind_mw.sum() == pytest.approx(240)
    assert solve(system(**case, penalties={"hydro_spill_per_mwh": 0.01})).wind_mw.sum() == pytest.approx(150)


def test_places_that_no_limit_separates_are_curtailed_pro_rata():
    """The last zone's tie holds it to a tenth of its wind. The others give half each."""
    case = system(
        GAS,
        [[210], [0], [0], [0]],
        wind=[[0], [100], [0], [100]],
        solar=[[0], [100], [200], [0]],
        ties=spokes(999, 999, 10),
    )
    schedule = solve(case)
    assert schedule.wind_mw[:, 0] == pytest.approx([0, 50, 0, 10])
    assert schedule.solar_mw[:, 0] == pytest.approx([0, 50, 100, 0])


def test_a_tie_does_not_leave_its_schedule_to_share_curtailment():
    case = system(GAS, [[100], [100]], wind=[[110], [300]], ties=[(Tie("line", 1, 0, is_scheduled=True), -50, 50)])
    assert solve(case).flow_mw[0, 0] == pytest.approx(0)


def test_nothing_flows_round_a_ring():
    ring = [(Tie(f"tie{zone}", zone, (zone + 1) % 3), -99, 99) for zone in range(3)]
    assert solve(system(GAS, [[0], [30], [0]], ties=ring)).flow_mw[:, 0] == pytest.approx([30, 0, 0])


def test_plants_spill_in_proportion_to_their_inflow():
    dams = [(HydroPlant("large", 0), 90, 0, 200), (HydroPlant("small", 0), 30, 0, 200)]
    assert solve(system(GAS, [60] * 96, hydro=dams)).spill_mwh.sum(axis=1) == pytest.approx([45 * 96, 15 * 96])


def test_hydro_is_steady_where_its_timing_costs_nothing():
    load = 200 + 80 * np.sin(np.arange(24 * 6) / 24 * 2 * np.pi)
    schedule = solve(system(GAS, load, hydro=[(HydroPlant("dam", 0), 40, 0, 100)]))
    assert schedule.hydro_mw[0] == pytest.approx(40, abs=1e-3)


def test_a_full_store_stays_full_while_wind_is_curtailed():
    battery = Storage("battery", 0, None, 100, 100, 400, 0.9, 0.9, initial_mwh=400)
    schedule = solve(system(GAS, [100] * 72, wind=200, storage=(battery,)))
    assert schedule.discharge_mw.sum() == 0


def test_a_price_says_what_part_is_penalties():
    case = system(
        GAS,
        [[100, 600], [0, 0]],
        wind=[[0], [50]],
        ties=spokes(20),
        penalties={"wind_curtailment_per_mwh": 7, "unserved_per_mwh": 900},
    )
    schedule = solve(case)
    assert schedule.price == pytest.approx(np.array([[60, 900], [-7, -7]]))
    assert schedule.price_penalty == pytest.approx(np.array([[0, 900], [-7, -7]]))


def test_water_that_is_kept_for_a_later_shortfall_is_valued_as_a_penalty():
    load = np.repeat([[520.0, *[100] * 4, 700]], 24, axis=1)
    schedule = solve(system(GAS, load, hydro=[(HydroPlant("dam", 0), 10, 0, 300)], penalties={"unserved_per_mwh": 900}))
    assert schedule.price[0, 5] > 800
    assert schedule.price_penalty[0, 5] == pytest.approx(schedule.price[0, 5])


def in_another_currency(case, rate):
    def converted(record, *names):
        return replace(record, **{name: np.multiply(getattr(record, name), rate).tolist() for name in names})

    def unit_converted(each):
        each = converted(each, "cost_per_h", "start_cost", "shutdown_cost")
        return replace(each, cost_per_h=tuple(each.cost_per_h), start_cost=tuple(each.start_cost))

    return replace(
        case,
        units=tuple(map(unit_converted, case.units)),
        cities=replace(case.cities, items=tuple(converted(city, "boiler_cost_per_mwh") for city in case.cities.items)),
        penalties=case.penalties.model_copy(update={name: price * rate for name, price in case.penalties if price}),
    )


@pytest.mark.parametrize(("case", "options"), [random_case(3), (random_grid(2, 5, lumpy=True, start="2021-01-29"), {})])
def test_the_currency_changes_no_schedule(case, options):
    own = solve(case, **options)
    for rate in (15_000, 0.001):
        other = solve(in_another_currency(case, rate), **options)
        for name in ("online", "power_mw", "wind_mw", "hydro_mw", "level_mwh", "flow_mw"):
            np.testing.assert_allclose(other.arrays[name], own.arrays[name], atol=1e-6, err_msg=name)
        np.testing.assert_allclose(other.price / rate, own.price, atol=1e-5)
        assert other.cost.sum() == pytest.approx(own.cost.sum() * rate)


def test_defaults_follow_the_dearest_mwh():
    case = system([unit("coal", 0, 100, 20), unit("gas", 0, 100, 40, start=2000, min_up_h=2)], [50])
    assert penalties_per_mwh(case, SolveOptions())["unserved_per_mwh"] == 200 * (40 + 2000 / 2 / 100)
    assert penalty_warnings(case, SolveOptions()) == []


def test_a_stated_penalty_below_a_units_cost_is_warned_of_where_it_is_used():
    penalties = {"unserved_per_mwh": 50, "reserve_shortfall_per_mwh": 10}
    (warning,) = penalty_warnings(system(GAS, [50], penalties=penalties), SolveOptions())
    assert warning.startswith("penalties.unserved_per_mwh = 50 is too low to work: a MWh from unit gas can cost 60")
    assert len(penalty_warnings(system(GAS, [50], reserve=5, penalties=penalties), SolveOptions())) == 2
