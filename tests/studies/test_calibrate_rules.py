"""`cosf calibrate rules`, on a case whose curtailment can be worked out by hand."""

import tomllib

import pytest
from typer.testing import CliRunner

from cos_etl.case.load import load_case
from cos_studies.calibration.parameters import Parameter, as_toml, read_parameters
from cos_studies.calibration.sample import typical_hours
from cos_studies.calibration.targets import choose_targets, months_of, no_longer_tests
from cosf.cli.app import app
from tests.support.cases import write_case
from tests.support.simulate import prepare_case

FEBRUARY_H = 28 * 24
# Each zone has 100 MW of load and a unit of 100 MW that cannot stop. Wind is 80 MW for half of each day, but 100 MW
# on 1 to 7 February, which no sample of other days shows. At a minimum of 57 MW, A curtails 37 or 57 MW. B also has
# a fixed unit of 50 MW, at 28%, so it curtails 14 MW more.
CURTAILED_A_MWH = 12 * (21 * 37 + 7 * 57)
CURTAILED_B_MWH = CURTAILED_A_MWH + 12 * 28 * 14
STATISTICS = f"""
    zone,period,quantity,published,role
    A,2015-02,curtailed_wind_mwh,{CURTAILED_A_MWH},test
    B,2015-02,curtailed_wind_mwh,{CURTAILED_B_MWH},test
    A,2015-02,load_mwh,1,input
    A,2015-03,curtailed_wind_mwh,1,test
    A,2015Q1,wind_mwh,1,test
    A,2015Q1,co2_t,1,test
    C,2015Q1,curtailed_wind_mwh,1,test
    West,2015,curtailed_mwh,1,test
"""


@pytest.fixture
def case(tmp_path):
    wind = [(hour % 24 < 12) * (1.0 if hour < 7 * 24 else 0.8) for hour in range(FEBRUARY_H)]
    return write_case(
        tmp_path / "case",
        """
        time = { start = 2015-02-01, end = 2015-03-01 }
        rules = { min_output_share = 0.3, fixed_output_share = 0.1 }
        solve = { window_hours = 168, lookahead_hours = 0 }
        """,
        zones="zone,region,flat_load_mw\nA,West,100\nB,West,100\nC,East,0",
        units="""
            unit,zone,max_mw,cost_per_mwh,must_run,fixed_output_mw
            a,A,100,10,true,
            b,B,100,10,true,
            factory,B,50,10,false,5
        """,
        sites="site,zone,technology,capacity_mw,profile_series\nwa,A,wind,100,wind\nwb,B,wind,100,wind",
        series={"time": [f"2015-02-{hour // 24 + 1:02} {hour % 24:02}:00" for hour in range(FEBRUARY_H)], "wind": wind},
        statistics=STATISTICS,
    )


def calibrate(case, *options):
    command = ["calibrate", "rules", str(case), "--out", str(case.parent / "out"), "--workers", "1"]
    return CliRunner().invoke(app, [*command, *options])


def test_known_rules_are_recovered_from_a_biased_sample(case):
    fits = ("--fit", "min_output_share=0.4:0.7", "--fit", "fixed_output_share=0.1:0.5")
    result = calibrate(case, "--period", "2015-02", *fits)
    assert result.exit_code == 0, result.output
    adopted = tomllib.loads(result.stdout.partition("case.toml:")[2].partition("Then give")[0])
    assert adopted == {"rules": {"min_output_share": 0.57, "fixed_output_share": 0.28}}
    before_mwh = 12 * (21 * 10 + 7 * 30)
    row = ["curtailed_wind_mwh", "A", "2015-02", f"{CURTAILED_A_MWH:,}", f"{before_mwh:,}", "-64.3%"]
    assert [*row, f"{CURTAILED_A_MWH:,}", "+0.0%"] in [line.split() for line in result.stdout.splitlines()]
    assert "West, 2015, curtailed_mwh" in result.stdout


def test_bounds_within_which_the_case_always_falls_short_are_a_failure(case):
    result = calibrate(case, "--period", "2015-02", "--fit", "scale.load=1.5:2")
    assert result.exit_code == 1
    assert "avoid a shortfall" in result.stderr
    assert "power balance (unserved load)" in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--period 2015-02 --fit min_output_shar=0:1", "did you mean 'min_output_share'"),
        ("--period 2015-02 --fit min_output_share=0.5", "write KEY=LOW:HIGH"),
        ("--period 2015-02 --fit min_output_share=0.6:0.4", "the lower one first"),
        ("--period 2015-02 --fit min_output_share=0:nan", "must be finite"),
        ("--period 2015-02 --fit min_output_share=40:60", "cannot take 40"),
        ("--period 2015-02 --fit chp_share=0:1 --fit rules.chp_share=0:1", "given twice"),
        ("--period spring --fit chp_share=0:1", "is not a period"),
        ("--period 2015H2 --fit chp_share=0:1", "the case has them for 2015, 2015-02, 2015-03, 2015Q1"),
        ("--period 2015-02 --quantity load_mwh --fit chp_share=0:1", "no statistic of load_mwh"),
        ("--period 2015-02 --quantity wind_mw --fit chp_share=0:1", "did you mean 'wind_mwh'"),
        ("--period 2015-03 --fit chp_share=0:1", "need all of 2015-03"),
    ],
)
def test_bad_input_is_refused_with_its_cause(case, options, message):
    result = calibrate(case, *options.split())
    assert result.exit_code == 2
    assert message in result.stderr


def test_rows_that_overlap_a_target_stop_being_tests(case):
    loaded = load_case(case)
    targets = choose_targets(loaded, ["2015-02"], ()).statistics
    seen = {("curtailed_wind_mwh", "A", "2015-02"), ("curtailed_wind_mwh", "B", "2015-02")}
    assert {row.key for row in targets} == seen
    overlapping = {("wind_mwh", "A", "2015Q1"), ("curtailed_mwh", "West", "2015")}
    assert {row.key for row in no_longer_tests(loaded, targets)} == seen | overlapping


@pytest.mark.parametrize(
    ("period", "months"), [("2015", range(1, 13)), ("2015H2", range(7, 13)), ("2015Q2", (4, 5, 6)), ("2015-11", (11,))]
)
def test_months_of_a_period(period, months):
    assert months_of(period) == {f"2015-{month:02}" for month in months}


def test_the_sample_has_the_months_mix_of_days(case):
    # A quarter of the days are stormy, and only 7 to 10 February has one such day in four.
    assert typical_hours(prepare_case(case).system, "2015-02", 4) == range(6 * 24, 10 * 24)


def test_only_settings_that_refuse_fractions_get_whole_values(case):
    hours, band = read_parameters(
        ["min_time_h=2:5", "tie_band_share=0:2"], lambda text: load_case(case, "base", [text])
    )
    assert hours.values == [2, 3, 4, 5]
    assert band.values == [tenths / 10 for tenths in range(21)]


def test_values_keep_bounds_that_are_not_round():
    assert Parameter("key", 0.125, 0.345).values == [0.125, *(hundredths / 100 for hundredths in range(13, 35)), 0.345]


def test_the_printed_toml_gives_the_case_that_was_tried(case):
    overrides = ["scale.wind=1.5", "zones[zone=A|B].credible_share=0.25", "units.cost_per_mwh*=2", "scale.load=0.9"]
    adopted = load_case(write_case(case.parent / "adopted", f"extends = '../case'\n{as_toml(overrides)}"))
    assert (adopted.settings.scale.wind, adopted.settings.scale.load) == (1.5, 0.9)
    assert adopted.tables["zones"].sort("zone")["credible_share"].to_list() == [0.25, 0.25, 1]
    assert adopted.tables["units"]["cost_per_mwh"].to_list() == [20, 20, 20]


def test_a_limits_bound_is_recovered_from_hourly_measurements_with_gaps(case):
    times = [f"2015-02-{hour // 24 + 1:02} {hour % 24:02}:00" for hour in range(FEBRUARY_H - 100)]
    curtailed_mw = [(hour % 24 < 12) * (46 if hour < 7 * 24 else 26) for hour in range(len(times))]
    write_case(
        case,
        (case / "case.toml").read_text() + "series.record.file = 'record.csv'",
        record={"time": times, "lost_mw": curtailed_mw},
        backcasts="name,quantity,series,zone\nlost,curtailed,lost_mw,A",
        operating_limits="name,sense,bound\nfloor of A,at_least,30",
        limit_terms="name,quantity,zone\nfloor of A,power,A",
    )
    result = calibrate(case, "--period", "2015", "--quantity", "lost", "--fit", "floor of A=30:70")
    assert result.exit_code == 0, result.output
    (edit,) = tomllib.loads(result.stdout.partition("case.toml:")[2].partition("Then add")[0])["edits"]
    assert edit == {"table": "operating_limits", "where": {"name": ["floor of A"]}, "set": {"bound": 46}}
    assert ["lost", "after", "572", "16.0", "16.0", "+0.0%", "1.000"] in map(str.split, result.stdout.splitlines())
    elsewhen = calibrate(case, "--period", "2016", "--quantity", "lost", "--fit", "floor of A=30:70")
    assert "no measurement of lost has an hour in both 2016" in str(elsewhen.exception) + elsewhen.output
