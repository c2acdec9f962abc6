"""Small grids whose DC optimal power flow is solved by hand."""

import math

import pytest

from cos_etl.errors import InputError
from cos_etl.importers.draft import write_draft
from cos_etl.importers.matpower import read_matpower
from tests.support.simulate import simulate_case, values
from tests.support.small_grid import cosf

# With its tap, L1-3 has the reactance of the others, and takes two thirds of what goes from 1 to 3.
TRIANGLE = """function mpc = triangle
%% it's a [comment]; mpc.bus = [];
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
    1 3 0   0 0  0 1;  % slack
    2 2 -10 0 0  0 1
    3, 1, 140, 0, 1e1, ... the shunt
        0, 2; 4 4 99 0 0 0 2];
%{
mpc.gen = [9 9 9];
%}
mpc.gen = [
    1 0 0 Inf -Inf 1 100 1 Inf 0;
    2 0 0 0 0 1 100 1 200 0;
    3 0 0 0 0 1 100 0 200 0;
];
mpc.branch = [
    1 2 0 0.1  0 0  0 0   0 0 1 -360 360;
    1 3 0 0.05 0 80 0 100 2 0 1 -360 360;
    1 3 0 0.1  0 80 0 0   0 0 0 -360 360;
    2 3 0 0.1  0 0  0 0   0 0 1 0 0;
    3 4 0 0.1  0 0  0 0   0 0 1 0 0;
];
mpc.gencost = [
    2 0 0 2 10 5 0 0 0 0;
    1 0 0 3 0 0 20 400 100 2800;
    2 0 0 2 1 0 0 0 0 0;
];
mpc.bus_name = { 'North; 50%'; 'O''Hare'; 'Town'; 'Off' };
mpc.areas = [1 1];
"""


def read(folder, text, **options):
    (folder / "grid.m").write_text(text, encoding="utf-8", newline="\r\n")
    return read_matpower(folder / "grid.m", **options)


def solved(folder, text):
    write_draft(read(folder, text), folder / "case")
    database = simulate_case(folder / "case")
    assert values(database, "FROM audit_findings") == []
    return lambda query: pytest.approx(values(database, query), abs=1e-4)


def test_the_triangle_has_its_cost_flows_and_prices(tmp_path):
    """The full line lets bus 1 send 90 MW. Bus 2 sends 60, of which its negative load is 10."""
    found = solved(tmp_path, TRIANGLE)
    assert found("SELECT total_cost FROM summary") == [5 + 90 * 10 + 400 + 30 * 30]
    assert found("SELECT flow_mw FROM branch_hourly ORDER BY branch") == [10, 80, 70]
    assert found("SELECT price FROM bus_hourly ORDER BY bus") == [10, 30, 50]


def test_names_zones_and_what_is_left_out(tmp_path):
    draft = read(tmp_path, TRIANGLE.replace("100 2 0 1", "100 2 -3 1"))
    assert [(bus["zone"], bus["note"]) for bus in draft.tables["buses"]] == [
        *(("area-1", "North; 50%"), ("area-1", "O'Hare"), ("area-2", "Town"))
    ]
    ratings = [(row["rating_mw"], row["emergency_mw"]) for row in draft.tables["branches"]]
    assert ratings == [(None, None), (80, 100), (None, None)]
    assert set(draft.left_out) > {
        "isolated buses: 4",
        "branches that are out of service: L1-3_2, L3-4",
        "generators that are out of service: gen-3",
        "phase shifts: L1-3",
        "other fields: areas",
    }


def test_dc_lines_angle_limits_and_a_load_that_bids(tmp_path):
    """Bus 2 gets 30 MW over one DC line and what 1° allows, and must send 5 back. Its 20 MW load bids too little."""
    found = solved(
        tmp_path,
        """baseMVA = 100; bus = [1 3 0 0 0 0 1; 2 1 100 0 0 0 1];
        gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 0 -20];
        branch = [1 2 0 0.1 0 0 0 0 0 0 1 -30 1];
        dcline = [1 2 1 0 0 0 0 1 1 -30 30 0 0 0 0 0 0; 2 1 1 0 0 0 0 1 1 5 50 0 0 0 0 0 0];
        gencost = [2 0 0 2 10 0; 2 0 0 2 50 0; 2 0 0 2 40 0]""",
    )
    sent_mw = 25 + 1000 * math.radians(1)
    assert found("SELECT power_mw FROM unit_hourly ORDER BY unit") == [sent_mw, 100 - sent_mw, 20]
    assert found("SELECT price FROM bus_hourly ORDER BY bus") == [10, 50]


def test_quadratic_costs_come_within_the_error_of_their_chords(tmp_path):
    """Marginal costs are equal at 100 and 50 MW."""
    text = """mpc.bus = [1 3 150 0 0 0 1]; mpc.gen = [1 0 0 0 0 1 100 1 210 10; 1 0 0 0 0 1 100 1 170 0];
        mpc.gencost = [2 0 0 3 0.1 5 100; 2 0 0 3 0.2 5 0];"""
    (cost,) = solved(tmp_path, text)("SELECT total_cost FROM summary").expected
    assert 0 <= cost - (1600 + 750) <= 1e-4 * (5560 + 6630)


def test_a_cost_that_is_not_convex_is_listed(tmp_path):
    draft = read(tmp_path, TRIANGLE.replace("20 400 100 2800", "20 900 200 2000"))
    assert [row["cost_per_h"] for row in draft.tables["cost_curves"] if row["unit"] == "gen-2"] == [0, 200, 2000]
    assert "not convex" in " ".join(draft.left_out)


def test_the_command_cuts_a_grid_into_zones(tmp_path):
    read(tmp_path, TRIANGLE)
    result = cosf("import", "matpower", tmp_path / "grid.m", tmp_path / "case", "--cut", 'L1-3, "L2-3"')
    assert (result.exit_code, "2 zones" in result.output) == (0, True), result.output
    assert not (tmp_path / "case" / "buses.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 3 0 0.1 ", "2 7 0 0.1 ", "line 22, column T_BUS: there is no bus 7"),
        ("2 3 0 0.1 ", "2 3 0 0 ", "line 22, column BR_X: a branch needs a reactance"),
        ("2 3 0 0.1 ", "2 3 0 1/10 ", "line 22, column BR_X: '1/10' is not a finite number"),
        ("2 3 0 0.1 ", "2 3 0.1 ", "line 22: has 12 values, but the first row of branch has 13"),
        ("2 2 -10", "1 2 -10", "line 7, column BUS_I: bus 1 is also in line 6"),
        ("1 100 1 200 0;\n    3", "1 100 1 200 300;\n    3", "line 15, column PMIN: 300 is above PMAX"),
        ("200 0;\n];", "200 0;\n", "line 13: the [ here is never closed"),
        ("    2 0 0 2 1 0 0 0 0 0;\n", "", "line 26: gencost has 2 rows, but gen has 3"),
        ("1 0 0 3 0 0", "1 0 0 4 0 0", "line 27, column COST: is missing"),
        ("20 400 100", "20 400 10", "line 27, column COST: needs two points or more"),
        ("mpc.areas = [1 1];", "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", "line 31: is code"),
        ("mpc.bus = [\n", "mpc.nodes = [\n", "grid.m: is not a MATPOWER case"),
    ],
)
def test_a_bad_file_names_its_line(tmp_path, old, new, words):
    with pytest.raises(InputError) as raised:
        read(tmp_path, TRIANGLE.replace(old, new))
    assert words in str(raised.value)
