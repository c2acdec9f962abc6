"""Some days of Kyushu and Ireland. `benchmarks/backcasts.py` scores the whole years."""

from pathlib import Path

import polars as pl
import pytest

from tests.support.simulate import prepare_case, simulate_case, values

CASES = Path(__file__).parent


def days(case, start, end, scenario="base"):
    database = simulate_case(CASES / case, scenario, [f"time.start={start}", f"time.end={end}"])
    assert values(database, "FROM audit_findings") == values(database, "FROM shortfalls") == []
    return database


def curtailment(database):
    query = "SELECT total_error, hourly_r FROM backcast_scores WHERE quantity = 'curtailed' AND model = 'simulated'"
    return database.sql(query).fetchall()[0]


def causes(database):
    return set(values(database, "SELECT cause FROM curtailment_causes GROUP BY 1 HAVING sum(curtailed_mwh) > 100"))


def test_kyushu_follows_a_spring_weekend_that_it_was_not_fitted_to(shared_data):
    database = days("kyushu-record", "2020-04-03", "2020-04-08")
    error, r = curtailment(database)
    assert abs(error) < 0.25
    assert r > 0.85
    assert {"day_ahead_order", "thermal floor"} <= causes(database)
    assert values(database, "SELECT DISTINCT role FROM backcast_scores") == ["test"]


def test_kyushu_takes_a_later_year_with_twice_the_solar_from_one_file(shared_data, tmp_path):
    inputs = pl.read_csv(shared_data / "kyushu" / "inputs.csv", infer_schema_length=None)
    later = inputs.filter(pl.col("time").str.starts_with("2020")).with_columns(
        pl.col("time").str.replace("2020", "2032"), pl.col("solar_available_mw", "wind_available_mw", "biomass_mw") * 2
    )
    later.write_csv(tmp_path / "later.csv")
    overrides = [f"series.inputs.file={tmp_path / 'later.csv'}", "time.start=2032-05-01", "time.end=2032-05-15"]
    prepared = prepare_case(CASES / "kyushu", overrides=overrides)
    offered_mw = later.filter(pl.col("time").is_between(pl.lit("2032-05-01"), pl.lit("2032-05-15")))[
        "solar_available_mw"
    ]
    assert prepared.system.zones.solar_available_mw[0] == pytest.approx(offered_mw.to_numpy(), abs=1e-3)
    files = [file.resolve() for file in prepared.case.files]
    assert {file.name for file in files if file.is_relative_to(shared_data.resolve())} == {"units.csv"}


def test_irelands_windy_days_are_curtailed_by_its_named_limits(shared_data):
    database = days("ireland", "2017-10-10", "2017-10-16")
    assert curtailment(database)[1] > 0.8
    assert {"non-synchronous cap of 60%", "minimum of units in IE"} <= causes(database)


def test_irelands_forecast_is_eirgrids_own(shared_data):
    database = prepare_case(CASES / "ireland", "day-ahead", ["time.end=2017-01-02"]).database
    query = "SELECT sum(forecast_mw) FROM core.forecasts WHERE source = 'stated' GROUP BY time ORDER BY time LIMIT 2"
    assert values(database, query) == pytest.approx([1211, 1333])
