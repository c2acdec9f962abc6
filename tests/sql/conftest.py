import pytest

from tests.sql.cases import hand_solved, hourly_case

SETTINGS = """
[economics]
co2_price_per_t = 10
discount_rate = 0.1
"""


@pytest.fixture(scope="session")
def worked_example(tmp_path_factory):
    """Six hours across the end of January, with one of everything, and a sound schedule worked out on paper."""
    case = hourly_case(
        tmp_path_factory.mktemp("worked"),
        {
            "north_load": [165, 205, 212.5, 179, 135, 135],
            "south_load": [20, 20, 20, 20, 20, 20],
            "wind": [0.6, 0.5, 0.2, 0.2, 0.2, 0.2],
            "heat": [60, 60, 60, 60, 60, 60],
            "inflow": [10, 10, 10, 10, 10, 10],
        },
        SETTINGS,
        zones="zone,region,load_series,reserve_mw,down_reserve_mw\nnorth,land,north_load,20,5\nsouth,land,south_load,,",
        fuels="fuel,price_per_t,co2_t_per_t\ncoal,100,2",
        units=[
            {"unit": "base", "zone": "north", "fuel": "coal", "min_mw": 40, "max_mw": 120, "fuel_t_per_mwh": 0.3}
            | {"ramp_up_mw_per_h": 30, "ramp_down_mw_per_h": 30, "initial_status_h": 5, "initial_power_mw": 60},
            {"unit": "captive", "zone": "north", "max_mw": 20, "fixed_output_mw": 15, "cost_per_mwh": 10},
            {"unit": "chp", "zone": "north", "min_mw": 20, "max_mw": 60, "cost_per_mwh": 20, "chp": "extraction"}
            | {"city": "town", "max_heat_mw": 50, "power_to_heat_ratio": 0.5, "power_loss_ratio": 0.25},
            {"unit": "peaker", "zone": "north", "min_mw": 10, "max_mw": 50, "cost_per_mwh": 50, "shutdown_cost": 7}
            | {"min_up_h": 3, "min_down_h": 2, "start_limit_mw": 20, "shutdown_limit_mw": 25, "initial_status_h": -2},
        ],
        start_costs="unit,after_h,cost\npeaker,2,100\npeaker,3,300\npeaker,4,900",
        outages="unit,start,end\ncaptive,2015-02-01 02:00,2015-02-02 00:00",
        chp_edges="unit,side,slope,intercept_mw\nchp,lower,0.75,-2",
        sites="site,zone,technology,capacity_mw,profile_series\nfarm,north,wind,100,wind",
        hydro="plant,zone,capacity_mw,min_mw,inflow_series\ndam,south,30,5,inflow",
        ties="tie,from_zone,to_zone,forward_mw,backward_mw\nlink,north,south,15,5",
        exports="export,zone,power_mw\nabroad,south,5",
        cities="city,zone,heat_series,boiler_mw,boiler_fuel,boiler_fuel_t_per_mwh\ntown,north,heat,25,coal,0.2",
        heaters="heater,city,kind,power_mw,efficiency\nkettle,town,electric_boiler,10,0.8",
        storage=[
            {"storage": "battery", "kind": "battery", "zone": "north", "power_mw": 10, "energy_mwh": 20}
            | {"charge_efficiency": 0.8, "discharge_efficiency": 0.5, "initial_mwh": 2},
            {"storage": "tank", "kind": "heat", "city": "town", "power_mw": 10, "energy_mwh": 40}
            | {"loss_share_per_h": 0.5, "initial_mwh": 16},
        ],
        markets="market,zone,price_per_mwh,import_mw\nbourse,south,40,5",
        flexible_loads="load,zone,max_mw,value_per_mwh\nelectrolyser,south,4,20",
        statistics="zone,period,quantity,published\nall,2015-01,load_mwh,1",
        investments="item,capital_cost,lifetime_years,fixed_cost_per_year\nbattery,2100,2,250",
    )
    return hand_solved(
        case,
        online={"base": 1, "captive": [1, 1, 1, 1, 1, 0], "chp": 1, "peaker": [0, 1, 1, 1, 0, 0]},
        power_mw={
            "base": [90, 105, 115, 100, 85, 100],
            "captive": [15, 15, 15, 15, 15, 0],
            "chp": 30,
            "peaker": [0, 20, 47.5, 24, 0, 0],
        },
        heat_mw={"chp": 40},
        fuel_t={"base": [27, 31.5, 34.5, 30, 25.5, 30]},
        cost={
            "base": [2700, 3150, 3450, 3000, 2550, 3000],
            "captive": [150, 150, 150, 150, 150, 0],
            "chp": 800,
            "peaker": [0, 1000 + 300, 2375, 1200, 7, 0],
        },
        wind_mw={"north": [50, 50, 20, 20, 20, 20]},
        unserved_mw={"north": [15, 0, 0, 0, 0, 0]},
        price={"north": 30, "south": [30, 30, 30, 30, 70, 80]},
        flow_mw={"link": 15},
        hydro_mw={"dam": 10},
        heater_power_mw={"kettle": [10, 0, 0, 0, 0, 0]},
        boiler_mw={"town": [4, 20, 20, 20, 20, 20]},
        charge_mw={"battery": [10, 0, 0, 0, 0, 0]},
        discharge_mw={"battery": [0, 0, 0, 5, 0, 0], "tank": [8, 0, 0, 0, 0, 0]},
        level_mwh={"battery": [10, 10, 10, 0, 0, 0]},
    )
