"""The public views, against figures worked out on paper."""

from datetime import datetime

import polars as pl
import pytest

from cos_etl.importers.draft import write_draft
from cos_etl.importers.rts_gmlc import read_rts_gmlc
from cos_etl.schema.study_tables import QUANTITIES
from cos_solver.errors import SolverError
from cos_solver.schedule import Schedule
from cos_studies.pipeline.prepare import account
from tests.sql.cases import column, hand_solved, hour, hourly_case, one
from tests.support.simulate import prepare_case

UNIT_COST = 17_850 + 750 + 4_800 + 4_882
BOILER_FUEL_T = 104 * 0.2
FIRST = f"time = '{hour(0)}'"
JANUARY = "month = '2015-01-01'"

EXPECTED = {
    "summary": {
        "hours": 6,
        "total_cost": UNIT_COST + 100 * BOILER_FUEL_T,
        "co2_t": 2 * (178.5 + BOILER_FUEL_T),
        "co2_cost": 20 * (178.5 + BOILER_FUEL_T),
        "investment_cost": 1460 * 6 / 8760,
        "wind_available_mwh": 190,
        "curtailed_wind_mwh": 10,
        "curtailed_share": 10 / 190,
        "heat_load_mwh": 360,
        "shortfall_hours": 1,
        "currency": "USD",
    },
    f"zone_hourly WHERE zone = 'north' AND {FIRST}": {
        "thermal_mw": 135,
        "net_import_mw": -15,
        "storage_charge_mw": 10,
        "electric_heating_mw": 10,
        "reserve_mw": 30 + 20 + 5,
        "units_on": 3,
        "committed_mw": 200,
        "cost": 3650 + 80,
    },
    f"zone_hourly WHERE zone = 'south' AND {FIRST}": {"hydro_mw": 10, "net_import_mw": 10, "thermal_mw": 0},
    f"flexibility_hourly WHERE zone = 'north' AND {FIRST}": {"down_headroom_mw": 50 + 2, "down_margin_mw": 47},
    f"flexibility_hourly WHERE zone = 'south' AND {FIRST}": {"up_headroom_mw": 20, "down_headroom_mw": 5},
    f"city_hourly WHERE {FIRST}": {
        "chp_heat_mw": 40,
        "electric_heat_mw": 8,
        "storage_discharge_mw": 8,
        "heat_supply_mw": 60,
        "chp_min_power_mw": 28,
        "chp_max_power_mw": 50,
    },
    f"unit_hourly WHERE unit = 'peaker' AND time = '{hour(4)}'": {"is_on": False, "cost": 7},
    f"tie_hourly WHERE time = '{hour(5)}'": {"limit_mw": 15, "min_mw": -5, "schedule_mw": None, "marginal_value": 50},
    "ties": {"forward_mwh": 90, "congested_h": 2, "marginal_value": 90, "congestion_rent": 1350},
    "cities": {"chp_heat_mwh": 240, "boiler_heat_mwh": 104},
    "units WHERE unit = 'peaker'": {"online_h": 3, "starts": 1, "power_mwh": 91.5, "cost": 4882},
    f"fuel_use WHERE burnt_by = 'units' AND {JANUARY}": {"fuel": "coal", "fuel_t": 93, "fuel_cost": 9300},
    f"fuel_use WHERE burnt_by = 'boilers' AND {JANUARY}": {"fuel_t": 8.8, "co2_t": 17.6},
    f"hydro_monthly WHERE {JANUARY}": {"budget_mwh": 30, "hydro_mwh": 30, "spilled_mwh": 0},
    f"zone_monthly WHERE zone = 'north' AND {JANUARY}": {"hours": 3, "load_mwh": 582.5, "thermal_capacity_mw": 250},
    f"storage_hourly WHERE storage = 'tank' AND {FIRST}": {"zone": "north", "discharge_mw": 8},
    f"heater_hourly WHERE {FIRST}": {"power_mw": 10, "heat_mw": 8},
    f"export_hourly WHERE {FIRST}": {"export": "abroad", "export_mw": 5},
    "shortfalls": {"zone": "north", "city": None, "constraint_name": "unserved_power", "shortfall_mw": 15},
    "investments": {"cost_per_year": 1210 + 250},
    "sites": {"site": "farm", "capacity_mw": 100},
}


@pytest.mark.parametrize("rows", EXPECTED)
def test_the_worked_example(worked_example, rows):
    found = one(worked_example, f"SELECT {', '.join(EXPECTED[rows])} FROM public.{rows}")
    assert found == pytest.approx(EXPECTED[rows])


def test_a_period_that_was_only_partly_simulated_is_not_compared(worked_example):
    assert column(worked_example, "SELECT period FROM raw.statistics") == ["2015-01"]
    assert column(worked_example, "SELECT period FROM public.validation") == []


def test_validation_covers_every_quantity_and_averages_capacity_over_time(tmp_path):
    statistics = [{"zone": "all", "period": "2015-02", "quantity": name, "published": 1} for name in QUANTITIES]
    statistics += [
        {"zone": zone, "period": period, "quantity": "load_mwh", "published": 1000}
        for zone, period in (("a", "2015-02"), ("west", "2015-02"), ("a", "2015Q1"))
    ]
    case = hourly_case(
        tmp_path,
        {"one": [1] * 672},
        start=datetime(2015, 2, 1),
        zones="zone,region,flat_load_mw\na,west,10\nb,west,20\nc,,40",
        units="unit,zone,max_mw,start\nold,a,100,\nnew,a,100,2015-02-15",
        hydro="plant,zone,capacity_mw,inflow_series\ndam,c,4,one",
        sites="site,zone,technology,capacity_mw,profile_series\nfarm,b,wind,8,one\nroofs,b,solar,4,one",
        statistics=statistics,
    )
    used = {"hydro_mw": {"dam": 0.5}, "wind_mw": {"b": 6}, "solar_mw": {"b": 2}}
    database = hand_solved(case, online={"old": 1}, power_mw={"old": 75}, **used)
    rows = database.sql("SELECT zone, quantity, simulated FROM public.validation").fetchall()
    simulated = {(zone, quantity): value for zone, quantity, value in rows}
    assert len(rows) == len(QUANTITIES) + 2 and None not in simulated.values()
    assert [simulated[zone, "load_mwh"] for zone in ("a", "west", "all")] == [6720, 3 * 6720, 7 * 6720]
    assert simulated["all", "thermal_utilisation_h"] == pytest.approx(672 * 75 / 150)
    assert [simulated["all", f"curtailed_{each}_share"] for each in ("wind", "solar")] == [0.25, 0.5]
    assert simulated["all", "hydro_utilisation_h"] == pytest.approx(672 / 8)
    assert column(database, "SELECT relative_error FROM public.validation WHERE zone = 'a'") == [5.72]
    assert column(database, "SELECT hydro_spilled_mwh FROM public.summary") == [336]


def test_a_schedule_with_a_missing_number_is_refused(tmp_path):
    case = hourly_case(tmp_path, {"load": [1]}, zones="zone,load_series\nz,load", units="unit,zone,max_mw\nu,z,5")
    with pytest.raises(SolverError, match="power_mw"):
        hand_solved(case, power_mw={"u": float("nan")})


def test_the_accounts_reprice_the_schedule_of_plexos_to_the_dollar(tmp_path, shared_data):
    source = shared_data / "uc" / "rts-gmlc"
    write_draft(read_rts_gmlc(source, generators=source / "plexos/gen_as_solved_3e3620f.csv", as_plexos=True), tmp_path)
    prepared = prepare_case(tmp_path, overrides=["time.start=2020-07-05T00:00:00", "time.end=2020-07-19T00:00:00"])
    schedule = Schedule.blank(prepared.system)
    for array, name in ((schedule.online, "commitment"), (schedule.power_mw, "generation")):
        solution = pl.read_csv(source / f"plexos/PLEXOS_DA_solution_{name}.csv", infer_schema_length=None)
        array[:] = solution.select(unit.name for unit in prepared.system.units).to_numpy().T
    account(prepared.database, prepared.system, schedule)
    assert column(prepared.database, "SELECT sum(cost) FROM result.unit_costs") == [
        pytest.approx(26_905_934.87, abs=0.5)
    ]
