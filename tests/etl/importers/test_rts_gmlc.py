import numpy as np
import polars as pl
import pytest

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.importers.draft import Draft, write_draft
from cos_etl.importers.network import Branch, add_ties, cut_into_zones
from cos_etl.importers.rts_gmlc import read_rts_gmlc
from tests.support.simulate import simulate_case, values

RING = [Branch("ab", "a", "b", 1, 1), Branch("bc", "b", "c", 10, 20), Branch("ca", "c", "a", 100, 200)]


@pytest.fixture
def source(shared_data):
    return shared_data / "uc" / "rts-gmlc"


def test_cut_lines_become_one_tie_in_one_direction():
    draft = Draft("", [])
    add_ties(draft, RING, cut_into_zones("abc", RING, ["bc", "ca"]))
    (tie,) = draft.tables["ties"]
    assert (tie["from_zone"], tie["to_zone"], tie["forward_mw"], tie["backward_mw"]) == ("zone-a", "zone-c", 210, 120)


@pytest.mark.parametrize(
    ("line", "message"),
    [("ab", "ab separates nothing: its ends are still joined by ca, bc"), ("x", "no line is named 'x'")],
)
def test_a_bad_cut(line, message):
    with pytest.raises(InputError, match=message):
        cut_into_zones("abc", RING, [line])


def test_the_year_by_area(tmp_path, source):
    draft = read_rts_gmlc(source)
    write_draft(draft, tmp_path)
    case = load_case(tmp_path, "forced-outages")
    assert case.series.filter(series="load area-1").height == 8784
    assert case.tables["ties"]["forward_mw"].to_list() == [175 + 500 + 500, 500 + 100, 500]
    assert case.tables["units"].height == case.tables["outages"]["unit"].n_unique() == 73
    assert case.tables["start_costs"].filter(unit="101_STEAM_3")["after_h"].to_list() == [0, 10, 12]
    # 210 lb/MMBtu is 90.3 kg/GJ, and a tonne of coal equivalent is 29.3 GJ.
    assert case.tables["fuels"].filter(fuel="Coal")["co2_t_per_t"][0] == pytest.approx(2.646, abs=0.001)
    assert "generators of type CSP: 212_CSP_1" in draft.left_out


def test_a_cut_shares_an_areas_load_by_its_buses(source):
    draft = read_rts_gmlc(source, cut=["B11"])  # the one line to bus 207, which has 125 of its area's 2,850 MW
    assert draft.series["load zone-207"][0] == pytest.approx(1102.675901 * 125 / 2850)
    assert draft.series["load zone-101"][0] + draft.series["load zone-207"][0] == pytest.approx(3337.3318842)


def test_the_tables_reprice_the_schedule_of_plexos_to_the_dollar(tmp_path, source):
    write_draft(read_rts_gmlc(source, generators=source / "plexos/gen_as_solved_3e3620f.csv", as_plexos=True), tmp_path)
    tables = load_case(tmp_path).tables
    power, on = (
        pl.read_csv(source / f"plexos/PLEXOS_DA_solution_{name}.csv", infer_schema_length=None)
        for name in ("generation", "commitment")
    )
    cost = 0
    for unit in (
        tables["units"]
        .join(tables["fuels"], on="fuel")
        .join(tables["start_costs"], on="unit", suffix="_start")
        .rows(named=True)
    ):
        curve, is_on = tables["cost_curves"].filter(unit=unit["unit"]), on[unit["unit"]].to_numpy()
        running_t = np.interp(power[unit["unit"]], curve["power_mw"], curve["fuel_t_per_h"]) @ is_on
        switching_t = sum(np.diff(is_on) > 0) * unit["fuel_t"] + sum(np.diff(is_on) < 0) * unit["shutdown_fuel_t"]
        cost += unit["price_per_t"] * (running_t + switching_t)
    assert cost == pytest.approx(26_905_934.87, abs=0.5)


@pytest.fixture
def tiny(tmp_path):
    """A day of two areas. Area 1 has a cheap unit that ramps 1 MW a minute, and area 2 a dear one and the load."""
    unit = "CT,Gas CT,Gas,100,0,1,{0},{0},{1},1,1,1,1,1,0,0,0,1,0"
    hours = "".join(f"\n2020,1,1,{hour},{{0}}" for hour in range(1, 25))
    tables = {
        "bus": "Bus ID,Area,MW Load,lat,lng\n1,1,0,33,-114\n2,2,1,34,-115",
        "branch": "UID,From Bus,To Bus,X,Cont Rating,LTE Rating\nA,1,2,0.1,500,550",
        "gen": "GEN UID,Bus ID,Unit Type,Category,Fuel,PMax MW,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1,"
        "Ramp Rate MW/Min,Min Up Time Hr,Min Down Time Hr,Start Time Hot Hr,Start Time Warm Hr,Start Time Cold Hr,"
        "Start Heat Hot MBTU,Start Heat Warm MBTU,Start Heat Cold MBTU,Fuel Price $/MMBTU,Emissions CO2 Lbs/MMBTU\n"
        f"cheap,1,{unit.format(10000, 1)}\ndear,2,{unit.format(50000, 0.4)}\nfarm,2,WIND,Wind,Wind,50",
        "reserves": "Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,"
        'Eligible Device SubCategories,Direction\nSpin,600,4,1,"(Gas CT,Coal)",Up\nReg,300,99,"(1,2)",(Gas CT),Up',
        "timeseries_pointers": "Simulation,Category,Object,Parameter,Data File\nDAY_AHEAD,Area,1,MW Load,load.csv\n"
        "DAY_AHEAD,Area,2,MW Load,load.csv\nDAY_AHEAD,Reserve,Reg,Requirement,reg.csv\n"
        "DAY_AHEAD,Generator,farm,PMax MW,wind.csv\nREAL_TIME,Generator,farm,PMax MW,real.csv",
        "load": "Year,Month,Day,Period,1,2" + hours.format("0,160"),
        "reg": f"Year,Month,Day,{','.join(map(str, range(1, 25)))}\n2020,1,1,6,7,8" + ",6" * 21,
        "wind": "Year,Month,Day,Period,farm" + hours.format(10),
        "real": "Year,Month,Day,Period,farm" + "".join(f"\n2020,1,1,{at + 1},{at / 10}" for at in range(288)),
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("layout", [{"nodal": True}, {"copper_plate": True}])
def test_the_same_headroom_serves_one_product_and_only_within_its_time(tiny, layout):
    """The dear unit reaches 2 MW in 5 minutes. The cheap one holds the rest of Reg, up to 5 MW, and Spin's 4."""
    write_draft(read_rts_gmlc(tiny, **layout), tiny / "case")
    database = simulate_case(tiny / "case")
    cheap_mw = values(database, "SELECT power_mw FROM unit_hourly WHERE unit = 'cheap' ORDER BY time LIMIT 2")
    assert cheap_mw == pytest.approx([92, 91])
    missed = database.sql("SELECT hour(time), item, round(shortfall_mw, 5) FROM shortfalls").fetchall()
    assert missed == [(2, "Reg", 1)]


def test_five_minute_wind_becomes_two_scenarios(tiny):
    write_draft(read_rts_gmlc(tiny), tiny / "case")
    for scenario, mode, forecast in (("real-time", "perfect", None), ("day-ahead", "day_ahead", "profile farm")):
        case = load_case(tiny / "case", scenario)
        assert case.tables["sites"].select("profile_series", "forecast_series").row(0) == ("real-time farm", forecast)
        assert case.settings.forecast.mode == mode
        assert (50 * case.series.filter(series="real-time farm")["value"][:2]).to_list() == pytest.approx([0.55, 1.75])


def test_the_nodal_year(source):
    draft = read_rts_gmlc(source, nodal=True)
    assert (len(draft.tables["buses"]), len(draft.tables["branches"])) == (73, 121)
    assert draft.tables["branches"][0]["emergency_mw"] == 193
    assert draft.tables["buses"][0]["load_share"] == pytest.approx(108 / 2850)
    eligible = {"Gas CT", "Gas CC", "Oil CT", "Oil ST", "Coal", "Solar PV", "Wind"}
    assert {term["class"] for term in draft.tables["limit_terms"]} == eligible
    assert draft.series["reserve Flex_Down + Reg_Down"][:2].tolist() == [61 + 54, 46 + 48]
    wind = [site for site in draft.tables["sites"] if site["technology"] == "wind"]
    actual_gwh = sum(site["capacity_mw"] * draft.series[f"real-time {site['site']}"].sum() for site in wind) / 1000
    assert actual_gwh == pytest.approx(6844, abs=1)
