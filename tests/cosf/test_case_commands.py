"""`cosf init`, `cosf check` and `cosf import`."""

import pytest
from typer.testing import CliRunner

from cos_etl.case.load import load_case
from cosf.cli.app import app
from tests.support.cases import small_case
from tests.support.weather import hourly


def cosf(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_the_starter_passes_its_check_in_every_scenario(tmp_path):
    assert cosf("init", tmp_path / "new").exit_code == 0
    result = cosf("check", tmp_path / "new")
    assert result.exit_code == 0, result.output
    assert "heat-storage: 168 hours from 2015-01-05 00:00, 3 zones, 2 ties, 11 units" in result.output


def test_init_copies_a_built_in_case(tmp_path):
    assert cosf("init", tmp_path, "--from", "nwcg-2015").exit_code == 0
    assert load_case(tmp_path).series.equals(load_case("nwcg-2015").series)
    assert "did you mean 'nwcg-2015'?" in cosf("init", tmp_path / "other", "--from", "nwcg").output


def test_init_never_overwrites(tmp_path):
    (tmp_path / "units.csv").write_text("mine", encoding="utf-8")
    result = cosf("init", tmp_path)
    assert (result.exit_code, "is not empty" in result.output) == (2, True)
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["mine"]


def test_check_lists_each_fault_once_and_names_its_scenario(tmp_path):
    toml = """
        [scenarios.a]
        edits = [{ table = "units", set.min_mw = 1 }]
        [scenarios.b]
        scale.wnd = 2
    """
    result = cosf("check", small_case(tmp_path, toml, units="unit,zone,max_mw\ng,B,5"))
    heading, first, second = result.output.splitlines()
    assert (result.exit_code, heading) == (2, f"Error: 2 problems in {tmp_path}")
    assert "row 2, column zone: 'B' is not in zones" in first
    assert second.endswith("did you mean 'wind'? [in b]")


LATE_FAULTS = {
    "load_targets.csv, row 2, column peak_mw: the load shape is flat": {
        "load_targets": "zone,period,energy_mwh,peak_mw\nA,2015-01,37200,80"
    },
    "cities.csv, row 2: the city 'town' needs a temperature": {
        "cities": "city,zone,heat_series\ntown,A,load",
        "heaters": "heater,city,kind,power_mw\npump,town,heat_pump,5",
    },
    "hydro.csv, row 2, column plant: needs an inflow_series, or a row in hydro_energy for 2015-02": {
        "hydro": "plant,zone,capacity_mw\ndam,A,10",
        "hydro_energy": "plant,month,energy_mwh\ndam,1,1000",
    },
}


@pytest.mark.parametrize("message", LATE_FAULTS)
def test_check_finds_what_would_stop_a_run(tmp_path, message):
    load = {"zones": "zone,load_series\nA,load", "series": {"time": hourly("2015-01-01", 59 * 24), "load": 50}}
    result = cosf("check", small_case(tmp_path, "time = { start = 2015-01-01 }", **load, **LATE_FAULTS[message]))
    assert (result.exit_code, message in result.output) == (2, True), result.output


def test_a_name_that_the_locale_cannot_decode_is_bad_input():
    result = cosf("run", "r\udce9gion")
    assert (result.exit_code, "set PYTHONUTF8=1" in result.output) == (2, True)


def test_import_says_what_it_wrote(tmp_path, shared_data):
    result = cosf("import", "pglib", shared_data / "uc/pglib/rts_gmlc_2020-07-06.json", tmp_path)
    assert (result.exit_code, "48 hours from 2020-07-06 00:00, 1 zone, 73 units" in result.output) == (0, True)


def test_a_failed_import_writes_nothing(tmp_path):
    result = cosf("import", "rts-gmlc", tmp_path, tmp_path / "case")
    assert (result.exit_code, "is not RTS-GMLC's folder" in result.output) == (2, True)
    assert not (tmp_path / "case").exists()
