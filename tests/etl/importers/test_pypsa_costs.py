"""An imported network costs what PyPSA finds."""

import tomllib

import pandas as pd
import pytest

from cos_etl.importers.draft import write_draft
from cos_etl.importers.pypsa import read_pypsa
from tests.support.simulate import simulate_case, values

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

# None of these changes the cost.
HARMLESS = ("impedances and losses", "expansion of generators", "how CO2 follows", "generators of carriers other")


# Between them they have every part.
@pytest.mark.parametrize("seed", [1, 2, 4, 7])
def test_a_random_network(tmp_path, seed):
    from tests.support.pypsa_networks import random_network

    built, source = random_network(seed), tmp_path / ("network.nc" if seed % 2 else "network")
    (built.export_to_netcdf if seed % 2 else built.export_to_csv_folder)(source)
    draft = read_pypsa(source)
    write_draft(draft, tmp_path / "case")
    database = simulate_case(tmp_path / "case", overrides=["solve.gap=1e-7"])
    assert built.optimize(log_to_console=False, solver_options={"mip_rel_gap": 1e-7}) == ("ok", "optimal")

    assert [line for line in draft.left_out if not line.startswith(HARMLESS)] == []
    assert values(database, "FROM audit_findings") == []
    assert values(database, "SELECT total_cost FROM summary") == [pytest.approx(built.objective, rel=1e-5)]


def test_a_reservoir_pumps_and_shares_its_turbines(tmp_path):
    built = pypsa.Network()
    built.set_snapshots(pd.date_range("2019-06-01", periods=4, freq="h"))
    built.add("Bus", "town")
    built.add("Load", "town", bus="town", p_set=100)
    built.add("Generator", "gas", bus="town", p_nom=200, marginal_cost=[10, 10, 90, 100])
    built.add("StorageUnit", "dam", bus="town", p_nom=30, max_hours=10, inflow=5, efficiency_store=0.8)
    built.export_to_csv_folder(tmp_path / "network")
    write_draft(read_pypsa(tmp_path / "network"), tmp_path / "case")
    # Two dear hours of 30 MW take 20 MWh of inflow, and 40 that cost 50 MWh to pump.
    expected = 10 * (200 + 50) + 70 * (90 + 100)
    assert values(simulate_case(tmp_path / "case"), "SELECT total_cost FROM summary") == [pytest.approx(expected)]


@pytest.mark.parametrize(
    "name",
    [
        *("chp-links", "down-time-before", "half-past", "modular-unit", "name-holds-wind", "no-leap-day"),
        *("outage-series", "piecewise-cost", "transformer-type"),
    ],
)
def test_a_network_that_was_once_imported_wrongly(shared_faults, tmp_path, name):
    folder = shared_faults / "pypsa" / name
    expected = tomllib.loads((folder / "expect.toml").read_text(encoding="utf-8"))
    draft = read_pypsa(folder / "net.nc")
    assert read_pypsa(folder / "net").tables == draft.tables
    write_draft(draft, tmp_path / "case")
    assert values(simulate_case(tmp_path / "case"), expected["query"]) == [pytest.approx(expected["value"])]
