"""A case in one workbook, and what is said of files, sheets and headers that are not read."""

import pytest
from xlsxwriter import Workbook

from cos_etl.case.load import load_case
from cos_etl.case.locate import builtin_names
from cos_etl.case.start import start_case
from cos_etl.schema.tables import TABLES
from cos_etl.tables.hints import column_hint
from cos_etl.tables.rows import ORIGIN
from tests.support.cases import refusal, small_case, write_case

DAY = "time = { start = 2015-01-01, end = 2015-01-02 }\n"
SHEETS = {
    "Zones": [["zone", "load_series"], ["A", "Demand"]],
    "units": [["The fleet"], [], ["unit", "zone", "max_mw"], ["g", "A", 100]],
    "series": [["hour", "Demand"], *([hour, 50 + hour] for hour in range(24))],
}
STORAGE = [["storage", "kind", "zone", "power_mw", "energy_mwh"], ["s", "battery", "A", 1, 4]]


def write_book(file, sheets):
    with Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def test_a_workbook_needs_no_settings_and_takes_any(tmp_path):
    write_book(write_case(tmp_path, DAY) / "model.xlsx", SHEETS | {"Sums": [[1]], "Notes": [["x"]]})
    case = load_case(tmp_path)
    assert case.tables["units"]["unit", "source_row"].rows() == [("g", 4)]
    assert case.series["value"].sum() == 24 * 61.5
    assert case.notes == ("model.xlsx: these sheets are ignored: 'Sums'.",)
    write_case(tmp_path, DAY + "series.series.factor = 0.5")
    assert load_case(tmp_path).series["value"].sum() == 12 * 61.5


def test_a_misspelt_sheet_and_a_second_workbook_are_refused(tmp_path):
    write_book(write_case(tmp_path, DAY) / "model.xlsx", SHEETS | {"storages": STORAGE})
    assert "sheet storages: would be ignored, as no table has this name; did you mean 'storage'?" in refusal(tmp_path)
    write_book(tmp_path / "old.xlsx", SHEETS)
    assert refusal(tmp_path).startswith("old.xlsx: model.xlsx also holds")


def test_a_workbook_beside_a_whole_case_is_left_alone_with_a_note(tmp_path):
    write_book(small_case(tmp_path) / "source.xlsx", {"storage": STORAGE})
    case = load_case(tmp_path)
    assert case.tables["storage"].is_empty()
    assert 'put file = "source.xlsx" under [tables.storage]' in case.notes[0]


def test_only_files_that_no_scenario_reads_are_named(tmp_path):
    toml = 'scenarios.x.tables.units.file = "other.csv"\nweather.files = ["wind_*.csv"]'
    small_case(tmp_path, toml, other="unit", wind_1="time", lines="tie,from_zone,to_zone,forward_mw\nt,A,B,1")
    assert load_case(tmp_path).notes == (
        "lines.csv is ignored: no table has its name, but its headers are those of ties; name it ties.csv.",
    )


def test_unmapped_headers_and_unburnt_fuel_are_named(tmp_path):
    units = "Name,zone,max_mw,fuel,marginal_cost,note,efficiency\ng,A,100,gas,60,x,\nh,A,100,gas,,,0.5"
    small_case(tmp_path, 'tables.units.columns.unit = "Name"', units=units, fuels="fuel,price_per_mwh\ngas,30")
    headers, fuel = load_case(tmp_path).notes
    assert "are ignored: 'marginal_cost'. For 'marginal_cost': a cost for each MWh" in headers
    assert "name the fuel 'gas' and burn none, so they pay nothing for it and emit no CO2: 'g'. " in fuel


@pytest.mark.parametrize(
    ("table", "header", "offered"),
    [
        ("exports", "price_series", None),
        ("hydro", "price_series", None),
        ("sites", "price_series", None),
        ("sites", "power_series", None),
        ("units", "max_kw", None),
        ("units", "Max (GW)", None),
        ("units", "cost_per_mw", None),
        ("units", "cost_per_kwh", None),
        ("units", "fuel_cost", None),
        ("units", "ramp_up_mw_per_min", None),
        ("units", "ramp_up", None),
        ("units", "min_up_days", None),
        ("storage", "energy_mw", None),
        ("storage", "power_mwh", None),
        ("zones", "load_mwh", None),
        ("units", "max_mv", "max_mw"),
        ("units", "p_nom", "max_mw"),
        ("units", "min_up_hours", "min_up_h"),
        ("units", "eficiency", "efficiency"),
        ("units", "start_cots", "start_cost"),
        ("sites", "capacity", "capacity_mw"),
        ("zones", "load_serie", "load_series"),
    ],
)
def test_a_hint_never_offers_another_unit(table, header, offered):
    hint = column_hint(header, TABLES[table])
    assert hint == f"; did you mean '{offered}'?" if offered else "did you mean" not in hint


def test_too_many_unit_hours_are_refused(tmp_path):
    small_case(tmp_path, "time = { start = 2000-01-01, end = 2049-01-01 }", units="unit,zone,count,max_mw\ng,A,3000,1")
    assert "3,000 units, sites and stores for 429,552 hours pass the limit" in refusal(tmp_path)


@pytest.mark.parametrize("builtin", [None, *builtin_names()])
def test_a_started_workbook_holds_the_same_case(tmp_path, builtin):
    start_case(tmp_path / "csv", builtin)
    start_case(tmp_path / "book", builtin, as_workbook=True)
    plain, book = load_case(tmp_path / "csv"), load_case(tmp_path / "book")
    assert not (tmp_path / "book" / "zones.csv").exists()
    assert all(book.tables[name].drop(ORIGIN).equals(plain.tables[name].drop(ORIGIN)) for name in TABLES)
    assert book.series.equals(plain.series)
    assert book.notes == plain.notes
    assert not [note for note in plain.notes if "ignored" in note or "burn none" in note]


def test_a_row_of_sums_is_pointed_out_and_a_code_fence_is_no_zone(tmp_path):
    case = load_case(write_case(tmp_path, DAY, zones="```csv\nzone,flat_load_mw\nA,1\nB,2\nTotal,3\n```"))
    assert case.tables["zones"]["zone"].to_list() == ["A", "B", "Total"]
    assert "zones.csv, row 5: 'Total' is read as one of the zones" in " ".join(case.notes)
