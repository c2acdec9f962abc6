"""The networks here are written by PyPSA itself."""

from datetime import datetime

import pandas as pd
import pytest

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.importers.draft import write_draft
from cos_etl.importers.pypsa import read_pypsa

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def network(snapshots):
    built = pypsa.Network()
    built.set_snapshots(snapshots)
    built.add("Bus", ["north", "south"])
    built.add("Load", "town", bus="south", p_set=[10, 20, 30, 40])
    built.add("Generator", "coal", bus="south", p_nom=100, committable=True, min_up_time=2, ramp_limit_up=0.3)
    return built


def imported(built, folder, **options):
    built.export_to_netcdf(folder / "network.nc")
    draft = read_pypsa(folder / "network.nc", **options)
    write_draft(draft, folder / "case")
    return load_case(folder / "case"), "\n".join(draft.left_out)


def values(case, name):
    return case.series.filter(series=name)["value"].to_list()


def test_a_network_with_one_of_everything(tmp_path):
    built = network(pd.date_range("2019-06-01", periods=4, freq="h"))
    built.add("Carrier", "gas", co2_emissions=0.2)
    built.add("Bus", "heat", carrier="heat")
    built.add("Load", "works", bus="south", p_set=5)
    built.add("Generator", "gas", bus="south", p_nom=50, carrier="gas", efficiency=0.5, marginal_cost=40, e_sum_max=9)
    built.add("Generator", "old", bus="south", p_nom=50, active=False)
    built.add("Generator", "farm", bus="north", p_nom=80, carrier="onwind", p_max_pu=[0, 0.25, 0.5, 1])
    built.add("StorageUnit", "pump", bus="north", p_nom=5, max_hours=6, carrier="PHS", efficiency_store=0.8)
    built.storage_units["cyclic_state_of_charge"] = True
    built.add("StorageUnit", "dam", bus="north", p_nom=9, p_min_pu=0, inflow=4, efficiency_dispatch=0.5)
    built.add("Line", "ac", bus0="north", bus1="south", s_nom=100, s_max_pu=0.7, x=0.1)
    built.add("Link", "dc", bus0="south", bus1="north", p_nom=20, efficiency=0.97)
    built.add("Link", "boiler", bus0="south", bus1="heat", p_nom=20)
    built.add("Store", "tank", bus="heat", e_nom=5)
    case, left_out = imported(built, tmp_path)

    assert (case.settings.time.start, case.settings.time.end) == (datetime(2019, 6, 1), datetime(2019, 6, 1, 4))
    assert values(case, "load south") == [15, 25, 35, 45]
    assert values(case, "profile farm") == [0, 0.25, 0.5, 1]
    assert values(case, "inflow dam") == [2] * 4
    units = case.tables["units"]
    columns = ("unit", "must_run", "min_up_h", "ramp_up_mw_per_h", "initial_status_h", "cost_per_mwh")
    assert units.select(columns).rows() == [("coal", False, 2, 30, 1, 0), ("gas", True, 1, None, None, 40)]
    assert units["fuel_t_per_mwh"][1] * case.tables["fuels"]["co2_t_per_t"][0] == pytest.approx(0.4)
    assert case.tables["ties"].select("from_zone", "forward_mw", "backward_mw").rows() == [("north", 70, 90)]
    assert case.tables["storage"].select("kind", "energy_mwh", "charge_efficiency").rows() == [
        ("pumped_hydro", 30, 0.8)
    ]
    assert case.tables["storage"]["cyclic"].to_list() == [True]
    for lost in (
        "a coarser plan chooses: pump",
        "other carriers: heat",
        "carriers: boiler",
        "losses of links: dc",
        "stores: tank",
        "generators: e_sum_max",
    ):
        assert lost in left_out


@pytest.mark.parametrize(
    ("step", "load_mw", "min_up_h", "ramp_mw_per_h"),
    [("2h", [10, 10, 20, 20, 30, 30, 40, 40], 4, 15), ("30min", [15, 35], 1, 60)],
)
def test_other_steps_become_hours(tmp_path, step, load_mw, min_up_h, ramp_mw_per_h):
    case, _ = imported(network(pd.date_range("2019", periods=4, freq=step)), tmp_path, copper_plate=True)
    assert values(case, "load system") == load_mw
    assert case.tables["units"].select("min_up_h", "ramp_up_mw_per_h").row(0) == (min_up_h, ramp_mw_per_h)


def test_numbered_snapshots(tmp_path):
    case, left_out = imported(network(range(4)), tmp_path)
    assert values(case, "load south") == [10, 20, 30, 40]
    assert "became hours from 2020-01-01" in left_out


def test_what_cannot_be_imported(tmp_path):
    with pytest.raises(InputError, match="evenly spaced"):
        imported(network(pd.to_datetime(["2019-01-01", "2019-01-02", "2019-06-01", "2019-06-02"])), tmp_path)
    (tmp_path / "text.nc").write_text("no", encoding="utf-8")
    with pytest.raises(InputError, match="not a readable NetCDF file"):
        read_pypsa(tmp_path / "text.nc")
