"""`--nodal` against PyPSA's own optimum, on networks that PyPSA writes."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from cos_etl.errors import InputError
from cos_etl.importers.draft import write_draft
from cos_etl.importers.pypsa import read_pypsa
from tests.support.simulate import simulate_case, values

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
HOURS = 6


def random_network(seed):
    """A meshed 380 kV ring above a 110 kV one, and a DC grid behind links. Each kind is numbered from 0."""
    random, built = np.random.default_rng(seed), pypsa.Network()
    draw = random.uniform
    built.set_snapshots(pd.date_range("2019-06-01", periods=HOURS, freq="h"))
    built.add("LineType", "own", x_per_length=0.3, r_per_length=0.05, f_nom=50)

    def add(kind, **attributes):
        built.add(kind, str(len(built.components[kind].static)), **attributes)

    grids = []
    for prefix, v_nom, carrier in (("high", 380, "AC"), ("low", 110, "AC"), ("dc", 320, "DC")):
        buses = [f"{prefix} {at}" for at in range(random.integers(3, 6))]
        grids.append(buses)
        built.add("Bus", buses, v_nom=v_nom, carrier=carrier, x=draw(5, 15, len(buses)), y=draw(45, 55, len(buses)))
        for ends in [*zip(buses, np.roll(buses, 1), strict=True), random.choice(buses, 2, replace=False)]:
            typed = {"type": random.choice(["own", "Al/St 240/40 4-bundle 380.0"]), "length": draw(20, 90)}
            typed["num_parallel"] = random.integers(1, 3)
            figures = typed if draw() < 0.5 else {"x": draw(5, 30), "r": draw(1, 5)}
            share = draw(0.5, 1, HOURS) if draw() < 0.3 else 0.8
            add("Line", bus0=ends[0], bus1=ends[1], s_nom=draw(30, 120), s_max_pu=share, **figures)
    high, low, direct = grids
    add("Transformer", bus0=high[0], bus1=low[0], x=0.1, s_nom=draw(60, 150), tap_ratio=1.05, v_ang_max=draw(2, 8))
    add("Transformer", bus0=high[1], bus1=low[1], type="160 MVA 380/110 kV", tap_position=3, num_parallel=2)
    add("Link", bus0=high[2], bus1=direct[0], p_nom=draw(30, 90), p_min_pu=-1)
    add("Link", bus0=direct[1], bus1=low[2], p_nom=draw(30, 90))
    add("Link", bus0=direct[2], bus1=high[0], p_nom=40, p_min_pu=-draw(0, 1, HOURS), p_max_pu=0.5)
    for bus in built.buses.index:
        add("Load", bus=bus, p_set=draw(10, 90, HOURS))
        add("Generator", bus=bus, p_nom=100, marginal_cost=draw(80, 120))
        if draw() < 0.4:
            add("Generator", bus=bus, p_nom=draw(100, 300), marginal_cost=draw(-5, 50), p_max_pu=draw(0.3, 1, HOURS))
        if draw() < 0.3:
            add("Generator", bus=bus, p_nom=draw(100, 300), carrier="wind", p_max_pu=draw(0, 1, HOURS))
    losses = {"efficiency_store": 0.9, "efficiency_dispatch": 0.95}
    add("StorageUnit", bus=low[1], p_nom=20, max_hours=2, marginal_cost=3, state_of_charge_initial=10, **losses)
    return built


@pytest.mark.parametrize("seed", range(2))
def test_random_networks_have_the_cost_and_prices_that_pypsa_finds(tmp_path, seed):
    built, source = random_network(seed), tmp_path / ("network.nc" if seed % 2 else "network")
    (built.export_to_netcdf if seed % 2 else built.export_to_csv_folder)(source)
    draft = read_pypsa(source, nodal=True)
    write_draft(draft, tmp_path / "case")
    database = simulate_case(tmp_path / "case")
    built.calculate_dependent_values()
    assert built.optimize(log_to_console=False) == ("ok", "optimal")

    assert draft.left_out == []
    assert values(database, "FROM audit_findings") == []
    assert values(database, "SELECT total_cost FROM summary") == [pytest.approx(built.objective, rel=1e-6)]
    theirs = built.buses_t.marginal_price.stack()
    ours = {
        (time, bus): price for time, bus, price in database.sql("SELECT time, bus, price FROM bus_hourly").fetchall()
    }
    assert ours == pytest.approx(theirs.to_dict(), abs=1e-3)
    assert theirs.round(3).nunique() > 2 * HOURS  # the lines do bind


@pytest.fixture
def folder(tmp_path):
    tables = {
        "buses": "name,v_nom,x,y,country\n01,380,9,52,DE\n02,380,16,48,AT",
        "loads": "name,bus,p_set\ntown,02,10",
        "generators": "name,bus,p_nom\ncoal,01,50",
        "lines": "name,bus0,bus1,s_nom,x,type\n1,01,02,100,14.44,",
        "transformers": "name,bus0,bus1,s_nom,x,phase_shift\n1,01,02,50,0.1,5",
        "links": "name,bus0,bus1,p_nom,efficiency\ncable,01,02,20,0.9",
        "notes": "a\nb",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return tmp_path


def test_a_folder_keeps_its_names_and_lists_what_is_lost(folder):
    draft = read_pypsa(folder, nodal=True)
    assert [(bus["bus"], bus["zone"], bus["lat"]) for bus in draft.tables["buses"]] == [
        ("01", "DE", 52),
        ("02", "AT", 48),
    ]
    reactances = {row["branch"]: row["reactance"] for row in draft.tables["branches"]}
    assert reactances == pytest.approx({"1": 0.01, "transformer 1": 0.2, "cable": None})
    assert {
        "phase shifts: 1",
        "the losses of links, which deliver all that they take: cable",
        "files: notes.csv",
    } <= set(draft.left_out)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("lines", "name,bus0,bus1,type\n1,01,02,Al", "lines.csv, row 2, column type: 'Al' is neither a standard"),
        ("generators", "name,bus,p_nom\ncoal,01,big", "generators.csv, row 2, column p_nom: 'big' is not a number"),
        ("loads", "name,bus\na,01\na,02", "loads.csv, row 3, column name: needs a name"),
        ("loads-p_set", ",town\n0,1\n1,2", "loads-p_set.csv: has 2 rows, but the network has 1"),
        ("loads-p_set", ",town\n0,ten", "loads-p_set.csv, row 2, column town: 'ten' is not a number"),
        ("snapshots", ",snapshot\n0,2019-13-45", "snapshots.csv, row 2, column snapshot"),
    ],
)
def test_a_bad_folder_names_file_and_row(folder, name, text, words):
    (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_pypsa(folder, nodal=True)


def test_the_reactances_of_scigrid_are_pypsas(shared_data):
    source = shared_data / "uc" / "scigrid-de"
    ours = pl.DataFrame(read_pypsa(source, nodal=True).tables["branches"])
    theirs = pl.read_csv(source / "derived_branch_reactances.csv", infer_schema_length=None)
    assert ours["reactance"].to_numpy() == pytest.approx(100 * theirs["x_pu_eff"].to_numpy())
    assert ours["rating_mw"].to_numpy() == pytest.approx(theirs["s_nom"].to_numpy())
