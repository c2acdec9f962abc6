"""Cases from frames: building, changing, saving and running them."""

import pickle
import shutil
from datetime import date, datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import cosf
from cos_etl.schema.tables import TABLES
from cos_etl.tables.rows import ORIGIN
from tests.support.cases import write_case
from tests.support.small_grid import cosf as run_command
from tests.support.small_grid import query, settled

HOURS = pd.date_range("2021-01-01", periods=24, freq="h")
TIME = {"start": date(2021, 1, 1), "end": date(2021, 1, 2)}
WIND = pd.DataFrame({"wind": [0.75] * 12 + [0.25] * 12}, HOURS)
TANGLED = """
seed = 4
time = { zone = "Europe/Berlin", start = 2021-03-27, end = 2021-03-30 }
rules = { min_output_share = 0.3, min_time_h = 2, tie_band_share = 0.1 }
scale.load = 1.1
tables.fuels = { file = "my fuels.csv", columns = { fuel = "Name" } }
edits = [
  { table = "units", where.unit = "coal", multiply.min_mw = 0.5 },
  { table = "ties", multiply.forward_mw = 2 },
  { table = "cost_curves", multiply.cost_per_h = 1.5 },
]
[scenarios.retired]
series.other = { file = "elsewhere.csv" }
edits = [{ table = "units", where.unit = "gas", remove = true }]
[scenarios.dearer]
edits = [{ table = "units", where.unit = "coal", set.start_cost = 9 }]
"""


def island(settings=None, series=WIND, **tables):
    """100 MW of load, 30 of them must-run, and 150 MW of wind until noon: 80 MW are curtailed for 12 hours."""
    usual = {
        "zones": pl.DataFrame({"zone": ["A"], "flat_load_mw": [100]}),
        "units": [{"unit": "g", "zone": "A", "max_mw": 200, "min_mw": 30, "must_run": True, "cost_per_mwh": 20}],
        "sites": [{"site": "hill", "zone": "A", "technology": "wind", "capacity_mw": 200, "profile_series": "wind"}],
    }
    return cosf.build_case({"time": TIME} | (settings or {}), usual | tables, series)


@pytest.fixture
def tangled(tmp_path):
    """Counts, seeded outages, rules, edits, a curve that they extend, a mapped file and a change of the clocks."""
    utc = pd.date_range("2021-03-26", periods=120, freq="h", tz="UTC").strftime("%Y-%m-%dT%H:%MZ").tolist()
    folder = write_case(
        tmp_path / "case",
        TANGLED,
        zones="zone,load_series\nA,load\nB,load_b",
        units="""
            unit,zone,count,max_mw,min_mw,forced_outage_share,repair_h,start_limit_mw,end
            coal,A,3,100,40,0.2,4,45,
            gas,B,1,100,10,0,,20,2021-03-29 12:00
            spare,B,0,100,0,0,,,
        """,
        cost_curves="unit,power_mw,cost_per_h\ncoal,40,900\ncoal,70,1600\ncoal,100,2500\ngas,10,500\ngas,100,5000",
        outages="unit,start,end\ncoal#2,2021-03-29 05:00,2021-03-29 09:00",
        ties="tie,from_zone,to_zone,forward_mw,schedule_mw\nt,A,B,30,5",
        series={"time": utc, "load": np.arange(120) / 7 + 50, "load_b": [1.234] * 120, "unused": [1] * 120},
        elsewhere={"time": utc, "load_b": [7] * 120},
        **{"my fuels": "Name,Colour\npeat,brown"},
    )
    return settled(folder)


def assert_same(case, other, rel_tol=0):
    for name in [*TABLES, "series"]:
        assert_frame_equal(
            *(each.table(name).drop(ORIGIN, strict=False) for each in (case, other)), rel_tol=rel_tol, abs_tol=0
        )


def curtailed(out):
    return pytest.approx(dict(query(out, "SELECT scenario, curtailed_mwh FROM summary")))


@pytest.mark.parametrize(("scenario", "convert"), [("base", pl.DataFrame.to_pandas), ("retired", pl.DataFrame.clone)])
def test_giving_tables_back_changes_nothing_and_neither_does_saving(tangled, tmp_path, scenario, convert):
    case = changed = cosf.load_case(tangled, scenario, {"units.max_mw*": 1.1})
    assert case.table("outages").filter(kind="forced").height > 3
    for name in ["units", "outages", "cost_curves", "ties", "zones", "fuels", "storage", "series"]:
        assert_same(case.with_table(name, convert(case.table(name))), case)
        changed = changed.with_table(name, convert(changed.table(name)))
    assert_same(changed, case)
    assert_same(cosf.load_case(changed.save(tmp_path / "changed")), case, rel_tol=1e-14)
    case.save(tmp_path / "saved")
    shutil.rmtree(tangled)
    assert_same(cosf.load_case(tmp_path / "saved"), case)


def test_a_round_trip_gives_the_same_results(tangled, tmp_path, quick_runs):
    case, out = cosf.load_case(tangled), tmp_path / "out"
    again = case.with_table("units", case.table("units"), series=case.table("series"))
    run_command("run", settled(again.save(tmp_path / "saved")), "--out", tmp_path / "other")
    runs = [cosf.run(case, out), cosf.run(again, out, name="again"), cosf.open_results(tmp_path / "other")]
    first, *others = (results.view("unit_hourly").drop("scenario").sort("time", "unit") for results in runs)
    assert first["power_mw"].sum() > 0
    assert [first.equals(other) for other in others] == [True, True]


def test_a_loaded_cases_tables_build_the_same_case(tangled):
    case = cosf.load_case(tangled)
    settings = {"seed": 4, "time": {"zone": "Europe/Berlin", "start": "2021-03-27", "end": "2021-03-30"}}
    assert_same(cosf.build_case(settings, {name: case.table(name) for name in [*TABLES, "series"]}), case)


def test_a_built_in_case_makes_the_round_trip(tmp_path):
    case = cosf.load_case("nwcg-2015", "retrofit")
    again = case.with_table("units", case.table("units"), series=case.table("series"))
    assert_same(cosf.load_case(again.save(tmp_path / "saved")), case)


def test_a_frame_beats_earlier_rules_and_yields_to_later_ones(tangled):
    case = cosf.load_case(tangled)
    changed = case.with_table("units", case.table("units").with_columns(min_up_h=7))
    later = changed.with_overrides({"rules.min_time_h": 3})
    assert [set(each.table("units")["min_up_h"]) for each in (case, changed, later)] == [{2}, {7}, {3}]
    assert island({"rules": {"min_output_share": 0.5}}).table("units")["min_mw"].item() == 100


def test_a_drawn_outage_cannot_be_dropped_in_silence(tangled, capsys):
    case = cosf.load_case(tangled)
    with pytest.raises(cosf.InputError, match=r"lacks the forced outage of 'coal#1'.*forced_outage_share"):
        case.with_table("outages", case.table("outages")[1:])
    assert_same(case.with_table("outages", case.table("outages").filter(kind="planned")), case)
    assert "drawn from the seed" in capsys.readouterr().err


def test_pandas_indexes_blanks_and_categories():
    columns = {
        "zone": pd.Categorical(["A", "A"]),
        "max_mw": [200, "1 000"],
        "min_mw": pd.array([None, 5], "Int64"),
        "class": [330, np.nan],
        "cost_per_mwh": np.array([0.1, np.nan], np.float32),
        "start_cost": [1.234, "2"],
        "must_run": [None, True],
        "start": pd.to_datetime(["2021-01-01 08:00+08:00", None]),
    }
    for index in (pd.Index(["a", "b"]), pd.Index(["a", "b"], name="unit"), pd.Index(["a", "b"], name="Generator")):
        units = island(units=pd.DataFrame(columns).set_index(index)).table("units")
        assert units.select("unit", *columns).rows() == [
            ("a", "A", 200, 0, "330", 0.1, 1.234, False, datetime(2021, 1, 1)),
            ("b", "A", 1000, 5, None, 0, 2, True, None),
        ]


@pytest.mark.parametrize(
    "series",
    [
        WIND.tz_localize("UTC").tz_convert("Asia/Shanghai"),
        WIND.rename_axis("when"),
        WIND.to_period(),
        WIND["wind"],
        {"wind": WIND["wind"].rename(None)},
        {"time": HOURS, "wind": WIND["wind"].to_numpy()},
        pl.from_pandas(WIND.reset_index(names="time")).lazy(),
        pl.DataFrame({"hour": range(24), "wind": WIND["wind"].to_numpy()}),
    ],
)
def test_series_come_in_many_forms(series):
    assert island(series=series).table("series").select("time", "value").rows() == list(WIND.itertuples())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: island(units={"unit": "ab"}), "the units frame, column unit: needs a list"),
        (lambda: island(units="units.csv"), "the units frame: is a str"),
        (lambda: island(unit=[]), "did you mean 'units'"),
        (lambda: island(zones=[]), "needs a table `zones`"),
        (lambda: island(fuels={"fuel": ["a", "b"], "co2_t_per_t": [1, -1]}), "fuels frame, row 2, column co2_t_per_t"),
        (lambda: island(fuels={"fuel": ["a"], "price": [1]}), "fuels frame, column price: is not a column"),
        (lambda: island(fuels={"fuel": ["a", None]}), "the fuels frame, row 2, column fuel: needs a value"),
        (lambda: island(fuels={"fuel": [["a"]]}), "the fuels frame, column fuel: holds"),
        (lambda: island(series=WIND.replace(0.25, np.nan)), "the series frame, row 13, column wind: has no value"),
        (lambda: island(series=WIND.reset_index(drop=True)), "the series frame: has no times"),
        (lambda: island(series=None), "the sites frame, row 1, column profile_series: no series is named 'wind'"),
        (lambda: island({"scale": {"wnd": 2}}), "^settings: scale.wnd is not a setting; did you mean 'wind'"),
        (lambda: island({"time": None}), "^settings: time is required"),
        (lambda: island({"scenarios": {"a": {}}}), "with_overrides"),
        (lambda: island().with_overrides({"edits": [{"table": "units", "sett": {}}]}), "did you mean 'set'"),
    ],
)
def test_an_error_names_the_frame_and_no_file(call, message):
    with pytest.raises(cosf.InputError, match=message) as caught:
        call()
    assert "/" not in str(caught.value) and ".frame" not in str(caught.value)


def test_a_series_can_be_added_before_its_use_and_is_pointed_out_until_then(tmp_path, quick_runs, capsys):
    case = island().with_series(WIND.rename(columns={"wind": "winds"}) / 2)
    cosf.run(case, tmp_path)
    assert "'winds' changes nothing, as no table names it; did you mean 'wind'?" in capsys.readouterr().err
    cosf.run(case.with_overrides({"sites.profile_series": "winds"}), tmp_path, name="calm")
    assert curtailed(tmp_path) == {"base": 80 * 12, "calm": 5 * 12}


def test_built_cases_run_at_once_side_by_side_and_outlive_their_objects(tmp_path, quick_runs, monkeypatch):
    monkeypatch.setattr("cos_studies.pipeline.study.when_settled", lambda read, note: read())
    out = tmp_path / "out"
    cosf.run(pickle.loads(pickle.dumps(island())), out)
    cosf.run(island(series=WIND / 2), out, name="calm")
    swept = cosf.sweep(island(), {"units.min_mw": [0, 10]}, out)
    assert swept.table["curtailed_mwh"].to_list() == pytest.approx([50 * 12, 60 * 12])
    run_command("prune", "--scenario", "frames-*", "--out", out)
    moved = out.rename(tmp_path / "moved")
    assert curtailed(moved) == {"base": 80 * 12, "calm": 5 * 12}
    assert cosf.open_results(moved).caveats == []

    kept = set((moved / "frames").iterdir())
    cosf.run(island(), moved, name="calm")
    assert len(kept - set((moved / "frames").iterdir())) == 1
    shutil.rmtree(moved / "frames")
    assert cosf.open_results(moved).caveats == []


def test_a_changed_case_stands_beside_its_folder_and_follows_it(tmp_path, quick_runs):
    folder, out = settled(island().save(tmp_path / "case")), tmp_path / "out"
    case = cosf.load_case(folder)
    cosf.run(case.with_table("units", case.table("units").with_columns(min_mw=10)), out, name="low")
    cosf.run(island(series=WIND / 2), out, name="built")
    run_command("run", folder, "--out", out)
    assert curtailed(out) == {"base": 80 * 12, "low": 60 * 12, "built": 5 * 12}
    comparison = cosf.open_results(out, ["base", "low"]).compare()
    assert comparison.table["recovered_mwh"][1] == pytest.approx(20 * 12)
    assert not any("another case" in note for note in comparison.notes)

    (folder / "zones.csv").write_text("zone,flat_load_mw\nA,90\n")
    assert "changed since these were made: base, low." in cosf.open_results(out).caveats[0]
    run_command("run", settled(folder), "--out", out)
    assert curtailed(out) == {"base": 90 * 12, "built": 5 * 12}


def test_saving_keeps_the_scenarios_that_fit_and_overwrites_nothing(tangled, tmp_path, capsys):
    case = cosf.load_case(tangled)
    before = (tangled / "case.toml").read_bytes()
    with pytest.raises(cosf.InputError, match="is not empty"):
        case.save(tangled)
    assert (tangled / "case.toml").read_bytes() == before
    saved = case.with_table("units", case.table("units")).save(tmp_path / "saved")
    assert "no longer fit the tables: dearer." in capsys.readouterr().err
    assert cosf.load_case(saved).scenarios == ["base", "retired"]
    assert_same(cosf.load_case(saved, "retired"), cosf.load_case(tangled, "retired"))


def test_awkward_names_survive_saving(tmp_path):
    case = island(fuels={"fuel": ["# 2", "#oil", 'a,"b";c', "NA"], "price_per_t": [1.234, 1e-7, 1e12, None]})
    assert_same(cosf.load_case(case.save(tmp_path / "saved")), case)


def test_a_path_in_the_settings_starts_where_the_case_was_built(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("fuel\npeat\n")
    case = island({"tables.fuels.file": "mine.csv"})
    monkeypatch.chdir(tmp_path.parent)
    assert case.with_overrides({"seed": 1}).table("fuels")["fuel"].item() == "peat"
