"""case.toml, `extends`, scenarios and `--set`."""

from datetime import datetime

import duckdb
import pytest

from cos_etl.case import migrate
from cos_etl.case.load import load_case, load_settings, scenario_names
from cos_etl.errors import InputError
from cos_etl.raw_tables import CASE_STEP
from cos_etl.schema import settings
from cos_etl.step import StepContext
from tests.support.cases import refusal, small_case, write_case


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("[solve]\nmethd = 'exact'", "case.toml, row 3: solve.methd is not a setting; did you mean 'method'?"),
        ("[slove]\ngap = 0.1", "slove is not a setting; did you mean 'solve'?"),
        ("gap = 0.1", "gap is not a setting; did you mean 'solve.gap'?"),
        (
            "[[edits]]\ntable = 'units'\nremove = true\n[[edits]]\ntable = 'units'\nwere = {}",
            "row 7: edits[2].were is not",
        ),
        ("solve.method = 'quick'", "solve.method = 'quick' should be 'fast', 'exact', 'paper' or 'relaxed'"),
        ("scale.wind = true", "should be a valid number"),
        ("solve = 3", "solve = '3' should be a section"),
        ("tables.unit.file = 'x.csv'", "tables.unit is not a table; did you mean 'units'?"),
        ("time = { start = 2015-01-02, end = 2015-01-01 }", "time.end must be after time.start"),
        ("time = { start = 2015-01-01T00:30:00 }", "time.start must be on the hour"),
        ("time = { start = 'soon' }", "time.start = 'soon' is not a date"),
        ("time = { end = 2015-01-01 }", "time.start is required"),
        ("time = { start = 2015-01-01, zone = 'Asia/Shangai' }", "did you mean 'Asia/Shanghai'?"),
        ("format = 2", "has format 2, but this version of cosf reads formats up to 1"),
        ("extends = '.'", "extends leads in a circle"),
        ("extends = 'nowhere'", "'nowhere' is neither a case's folder nor a built-in case"),
        ("[scenarios.'../x']", "cannot name a file"),
        ("[scenarios.'a|b']", "cannot name a file"),
        ("[scenarios.nul]", "cannot name a file"),
        ("[scenarios.base]", "is the name of the case with no scenario"),
        ("[scenarios.a]\n[scenarios.A]", "only in upper and lower case"),
    ],
)
def test_bad_settings(tmp_path, toml, message):
    assert message in refusal(small_case(tmp_path, toml))


def test_bad_toml_names_its_line(tmp_path):
    message = refusal(write_case(tmp_path, 'seed = 1\nextends = "C:\\Users\\cases"'))
    assert "line 2" in message
    assert "write paths with /" in message


def test_a_misspelt_setting_is_blamed_on_where_it_was_written(tmp_path):
    small_case(tmp_path, "[scenarios.a]\nscale.wnd = 2")
    assert refusal(tmp_path, "solve.gapp=1") == "--set solve.gapp=1: solve.gapp is not a setting; did you mean 'gap'?"
    assert refusal(tmp_path, scenario="a").startswith("case.toml, row 3: scenarios.a.scale.wnd is not a setting")
    assert "has no scenario 'b'; choose from base, a" in refusal(tmp_path, scenario="b")
    assert "write KEY=VALUE" in refusal(tmp_path, "solve.gap")
    assert "only at the top of case.toml" in refusal(tmp_path, "extends=x")


def test_older_formats_are_migrated_in_turn(tmp_path, monkeypatch):
    def rename(old, new):
        return lambda document: {new if key == old else key: value for key, value in document.items()}

    monkeypatch.setattr(settings, "FORMAT_VERSION", 3)
    monkeypatch.setattr(migrate, "MIGRATIONS", {1: rename("dice", "random"), 2: rename("random", "seed")})
    for toml in ("dice = 7", "format = 1\ndice = 7", "format = 2\nrandom = 7", "format = 3\nseed = 7"):
        loaded = load_settings(small_case(tmp_path, toml))
        assert (loaded.format, loaded.seed) == (3, 7)


def test_every_older_format_has_a_migration():
    assert set(migrate.MIGRATIONS) == set(range(migrate.FIRST_FORMAT, settings.FORMAT_VERSION))


def test_layers_merge_in_order(tmp_path, monkeypatch):
    parent = small_case(
        tmp_path / "parent",
        """
        scale = { wind = 2, solar = 2, load = 2, heat = 2 }
        weather.files = "w"
        scenarios.a.scale = { load = 4, heat = 4 }
        """,
        zones="zone,load_series,reserve_series\nA,load,reserve",
        series="month,load,reserve\n1,10,1",
    )
    child = write_case(
        tmp_path / "child",
        "extends = '../parent'\nscale = { solar = 3, load = 3 }\n[scenarios.b]",
        units="unit,zone,max_mw\nown,A,5",
        series="month,load\n1,20",
    )
    monkeypatch.chdir(tmp_path)
    case = load_case("child", "a", ["scale.heat=5", "geography.population=p.tif"])
    assert case.settings.scale.model_dump() == {"wind": 2, "solar": 3, "load": 4, "heat": 5}
    assert case.settings.name == "child"
    assert case.settings.weather.files == (parent / "w",)
    assert case.settings.geography.population == tmp_path / "p.tif"
    assert case.tables["units"]["unit"].to_list() == ["own"]
    assert dict(case.series.select("series", "value").unique().rows()) == {"load": 20, "reserve": 1}
    assert {parent / "case.toml", parent / "zones.csv", child / "units.csv", child / "series.csv"} <= set(case.files)
    assert scenario_names(child) == ["base", "a", "b"]


def test_a_replaced_table_drops_the_mapping_and_edits_that_were_meant_for_the_old_one(tmp_path):
    toml = "tables.units.columns.max_mw = 'MW'\nedits = [{ table = 'units', where.unit = 'g', remove = true }]"
    small_case(tmp_path / "parent", toml, units="unit,zone,MW\ng,A,1")
    child = write_case(tmp_path / "child", "extends = '../parent'", units="unit,zone,max_mw\nh,A,5")
    assert load_case(child).tables["units"]["max_mw"].to_list() == [5]


def test_a_scenarios_series_must_be_used(tmp_path):
    toml = "[scenarios.a.series.extra]\nfile = 'other.csv'"
    small_case(tmp_path, toml, other="month,lod\n1,5")
    assert "scenarios.a.series.extra changes nothing" in refusal(tmp_path, scenario="a")


def test_set_takes_lists_times_and_a_blank(tmp_path):
    small_case(tmp_path, "scale.wind = 2")
    overrides = ["checks.accept=[units.max_mw, ties.forward_mw]", "time.end=2015-02", "scale.wind=", "name=2030"]
    loaded = load_settings(tmp_path, overrides=overrides)
    assert loaded.checks.accept == ("units.max_mw", "ties.forward_mw")
    assert (loaded.time.end, loaded.scale.wind, loaded.name) == (datetime(2015, 2, 1), 1, "2030")


def test_times_are_read_on_the_local_clock_and_kept_in_standard_time(tmp_path):
    small_case(tmp_path, "time = { zone = 'Europe/Berlin', start = 2021-07-01, end = 2021-07-02T00:00:00Z }")
    time = load_settings(tmp_path).time
    assert (time.start, time.end) == (datetime(2021, 6, 30, 23), datetime(2021, 7, 2, 1))


def test_a_folder_that_is_no_case(tmp_path):
    with pytest.raises(InputError, match=r"has no case\.toml"):
        load_case(tmp_path)


def test_raw_tables_are_typed_even_when_empty(tmp_path):
    case = load_case(small_case(tmp_path), overrides=["time.zone=+08:00", "time.end=", "solve.method=exact"])
    with duckdb.connect() as database:
        CASE_STEP.run(StepContext(case, database, tmp_path))
        written = database.sql("SELECT table_schema || '.' || table_name FROM information_schema.tables").fetchall()
        assert {name for (name,) in written} == set(CASE_STEP.writes)
        assert database.sql("SELECT unit, start, source_row FROM raw.outages").types == [
            "VARCHAR",
            "TIMESTAMP",
            "BIGINT",
        ]
        query = (
            "SELECT scenario, utc_offset_min, solve_method, scale_wind, time_end, typeof(time_end) FROM raw.settings"
        )
        assert database.sql(query).fetchall() == [("base", 480, "exact", 1, None, "TIMESTAMP")]
