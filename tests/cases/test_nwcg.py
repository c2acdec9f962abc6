"""The Northwest China cases, up to the solver's input."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest

from cos_etl.case.load import load_case, scenario_names
from cos_studies.calibration.targets import choose_targets, no_longer_tests
from tests.support.cases import write_case
from tests.support.simulate import prepare_case
from tools.nwcg.balance import generation_mwh
from tools.nwcg.sources import Sources

OBSERVED = Path(__file__).parent / "nwcg-observed"
SCENARIOS = ("heat-storage", "electric-boilers", "heat-pumps", "flexible-ties", "retrofit", "more-renewables")
# China Power Statistical Yearbook: thermal, hydro, wind and solar together.
GENERATION_TWH = {"Gansu": 122.81, "Ningxia": 116.59, "Qinghai": 57.35, "Shaanxi": 132.16, "Xinjiang": 247.84}


@pytest.fixture(scope="module", params=["generated", "observed"])
def weather(request):
    return request.param


@pytest.fixture(scope="module")
def prepared(request, weather):
    if weather == "observed":
        request.getfixturevalue("shared_data")
    return prepare_case(OBSERVED if weather == "observed" else "nwcg-2015")


def by_zone(system, items, values):
    """Sums [item, hour] into [zone, hour]."""
    return np.equal.outer(range(len(system.zones.names)), [item.zone for item in items]) @ values


def demand_mw(system, sent_mw, received_mw):
    """What each zone must generate, with these flows on the ties that leave it and on those that reach it."""
    demand = system.zones.load_mw + system.zones.export_mw
    for tie, sent, received in zip(system.ties.items, sent_mw, received_mw, strict=True):
        demand[tie.from_zone] += sent
        demand[tie.to_zone] -= received
    return demand


def thermal_mw(system, output_mw):
    outputs = np.array([[output_mw(unit)] for unit in system.units])
    return by_zone(system, system.units, outputs * system.unit_available)


def captive_mw(prepared):
    query = """
        SELECT zone, list(mw ORDER BY time) FROM (
            SELECT zone, time, sum(if(time < in_service_from, 0, limit_mw)) AS mw
            FROM core.unit_limits JOIN core.units USING (unit_id) GROUP BY ALL
        ) GROUP BY zone
    """
    hourly_mw = dict(prepared.database.sql(query).fetchall())
    return np.array([hourly_mw[zone] for zone in prepared.system.zones.names])


def test_has_the_whole_year_and_fleet_and_says_where_its_weather_is_from(prepared, weather):
    assert (prepared.system.hours, len(prepared.system.units)) == (8760, 396)
    ((is_generated,),) = prepared.database.sql("SELECT is_generated FROM core.weather_summary").fetchall()
    assert is_generated == (weather == "generated")


def test_each_province_closes_on_the_yearbook(prepared):
    system = prepared.system
    twh = demand_mw(system, system.ties.schedule_mw, system.ties.schedule_mw).sum(axis=1) / 1e6
    assert dict(zip(system.zones.names, twh, strict=True)) == pytest.approx(GENERATION_TWH, abs=0.02)


def test_available_energy_is_what_was_used_and_curtailed(prepared):
    zones = prepared.system.zones
    assert zones.wind_available_mw.sum() / 1e6 == pytest.approx(39.1 + 16.6, rel=1e-4)
    assert zones.solar_available_mw.sum() / 1e6 == pytest.approx(23.35 + 5.09, rel=1e-4)


def test_no_month_offers_less_wind_than_was_generated(prepared, shared_data):
    system, sources = prepared.system, Sources(shared_data)
    month_starts = np.unique(system.time.astype("datetime64[M]"), return_index=True)[1]
    offered_mwh = np.add.reduceat(system.zones.wind_available_mw, month_starts, axis=1)
    generated_mwh = np.array([generation_mwh(sources, province, "wind") for province in system.zones.names])
    assert (offered_mwh / generated_mwh).min() > 0.98  # a yield is per MW, so capacity that grows in a month blurs it


def test_no_row_that_overlaps_the_fit_is_called_a_test(shared_data):
    quantities = ["curtailed_wind_mwh", "curtailed_solar_share", "wind_mwh"]
    seen = choose_targets(load_case(OBSERVED.with_name("nwcg-unfitted")), ["2015"], quantities).statistics
    assert (len(seen), no_longer_tests(load_case("nwcg-2015"), seen)) == (20, [])


def test_another_year_inherits_the_seasons_and_its_captive_plants_follow_its_load(tmp_path):
    toml = """
        extends = "nwcg-2015"
        time = { start = 2016-01-01, end = 2016-02-01 }
        [[edits]]
        table = "units"
        add = [{ unit = "smelter", zone = "Xinjiang", count = 4, max_mw = 660, fixed_output_mw = 500 }]
    """
    targets = "zone,period,energy_mwh\nXinjiang,2016-01,18e6\nShaanxi,2016,150e6"
    capacity = "zone,technology,date,capacity_mw\nXinjiang,wind,2016-01-01,20000\nXinjiang,solar,2016-01-01,9000"
    prepared = prepare_case(write_case(tmp_path, toml, load_targets=targets, capacity=capacity))
    system, tables = prepared.system, prepared.case.tables
    xinjiang, january = system.zones.names.index("Xinjiang"), {"zone": "Xinjiang", "month": "1"}
    full_load_h = dict(tables["monthly_yields"].filter(**january).select("technology", "full_load_h").rows())
    assert system.zones.wind_available_mw[xinjiang].sum() == pytest.approx(20_000 * full_load_h["wind"])
    assert system.zones.solar_available_mw[xinjiang].sum() == pytest.approx(9000 * full_load_h["solar"])
    # January had 9.6% of Shaanxi's load in 2015. Gansu has no target, so it repeats that year.
    load_mwh = dict(zip(system.zones.names, system.zones.load_mw.sum(axis=1), strict=True))
    assert (load_mwh["Shaanxi"], load_mwh["Gansu"]) == pytest.approx((0.096 * 150e6, 9.79e6), rel=0.005)
    share = tables["captive_loads"].filter(**january)["load_share"].item()
    assert captive_mw(prepared)[xinjiang].sum() == pytest.approx(share * system.zones.load_mw[xinjiang].sum())


def test_capacity_covers_load_and_reserve_in_every_hour(prepared):
    system, zones = prepared.system, prepared.system.zones
    supply_mw = (
        thermal_mw(system, lambda unit: 0 if unit.is_scheduled else unit.max_mw)
        + captive_mw(prepared)
        + by_zone(system, system.hydro.items, system.hydro.max_mw)
        + zones.each("credible_share") * (zones.wind_available_mw + zones.solar_available_mw)
    )
    assert (supply_mw - demand_mw(system, system.ties.min_mw, system.ties.max_mw) - zones.reserve_up_mw).min() > 0


def test_output_that_cannot_stop_fits_under_the_load_in_every_hour(prepared):
    system = prepared.system
    floor_mw = captive_mw(prepared) + by_zone(system, system.hydro.items, system.hydro.min_mw)
    assert (demand_mw(system, system.ties.schedule_mw, system.ties.schedule_mw) - floor_mw).min() > 0


def test_scenarios_are_the_documented_ones():
    assert set(scenario_names("nwcg-2015")) == {"base", *SCENARIOS}


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenario_loads_and_has_a_price(scenario):
    assert load_case("nwcg-2015", scenario).tables["investments"]["capital_cost"].sum() > 0


def test_retrofit_lowers_whatever_minimum_the_rules_set():
    units = load_case("nwcg-2015", "retrofit", ["rules.min_output_share=0.6"]).tables["units"]
    dispatchable = units.filter(pl.col("fixed_output_mw").is_null())
    shares = dispatchable.select(pl.col("max_mw") >= 300, (pl.col("min_mw") / pl.col("max_mw")).round(6))
    assert set(shares.rows()) == {(True, 0.42), (False, 0.6)}
