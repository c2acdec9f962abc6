"""From a case's tables to the solver's input."""

import pickle
from datetime import datetime
from math import inf

import numpy as np
import pytest

from cos_etl.errors import InputError
from cos_solver.units import Chp, Edge
from tests.sql.cases import hour, hourly_case
from tests.support.simulate import prepare_case

JANUARY = datetime(2015, 1, 1)
JANUARY_H = 31 * 24
ZONE = "zone,load_series\nz,load"
UNIT = {"unit": "u", "zone": "z", "min_mw": 20, "max_mw": 100}


def system(folder, series=None, overrides=(), **tables):
    tables = {"zones": ZONE, "units": [UNIT]} | tables
    case = hourly_case(folder, {"load": [50, 60, 70]} | (series or {}), **tables)
    return prepare_case(case, overrides=overrides).system


def scaled(folder, shape, targets, hours=3, **rest):
    targets = "zone,period,energy_mwh,peak_mw\n" + targets
    return system(folder, {"load": shape}, start=JANUARY, hours=hours, load_targets=targets, **rest).zones.load_mw[0]


@pytest.mark.parametrize(
    ("target", "expected"),
    [(f"{20 * JANUARY_H},", [10, 20, 30]), (",60", [20, 40, 60]), (f"{50 * JANUARY_H},55", [45, 50, 55])],
)
def test_a_shape_is_scaled_to_energy_peak_or_both(tmp_path, target, expected):
    assert scaled(tmp_path, [1, 2, 3] * 248, f"z,2015-01,{target}") == pytest.approx(expected)


def test_a_target_covers_its_whole_period_though_the_case_is_shorter(tmp_path):
    shape = [1] * 372 + [3] * 372
    assert scaled(tmp_path, shape, f"z,2015-01,{20 * JANUARY_H},") == pytest.approx([10, 10, 10])


def test_a_month_wins_over_its_year(tmp_path):
    load = scaled(tmp_path, [1] * 8760, f"z,2015,{8760 * 30},\nz,2015-01,{JANUARY_H * 80},", hours=JANUARY_H + 1)
    assert load[-2:] == pytest.approx([80, 30])


def test_flat_load_is_added_after_the_target_and_before_the_scale(tmp_path):
    zones = "zone,load_series,flat_load_mw\nz,load,5"
    load = scaled(tmp_path, [1, 2, 3] * 248, "z,2015-01,,30", zones=zones, overrides=["scale.load=2"])
    assert load == pytest.approx([30, 50, 70])


@pytest.mark.parametrize(
    ("shape", "peak_mw", "words"), [([1, 2, 3], 40, "peak"), ([1, 2, 3], 120, "down to -20 MW"), ([2] * 3, 60, "flat")]
)
def test_a_target_that_the_shape_cannot_meet_names_its_row(tmp_path, shape, peak_mw, words):
    with pytest.raises(InputError, match=rf"load_targets.csv, row 2.*{words}"):
        scaled(tmp_path, shape * 248, f"z,2015-01,{50 * JANUARY_H},{peak_mw}")


def test_reserve_and_exports(tmp_path):
    zone = {"zone": "z", "load_series": "load", "reserve_mw": 1, "reserve_series": "extra", "reserve_load_share": 0.1}
    zone |= {
        "reserve_wind_share": 0.2,
        "reserve_solar_share": 0.5,
        "down_reserve_mw": 2,
        "down_reserve_load_share": 0.1,
    }
    zones = system(
        tmp_path,
        {"extra": [0, 1, 2], "profile": [0, 0.5, 1]},
        zones=[zone],
        sites="site,zone,technology,capacity_mw,profile_series\nw,z,wind,20,profile\ns,z,solar,4,profile",
        exports="export,zone,power_mw,series\nout,z,10,extra\nin,z,-4,",
    ).zones
    assert zones.reserve_up_mw[0] == pytest.approx([1 + 0 + 5, 1 + 1 + 6 + 2 + 1, 1 + 2 + 7 + 4 + 2])
    assert zones.reserve_down_mw[0] == pytest.approx([7, 8, 9])
    assert zones.export_mw[0].tolist() == [6, 7, 8]


def test_a_tie_band_is_clipped_into_the_limits(tmp_path):
    ties = system(
        tmp_path,
        {"plan": [0, 25, -20], "derated": [99, 10, 99]},
        zones="zone,load_series\ny,\nz,load",
        ties="""
            tie,from_zone,to_zone,forward_mw,backward_mw,forward_series,schedule_series,band_mw
            free,y,z,30,,derated,,
            planned,z,y,30,22,derated,plan,5
        """,
    ).ties
    assert [(tie.from_zone, tie.to_zone) for tie in ties.items] == [(0, 1), (1, 0)]
    assert ties.min_mw.tolist() == [[-30, -30, -30], [-5, 10, -22]]
    assert ties.max_mw.tolist() == [[30, 10, 30], [5, 10, -15]]
    assert ties.schedule_mw.tolist() == [[0, 0, 0], [0, 10, -20]]


def test_hydro_ranges_hold_the_usable_inflow(tmp_path):
    hydro = system(
        tmp_path,
        {"load": [50] * 4, "river": [10, 60, 20, 5]},
        hydro="""
            plant,zone,capacity_mw,min_mw,band_share,inflow_series,must_take
            banded,z,100,0,0.25,,
            dry,z,100,25,,river,
            weir,z,50,0,,river,true
        """,
        hydro_energy=f"""
            plant,month,energy_mwh,capacity_mw
            banded,1,{40 * 744},
            banded,2,1,
            banded,2015-02,{80 * 672},90
        """,
    ).hydro
    assert hydro.inflow_mw.tolist() == [[40, 40, 40, 80], [10, 60, 20, 5], [10, 60, 20, 5]]
    assert hydro.min_mw.tolist() == [[30, 30, 30, 60], [25, 25, 25, 5], [10, 50, 20, 5]]
    assert hydro.max_mw.tolist() == [[50, 50, 50, 90], [100] * 4, [10, 50, 20, 5]]


def test_the_three_forms_of_a_curve(tmp_path):
    line = UNIT | {"unit": "line", "fuel": "coal", "no_load_fuel_t_per_h": 2, "fuel_t_per_mwh": 0.25, "cost_per_mwh": 1}
    units = [
        line | {"start_cost": 5, "start_fuel_t": 3, "shutdown_fuel_t": 1},
        UNIT | {"unit": "points", "fuel": "coal"},
        UNIT | {"unit": "quadratic", "no_load_cost_per_h": 7, "quadratic_cost_per_mw2_h": 0.01},
        UNIT | {"unit": "single", "min_mw": 100, "cost_per_mwh": 2},
    ]
    line, points, quadratic, single = system(
        tmp_path,
        units=units,
        fuels="fuel,price_per_t,co2_t_per_t\ncoal,10,2.5",
        cost_curves="unit,power_mw,cost_per_h,fuel_t_per_h\npoints,0,0,0\npoints,50,100,5\npoints,150,500,25",
        start_costs="unit,after_h,cost,fuel_t\npoints,8,30,2\npoints,1,10,1",
    ).units
    assert (line.points_mw, line.fuel_t_per_h, line.cost_per_h) == ((20, 100), (7, 27), (90, 370))
    assert (line.start_cost, line.shutdown_cost, line.co2_t_per_fuel_t) == ((35,), 10, 2.5)
    assert (points.points_mw, points.cost_per_h) == ((20, 50, 100), pytest.approx((60, 150, 450)))
    assert (points.start_after_h, points.start_cost, points.start_fuel_t) == ((1, 8), (20, 50), (1, 2))
    assert quadratic.points_mw == (20, 40, 60, 80, 100)
    assert quadratic.cost_per_h == pytest.approx((11, 23, 43, 71, 107))
    assert (single.points_mw, single.cost_per_h) == ((100,), (200,))


def test_limits_of_a_fixed_unit_and_a_chp_unit(tmp_path):
    chp = {"chp": "extraction", "city": "c", "max_heat_mw": 80, "power_to_heat_ratio": 0.5, "min_up_h": 2.2}
    heating, fixed = system(
        tmp_path,
        units=[UNIT | chp, UNIT | {"unit": "v", "fixed_output_mw": 50, "ramp_up_mw_per_h": 5, "start_limit_mw": 20}],
        cities="city,zone,heat_series\nc,z,load",
        chp_edges="unit,side,slope,intercept_mw\nu,upper,-0.5,110",
    ).units
    assert heating.chp == Chp("extraction", 0, 80, 0.5, edges=(Edge("upper", -0.5, 110),))
    assert heating.min_up_h == 3
    assert (fixed.must_run, fixed.ramp_up_mw_per_h, fixed.start_limit_mw, fixed.chp) == (True, inf, inf, None)


def test_availability_follows_service_dates_and_outages(tmp_path):
    units = [UNIT | {"unit": "new", "start": hour(1)}, UNIT | {"unit": "old", "end": hour(2)}, UNIT]
    available = system(tmp_path, units=units, outages=[{"unit": "u", "start": hour(1), "end": hour(2)}]).unit_available
    assert available.astype(int).tolist() == [[0, 1, 1], [1, 1, 0], [1, 0, 1]]


def test_a_heat_pump_follows_carnot_between_one_and_seven(tmp_path):
    heaters = system(
        tmp_path,
        {"air": [-30, 20, 35]},
        cities="city,zone,heat_series,temperature_series\nc,z,load,air",
        heaters="""
            heater,city,kind,power_mw,carnot_share,supply_temperature_c
            boiler,c,electric_boiler,5,,
            pump,c,heat_pump,5,0.2,36.85
        """,
    ).heaters
    assert heaters.cop == pytest.approx(np.array([[0.99] * 3, [1, 62 / 16.85, 7]]))


def test_a_heat_pump_without_a_temperature_is_bad_input(tmp_path):
    heaters = "heater,city,kind,power_mw\npump,c,heat_pump,5"
    with pytest.raises(InputError, match="temperature"):
        system(tmp_path, cities="city,zone,heat_series\nc,z,load", heaters=heaters)


def test_the_order_of_rows_changes_no_bit(tmp_path):
    units = [UNIT | {"unit": name} for name in ("b", "Z", "é", "a", "煤")]
    exports = [{"export": name, "zone": "z", "power_mw": mw} for name, mw in zip("abc", (0.1, 0.2, 0.3), strict=True)]
    forward = system(tmp_path / "forward", units=units, exports=exports)
    backward = system(tmp_path / "backward", units=units[::-1], exports=exports[::-1])
    assert [unit.name for unit in forward.units] == ["Z", "a", "b", "é", "煤"]
    assert pickle.dumps(forward) == pickle.dumps(backward)


def test_a_changed_hour_of_wind_changes_no_other_hour(tmp_path):
    def zones(name, wind):
        sites = "site,zone,technology,capacity_mw,profile_series\nw,z,wind,33,wind"
        tables = {"zones": "zone,load_series,reserve_wind_share\nz,load,0.1", "sites": sites}
        return system(tmp_path / name, {"wind": wind}, **tables).zones

    before, after = zones("before", [0.1, 0.2, 0.3]), zones("after", [0.1, 0.7, 0.3])
    assert (before.reserve_up_mw != after.reserve_up_mw).tolist() == [[False, True, False]]
