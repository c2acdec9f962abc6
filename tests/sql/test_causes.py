"""Cases built to have one cause of curtailment each, solved by the real solver."""

import pytest

from tests.sql.cases import hourly_case
from tests.support.simulate import simulate_case

SETTINGS = "[solve]\nmethod = 'exact'\n[penalties]\nwind_curtailment_per_mwh = 1"
FARM = "site,zone,technology,capacity_mw,profile_series\nfarm,a,wind,200,wind"
UNIT = {"unit": "coal", "zone": "a", "min_mw": 40, "max_mw": 100, "cost_per_mwh": 20}
FLEXIBLE = {"unit": "gas", "zone": "a", "max_mw": 400, "cost_per_mwh": 50}
CHP = {"chp": "extraction", "city": "town", "max_heat_mw": 100, "power_to_heat_ratio": 0.75}
TOWN = "city,zone,heat_series,boiler_mw\ntown,a,heat,0"
TWO_ZONES = "zone,flat_load_mw\na,100\nb,300"


def causes(folder, wind_mw=(100, 100), zones="zone,flat_load_mw\na,100", series=None, **tables):
    series = {"wind": [mw / 200 for mw in wind_mw]} | (series or {})
    database = simulate_case(hourly_case(folder, series, SETTINGS, zones=zones, sites=FARM, **tables))
    found = dict(database.sql("SELECT cause, sum(curtailed_mwh) FROM curtailment_causes GROUP BY cause").fetchall())
    totals = database.sql("SELECT curtailed_mwh, audit_violations, shortfall_hours FROM summary").fetchall()
    assert totals == [(pytest.approx(sum(found.values())), 0, 0)]
    return pytest.approx(found)


def test_wind_above_the_load_is_surplus(tmp_path):
    assert causes(tmp_path, [130, 90], units=[FLEXIBLE]) == {"surplus": 30}


def test_a_must_run_unit(tmp_path):
    assert causes(tmp_path, units=[UNIT | {"must_run": True}]) == {"must_run": 80}


def test_a_fixed_output(tmp_path):
    assert causes(tmp_path, units=[UNIT | {"fixed_output_mw": 75}]) == {"must_run": 150}


@pytest.mark.parametrize("kind", ["extraction", "backpressure"])
def test_heat_bound_chp(tmp_path, kind):
    found = causes(tmp_path, series={"heat": [80, 80]}, units=[UNIT | CHP | {"chp": kind}], cities=TOWN)
    assert found == {"chp_heat": 120}


def test_a_unit_held_on_by_its_minimum_down_time(tmp_path):
    assert causes(tmp_path, [0, 100, 0], units=[UNIT | {"min_down_h": 2}]) == {"minimum_output": 40}


def test_a_unit_held_on_for_upward_reserve(tmp_path):
    assert causes(tmp_path, zones="zone,flat_load_mw,reserve_mw\na,100,10", units=[UNIT]) == {"reserve": 80}


def test_a_unit_held_up_for_downward_reserve(tmp_path):
    assert causes(tmp_path, zones="zone,flat_load_mw,down_reserve_mw\na,100,10", units=[FLEXIBLE]) == {"reserve": 20}


def test_a_hydro_minimum(tmp_path):
    hydro = "plant,zone,capacity_mw,min_mw,inflow_series\ndam,a,80,30,inflow"
    assert causes(tmp_path, series={"inflow": [50, 50]}, hydro=hydro, units=[FLEXIBLE]) == {"hydro_minimum": 60}


def test_ramping_down_after_a_calm_and_up_before_one(tmp_path):
    slow = {"ramp_up_mw_per_h": 70, "ramp_down_mw_per_h": 60, "must_run": True}
    assert causes(tmp_path, [0, 100, 100, 100, 0], units=[FLEXIBLE | slow]) == {"ramping": 40 + 30}


def test_a_tie_limit(tmp_path):
    ties = "tie,from_zone,to_zone,forward_mw\nline,a,b,50"
    assert causes(tmp_path, [200, 170], TWO_ZONES, units=[FLEXIBLE | {"zone": "b"}], ties=ties) == {"ties": 70}


def test_a_schedule_that_forces_an_import(tmp_path):
    ties = "tie,from_zone,to_zone,forward_mw,schedule_mw\nline,b,a,50,25"
    assert causes(tmp_path, zones=TWO_ZONES, units=[FLEXIBLE | {"zone": "b"}], ties=ties) == {"ties": 50}


def test_a_scheduled_import_from_outside(tmp_path):
    assert causes(tmp_path, units=[FLEXIBLE], exports="export,zone,power_mw\nabroad,a,-10") == {"ties": 20}


def test_a_zone_with_no_tie_to_the_room_has_a_surplus(tmp_path):
    assert causes(tmp_path, [200, 100], TWO_ZONES, units=[FLEXIBLE | {"zone": "b"}]) == {"surplus": 100}


def test_the_cause_can_lie_across_ties_that_have_room(tmp_path):
    units = [UNIT | {"zone": "b", "max_mw": 300, "fixed_output_mw": 250}]
    ties = "tie,from_zone,to_zone,forward_mw\nnear,a,between,500\nfar,b,between,500"
    assert causes(tmp_path, [200, 200], f"{TWO_ZONES}\nbetween,0", units=units, ties=ties) == {"must_run": 100}


def test_hydro_that_is_dearer_to_spill_than_wind_is_economic(tmp_path):
    hydro = "plant,zone,capacity_mw,inflow_series\ndam,a,80,inflow"
    series = {"wind": [0.5, 0.5], "inflow": [20, 20]}
    case = hourly_case(tmp_path, series, zones="zone,flat_load_mw\na,100", sites=FARM, hydro=hydro, units=[FLEXIBLE])
    database = simulate_case(case, overrides=["penalties.hydro_spill_per_mwh=5"])
    found = database.sql("SELECT cause, sum(curtailed_mwh) FROM curtailment_causes GROUP BY cause").fetchall()
    assert found == [("economic", pytest.approx(40))]


def test_several_causes_share_in_proportion(tmp_path):
    """45 MW are curtailed beside 10 MW of room in the other zone, 20 MW fixed and 60 MW heat-bound."""
    captive = {"unit": "captive", "zone": "a", "max_mw": 20, "fixed_output_mw": 20}
    found = causes(
        tmp_path,
        [70],
        "zone,flat_load_mw\na,100\nb,15",
        {"heat": [80]},
        units=[UNIT | CHP, captive, FLEXIBLE | {"zone": "b"}],
        cities=TOWN,
        ties="tie,from_zone,to_zone,forward_mw\nline,a,b,5",
    )
    assert found == {"ties": 5, "must_run": 10, "chp_heat": 30}


def chp_units(count):
    return [UNIT | CHP | {"count": count, "no_load_cost_per_h": 100}]


def test_chp_units_that_are_on_for_reserve_are_not_on_for_heat(tmp_path):
    """One unit could make the heat, which brings 6 MW with it. The reserve needs two, at 40 MW each."""
    zones = "zone,flat_load_mw,reserve_mw\na,100,100"
    found = causes(tmp_path, [100], zones, {"heat": [8]}, units=chp_units(2), cities=TOWN)
    assert found == {"chp_heat": 6, "reserve": 74}


def test_a_chp_unit_that_heat_needs_anyway_is_not_on_for_reserve(tmp_path):
    zones = "zone,flat_load_mw,reserve_mw\na,100,10"
    assert causes(tmp_path, [100], zones, {"heat": [8]}, units=chp_units(2), cities=TOWN) == {"chp_heat": 40}


BACKPRESSURE = UNIT | CHP | {"zone": "b", "chp": "backpressure", "min_mw": 0}
BEYOND = {"zones": "zone,flat_load_mw\na,100\nb,80", "ties": "tie,from_zone,to_zone,forward_mw\nline,a,b,20"}


@pytest.mark.parametrize(
    ("boiler", "heater_mw", "expected"),
    [
        ("0,0", 20, {"ties": 20 + 15, "surplus": 45}),
        ("40,10", 0, {"ties": 30, "surplus": 50}),
        ("40,99", 0, {"surplus": 80}),
    ],
)
def test_heat_beyond_a_tie_that_could_come_from_elsewhere(tmp_path, boiler, heater_mw, expected):
    """80 MW are left at a full tie. Beyond it, CHP makes 0.75 MW with each MW of heat, which thus costs 15."""
    found = causes(
        tmp_path,
        [200],
        **BEYOND,
        series={"heat": [80]},
        units=[BACKPRESSURE],
        cities=f"city,zone,heat_series,boiler_mw,boiler_cost_per_mwh\ntown,b,heat,{boiler}",
        heaters=f"heater,city,kind,power_mw,efficiency\nkettle,town,electric_boiler,{heater_mw},1",
    )
    assert found == expected


def test_an_idle_flexible_load_beyond_a_tie(tmp_path):
    loads = "load,zone,max_mw,value_per_mwh\nelectrolyser,b,15,10"
    found = causes(tmp_path, [200], **BEYOND, units=[FLEXIBLE | {"zone": "b"}], flexible_loads=loads)
    assert found == {"ties": 60 + 15, "surplus": 5}


@pytest.mark.parametrize(
    ("name", "cause", "least_share"), [("tie-called-surplus", "ties", 0.999), ("chp-on-for-reserve", "reserve", 0.9)]
)
def test_a_cause_that_was_once_misnamed(shared_faults, name, cause, least_share):
    database = simulate_case(shared_faults / "levers" / name / "case")
    query = "SELECT sum(curtailed_mwh) FILTER (cause = ?) / sum(curtailed_mwh) FROM curtailment_causes"
    assert database.execute(query, [cause]).fetchone()[0] > least_share
