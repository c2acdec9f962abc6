"""The audit passes a sound schedule, and fails one that is corrupted in any family of constraints."""

from datetime import datetime

import pytest

from cos_sql.catalog import models, models_in_order
from cos_studies.pipeline.prepare import output_models
from tests.sql.cases import column, hand_solved, hour, hourly_case, one


def unit(name, at, change):
    which = f"(SELECT unit_id FROM core.units WHERE unit = '{name}')"
    return f"UPDATE result.unit_hours SET {change} WHERE unit_id = {which} AND time = '{hour(at)}'"


def item(table, key, name, at, change):
    return f"UPDATE result.{table}_hours SET {change} WHERE {key} = '{name}' AND time = '{hour(at)}'"


def store(name, at, change):
    return item("storage", "storage", name, at, change)


def dam(at, change):
    return item("hydro", "plant", "dam", at, change)


def flexible(at, change):
    return item("flexible_load", "load", "electrolyser", at, change)


def limited(name, at, limit_mw, fall_mw=0, is_scheduled=False):
    values = f"unit_id, '{hour(at)}', {is_scheduled}, {limit_mw}, {limit_mw}, {fall_mw}, false"
    flag = f"UPDATE core.units SET is_scheduled = {is_scheduled} WHERE unit = '{name}'"
    return f"{flag}; INSERT INTO core.unit_limits SELECT {values} FROM core.units WHERE unit = '{name}'"


DEARER_FUEL = (
    f"UPDATE core.units SET fuel_price_row = 0; INSERT INTO core.fuel_hours VALUES ('{hour(0)}', 'coal', 0, 2)"
)
DAILY = "UPDATE raw.flexible_loads SET daily_mwh = 24, value_per_mwh = NULL"
RESERVOIR = "UPDATE core.hydro SET reservoir_mwh = 50, final_mwh = 0"
OFF = "online = 0, power_mw = 0"
# The corruption, then the family, item and hour of a finding that it must cause, with its value and bound.
CORRUPTIONS = [
    (f"DELETE FROM result.unit_hours WHERE unit_id = 2 AND time = '{hour(2)}'", "coverage", "units", 2, 3, 4),
    (f"DELETE FROM result.hours WHERE time = '{hour(4)}'", "coverage", "hours", 4, 0, 1),
    (unit("base", 1, "online = 0.9"), "commitment", "base", 1, 0.9, 1),
    (unit("captive", 5, "online = 1"), "commitment", "captive", 5, 1, 0),
    (unit("captive", 2, OFF), "commitment", "captive", 2, 0, 1),
    (unit("base", 2, "power_mw = 120.001"), "output_range", "base", 2, 120.001, 120),
    (unit("peaker", 2, "power_mw = 9"), "output_range", "peaker", 2, 9, 10),
    (unit("peaker", 0, "power_mw = 1"), "output_range", "peaker", 0, 1, 0),
    (unit("chp", 0, "power_mw = 51"), "output_range", "chp", 0, 61, 60),
    (unit("captive", 0, "power_mw = 16"), "output_range", "captive", 0, 16, 15),
    (unit("chp", 1, "heat_mw = 51, power_mw = 40"), "chp_region", "chp", 1, 51, 50),
    (unit("chp", 1, "heat_mw = 4, power_mw = 1.5"), "chp_region", "chp", 1, 1.5, 2),
    (unit("chp", 1, "power_mw = 27"), "chp_region", "chp", 1, 27, 28),
    (unit("base", 1, "heat_mw = 1"), "chp_region", "base", 1, 1, 0),
    (unit("base", 0, "power_mw = 91"), "ramps", "base", 0, 31, 30),
    (unit("base", 3, "power_mw = 84"), "ramps", "base", 3, -31, -30),
    (unit("peaker", 1, "power_mw = 21"), "start_stop_limits", "peaker", 1, 21, 20),
    (unit("peaker", 3, "power_mw = 26"), "start_stop_limits", "peaker", 4, 26, 25),
    (unit("peaker", 3, OFF), "minimum_times", "peaker", 3, 2, 3),
    (unit("peaker", 5, "online = 1"), "minimum_times", "peaker", 5, 1, 2),
    ("UPDATE core.units SET min_down_h = 4 WHERE unit = 'peaker'", "minimum_times", "peaker", 1, 3, 4),
    (unit("peaker", 1, "cost = 1100"), "cost_and_fuel", "peaker", 1, 1100, 1300),
    (unit("peaker", 4, "cost = 0"), "cost_and_fuel", "peaker", 4, 0, 7),
    (unit("base", 0, "fuel_t = 26"), "cost_and_fuel", "base", 0, 26, 27),
    (item("zone", "zone", "north", 0, "unserved_mw = 0"), "power_balance", "north", 0, 170, 185),
    (item("zone", "zone", "south", 0, "unserved_mw = -1, surplus_mw = -1"), "power_balance", "south", 0, -1, 0),
    (unit("chp", 2, "power_mw = 45"), "reserve", "north", 2, 17.5, 20),
    (unit("base", 4, "power_mw = 41"), "reserve", "north", 4, 3, 5),
    (item("zone", "zone", "north", 2, "wind_mw = 21"), "renewables", "north", 2, 21, 20),
    (item("zone", "zone", "north", 2, "solar_mw = -1"), "renewables", "north", 2, -1, 0),
    (item("tie", "tie", "link", 1, "flow_mw = -6"), "ties", "link", 1, -6, -5),
    (item("hydro", "plant", "dam", 1, "hydro_mw = 4"), "hydro", "dam", 1, 4, 5),
    (item("hydro", "plant", "dam", 5, "hydro_mw = 11"), "hydro", "dam", 3, 31, 30),
    (item("city", "city", "town", 1, "boiler_mw = 19"), "heat_balance", "town", 1, 59, 60),
    (item("city", "city", "town", 1, "boiler_mw = 26"), "heat_sources", "town", 1, 26, 25),
    (item("heater", "heater", "kettle", 0, "heater_power_mw = 11"), "heat_sources", "kettle", 0, 11, 10),
    (store("battery", 3, "level_mwh = 1"), "storage", "battery", 3, 1, 0),
    (store("tank", 0, "level_mwh = 8"), "storage", "tank", 0, 8, 0),
    (store("battery", 1, "charge_mw = 8, discharge_mw = 3.2"), "storage", "battery", 1, 3.2, 0),
    ("UPDATE core.storage SET final_mwh = 3 WHERE storage = 'battery'", "storage", "battery", 5, 0, 3),
    ("UPDATE core.storage SET initial_mwh = NULL WHERE storage = 'battery'", "storage", "battery", 0, 10, 8),
    (f"UPDATE core.hydro SET ramp_mw_per_h = 2; {dam(1, 'hydro_mw = 7')}", "hydro", "dam", 1, 3, 2),
    (f"{RESERVOIR}; {dam(2, 'water_mwh = 4')}", "reservoirs", "dam", 2, 4, 0),
    (f"{RESERVOIR}; {dam(2, 'water_mwh = 60')}", "reservoirs", "dam", 2, 60, 50),
    (f"{RESERVOIR}, initial_mwh = 6", "reservoirs", "dam", 0, 0, 6),
    ("UPDATE core.hydro SET reservoir_mwh = 50, final_mwh = 9", "reservoirs", "dam", 5, 0, 9),
    (DEARER_FUEL, "cost_and_fuel", "base", 0, 2700, 2754),
    (limited("chp", 1, 39), "output_range", "chp", 1, 40, 39),
    (limited("captive", 1, 17, is_scheduled=True), "output_range", "captive", 1, 15, 17),
    (f"{limited('base', 3, 110, fall_mw=5)}; {unit('base', 3, 'power_mw = 79')}", "ramps", "base", 3, -36, -35),
    ("UPDATE core.storage_hours SET available_mw = 9", "storage", "battery", 0, 10, 9),
    (item("market", "market", "bourse", 1, "net_import_mw = -1"), "markets", "bourse", 1, -1, 0),
    (item("market", "market", "bourse", 1, "net_import_mw = 2"), "power_balance", "south", 1, 22, 20),
    (flexible(1, "flexible_mw = 5"), "flexible_loads", "electrolyser", 1, 5, 4),
    (flexible(1, "flexible_mw = 1"), "power_balance", "south", 1, 20, 21),
    (f"{DAILY}; {flexible(2, 'daily_shortfall_mwh = 1')}", "flexible_loads", "electrolyser", 2, 0, 2),
    (f"{DAILY}; {flexible(4, 'flexible_mw = 4')}", "flexible_loads", "electrolyser", 5, 4, 3),
]


def audit_after(database, *statements):
    """The findings after some changes, which are then undone."""
    needed = {"public.audit_findings"}
    for model in reversed(output_models()):
        if model.name in needed:
            needed |= set(model.reads)
    database.begin()
    try:
        for statement in statements:
            database.execute(statement)
        for model in output_models():
            if model.name in needed:
                model.build(database)
        return database.sql("FROM public.audit_findings").fetchall()
    finally:
        database.rollback()


def test_a_sound_schedule_with_a_reported_shortfall_passes(worked_example):
    assert worked_example.sql("FROM public.audit_findings").fetchall() == []
    assert one(worked_example, "FROM public.summary")["unserved_mwh"] == 15


@pytest.mark.parametrize(("corruption", "family", "name", "at", "value", "bound"), CORRUPTIONS)
def test_a_corruption_is_found(worked_example, corruption, family, name, at, value, bound):
    found = [finding[:5] for finding in audit_after(worked_example, corruption)]
    assert (family, name, hour(at), pytest.approx(value), pytest.approx(bound)) in found


def test_every_family_is_corrupted_and_reported():
    families = {model.name for model in models_in_order("audit")}
    # The worked example has no grid, limit or forecast. Those are corrupted in tests/cases.
    elsewhere = ("day_ahead", "farms", "operating_limits", "power_flow", "security")
    assert {f"audit.{family}" for family in (*elsewhere, *(family for _, family, *_ in CORRUPTIONS))} == families
    assert set(models()["public.audit_findings"].reads) == families


def test_a_finding_reads_as_a_sentence(worked_example):
    messages = [finding[-1] for finding in audit_after(worked_example, item("tie", "tie", "link", 3, "flow_mw = 16"))]
    assert "link at 2015-02-01 00:00: flow in MW is 16, and should be at most 15" in messages


def test_reserve_within_ramp_counts_ramps_and_start_and_shutdown_limits(worked_example):
    findings = audit_after(
        worked_example,
        "UPDATE raw.settings SET reserve_within_ramp = true",
        "UPDATE core.zone_hours SET reserve_up_mw = 99",
    )
    headroom = [value for family, zone, _, value, *_ in findings if (family, zone) == ("reserve", "north")]
    # base + chp + peaker + battery
    assert headroom == [0 + 20 + 0 + 5, 15 + 20 + 0 + 5, 5 + 20 + 2.5 + 5, 20 + 20 + 1 + 0, 35 + 20, 15 + 20]


STIFF = {"unit": "u", "zone": "z", "min_mw": 40, "max_mw": 100, "no_load_cost_per_h": 10, "start_cost": 5}
STIFF |= {"shutdown_cost": 3, "min_up_h": 9, "min_down_h": 9, "shutdown_limit_mw": 40, "start_limit_mw": 40}
ZONE = "zone,load_series\nz,load"


def test_an_outage_overrides_the_shutdown_limit_and_minimum_up_time(tmp_path):
    case = hourly_case(
        tmp_path,
        {"load": [40, 90, 0]},
        zones=ZONE,
        units=[STIFF | {"initial_status_h": -9}],
        outages=[{"unit": "u", "start": hour(2), "end": hour(3)}],
    )
    database = hand_solved(case, online={"u": [1, 1, 0]}, power_mw={"u": [40, 90, 0]}, cost={"u": [15, 10, 3]})
    assert database.sql("FROM public.audit_findings").fetchall() == []
    families = [family for family, *_ in audit_after(database, "DELETE FROM core.unavailable_hours")]
    assert families == ["minimum_times", "start_stop_limits"]


def test_a_relaxed_schedule_has_shares_and_no_links_between_hours(tmp_path):
    case = hourly_case(tmp_path, {"load": [0, 50, 0]}, zones=ZONE, units=[STIFF])
    schedule = {"online": {"u": [0, 0.5, 0]}, "power_mw": {"u": [0, 50, 0]}, "cost": {"u": [0, 5, 0]}}
    database = hand_solved(case, ["solve.method=relaxed"], **schedule)
    assert database.sql("FROM public.audit_findings").fetchall() == []
    assert "commitment" in [
        family for family, *_ in audit_after(database, "UPDATE raw.settings SET solve_method = 'fast'")
    ]


def test_the_hour_after_a_gap_is_free(tmp_path):
    """On at the end of January, off in the first hour of March, and on again at once."""
    february = 28 * 24
    online = [1] + [1] * february + [0, 1]
    start = datetime(2015, 1, 31, 23)
    case = hourly_case(tmp_path, {"load": [40 * on for on in online]}, start=start, zones=ZONE, units=[STIFF])
    cost = [10] * (1 + february) + [0, 15]
    database = hand_solved(case, online={"u": online}, power_mw={"u": [40 * on for on in online]}, cost={"u": cost})
    assert column(database, "SELECT family FROM public.audit_findings") == ["cost_and_fuel", "minimum_times"]
    drop_february = [
        f"DELETE FROM result.{table} WHERE month(time) = 2" for table in ("hours", "unit_hours", "zone_hours")
    ]
    assert audit_after(database, *drop_february) == []
