"""Reservoirs, final levels and penalties, from a case's files to its views."""

from datetime import datetime

import pytest

from tests.sql.cases import column, hourly_case, one
from tests.support.cases import refusal, small_case
from tests.support.simulate import simulate_case
from tests.support.small_grid import cosf, query, settled

UNITS = "unit,zone,max_mw,cost_per_mwh\ncoal,A,100,20\ngas,A,100,80"


def wet_then_dry(folder, settings=""):
    """January's last two days bring 1,920 MWh, and February's first two need 1,440 beyond coal."""
    return settled(
        hourly_case(
            folder,
            {"load": [80] * 48 + [130] * 48, "inflow": [40] * 48 + [0] * 48},
            settings,
            start=datetime(2015, 1, 30),
            zones="zone,load_series\nA,load",
            units=UNITS,
            hydro="plant,zone,capacity_mw,inflow_series,reservoir_mwh,initial_mwh\nlake,A,60,inflow,5000,100",
        )
    )


def test_a_run_plans_a_reservoir_across_months_and_publishes_the_plan(tmp_path):
    out = tmp_path / "out"
    cosf("run", wet_then_dry(tmp_path / "case"), "--out", out, "--workers", 1)
    ((cost, violations),) = query(out, "SELECT total_cost, audit_violations FROM summary")
    assert (cost, violations) == (pytest.approx(20 * (48 * 210 - 1920)), 0)
    (january, _), (february, _) = months = query(out, "SELECT level_mwh, spilled_mwh FROM hydro_monthly ORDER BY month")
    assert january >= 100 + 1440 - 1e-3
    assert (february, sum(spilled for _, spilled in months)) == pytest.approx((100, 0))
    assert query(out, "SELECT count(*) FROM storage_plan WHERE item = 'lake'") == [(96,)]
    ((time, level_mwh),) = query(out, "SELECT time, level_mwh FROM storage_plan WHERE is_firm")
    assert (time, level_mwh) == (datetime(2015, 1, 31, 23), pytest.approx(january, abs=1e-3))
    assert query(out, "SELECT per_mwh, is_stated FROM penalties WHERE name = 'unserved_per_mwh'") == [(16_000, False)]


def test_one_month_alone_starts_from_the_plans_level(tmp_path):
    database = simulate_case(wet_then_dry(tmp_path), months=["2015-02"])
    assert column(database, "SELECT power_mwh FROM units WHERE unit = 'gas'") == [pytest.approx(0, abs=1e-2)]
    assert one(database, "FROM summary")["audit_violations"] == 0


def test_a_penalty_that_is_too_low_is_warned_of_by_check_and_run(tmp_path):
    case = wet_then_dry(tmp_path / "case", "[penalties]\nunserved_per_mwh = 70")
    for words in (["check", case], ["run", case, "--out", tmp_path / "out", "--workers", 1]):
        assert "penalties.unserved_per_mwh = 70 is too low to work: a MWh from unit gas" in cosf(*words).output


@pytest.mark.parametrize(("levels", "last_mwh"), [(",,true", 60), ("20,,true", 20), (",30,true", 30), ("20,5,", 5)])
def test_cyclic_and_final_levels(tmp_path, levels, last_mwh):
    storage = f"storage,kind,zone,power_mw,energy_mwh,initial_mwh,final_mwh,cyclic\nb,battery,A,30,60,{levels}"
    case = hourly_case(
        tmp_path, {"load": [130, 130, 40]}, zones="zone,load_series\nA,load", units=UNITS, storage=storage
    )
    database = simulate_case(case, overrides=["storage.charge_mw=60"])
    assert column(database, "SELECT level_mwh FROM storage_hourly ORDER BY time")[-1] == pytest.approx(last_mwh)
    assert one(database, "FROM summary")["audit_violations"] == 0


def test_a_final_level_out_of_reach_is_a_named_shortfall(tmp_path):
    storage = "storage,kind,zone,power_mw,energy_mwh,final_mwh\nslow,battery,A,1,100,30"
    database = simulate_case(small_case(tmp_path, storage=storage))
    found = one(database, "FROM shortfalls")
    assert (found["item"], found["constraint_name"], found["shortfall_mw"]) == (
        "slow",
        "below_final_level",
        pytest.approx(6),
    )
    assert one(database, "FROM summary")["audit_violations"] == 0


def test_a_ties_value_says_what_part_is_penalties(tmp_path):
    case = hourly_case(
        tmp_path,
        {"wind": [1, 1]},
        "[penalties]\nwind_curtailment_per_mwh = 30",
        zones="zone,flat_load_mw\nA,80\nB,0",
        units=UNITS,
        sites="site,zone,technology,capacity_mw,profile_series\nfarm,B,wind,50,wind",
        ties="tie,from_zone,to_zone,forward_mw\nline,A,B,10",
    )
    tie = one(simulate_case(case), "FROM ties")
    assert (tie["marginal_value"], tie["marginal_value_penalty"], tie["congestion_rent_penalty"]) == (100, 60, 600)


@pytest.mark.parametrize(
    ("columns", "cells", "says"),
    [
        ("initial_mwh", "5", "column initial_mwh: is a reservoir's level, so the plant needs a reservoir_mwh"),
        ("reservoir_mwh,final_mwh", "10,11", "column final_mwh: 11 is above reservoir_mwh, 10"),
        ("reservoir_mwh,must_take", "10,true", "column reservoir_mwh: cannot apply with must_take"),
        ("ramp_mw_per_h,must_take", "10,true", "column ramp_mw_per_h: cannot apply with must_take"),
    ],
)
def test_a_plants_levels_must_agree(tmp_path, columns, cells, says):
    hydro = f"plant,zone,capacity_mw,{columns}\ndam,A,10,{cells}"
    assert f"hydro.csv, row 2, {says}" in refusal(
        small_case(tmp_path, hydro=hydro, hydro_energy="plant,month,energy_mwh\ndam,1,100")
    )


def test_a_cyclic_store_cannot_end_elsewhere(tmp_path):
    storage = "storage,kind,zone,power_mw,energy_mwh,initial_mwh,final_mwh,cyclic\nb,battery,A,1,9,2,3,true"
    assert "storage.csv, row 2, column final_mwh: a cyclic store ends at its initial_mwh, 2" in refusal(
        small_case(tmp_path, storage=storage)
    )
