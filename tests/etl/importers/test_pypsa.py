"""The networks here are written by PyPSA itself."""

from datetime import datetime

import pandas as pd
import pytest

from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.importers.draft import write_draft
from cos_etl.importers.pypsa import read_pypsa
from tests.support.simulate import simulate_case
from tests.support.simulate import values as query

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
    assert case.tables["fuels"]["co2_t_per_mwh"][0] / units["efficiency"][1] == pytest.approx(0.4)
    assert case.tables["ties"].select("from_zone", "forward_mw", "backward_mw").rows() == [("north", 70, 90)]
    assert case.tables["storage"].select("kind", "energy_mwh", "charge_efficiency", "cyclic").rows() == [
        ("pumped_hydro", 30, 0.8, True),
        ("heat", 5, 1, False),
    ]
    assert case.tables["hydro"].select("reservoir_mwh", "final_mwh").rows() == [(4.5, 0)]
    assert case.tables["heaters"].select("city", "kind", "power_mw").rows() == [("heat", "electric_boiler", 20)]
    assert case.tables["operating_limits"].select("sense", "bound", "period").rows() == [("at_most", 9, "year")]
    assert left_out.splitlines()[1:] == [
        "the losses of links, which deliver all that they take: dc",
        "the high output that PyPSA's ramp limits demand in the hour after a start or before a stop: coal",
    ]


def test_what_could_change_the_answer_is_listed_in_plain_words(tmp_path):
    built = network(pd.date_range("2019-06-01", periods=4, freq="h"))
    built.add("Bus", "H2", carrier="H2")
    built.add("Load", "lorries", bus="H2", p_set=1)
    built.add("Link", "electrolyser", bus0="north", bus1="H2", p_nom=5, efficiency=0.7)
    built.add("Link", "cable", bus0="north", bus1="south", p_nom=5, marginal_cost=2, ramp_limit_up=0.5)
    built.add("Link", "plain", bus0="north", bus1="south", p_nom=5)
    built.add("StorageUnit", "dam", bus="north", p_nom=9, inflow=4, spill_cost=1, cyclic_state_of_charge=True)
    built.add("Generator", "farm", bus="north", p_nom=80, carrier="solar", marginal_cost=2, owner=7)
    built.add("StorageUnit", "cells", bus="north", p_nom=9, p_store_set=1)
    built.add("GlobalConstraint", "lines", type="transmission_volume_expansion_limit", sense="<=")
    built.snapshot_weightings["stores"] = 3
    assert set(imported(built, tmp_path)[1].splitlines()) >= {
        "loads of carriers other than power, heat and the fuel of plants: lorries",
        "running a store the other way too, in hours with a set charge or discharge: cells",
        "links that are no line, plant, boiler, heater or charger of one store: electrolyser",
        "the marginal cost of these links: cable",
        "the ramp limits of these links: cable",
        "the shared volume of reservoirs with pumps, which natural and pumped water may each fill: dam",
        "the cost of spilling of these storage units: dam",
        "the best starting level of cyclic reservoirs, which start and end half full: dam",
        "the marginal cost of wind and solar: farm",
        "columns of generators that cosf does not know: owner",
        "global constraints on anything but the emissions or output of what is carried over: lines",
        "the snapshot weightings of the levels of stores: every hour counts once",
    }


def test_a_name_says_wind_only_as_a_word_and_not_of_a_steady_plant_with_a_cost(tmp_path):
    built, gusts = network(range(4)), [0, 0.25, 0.5, 1]
    built.add("Generator", ["Swindon CCGT", "Wind River coal", "SPV Works"], bus="north", p_nom=9, marginal_cost=50)
    built.add("Generator", "Windsor", bus="north", p_nom=9, marginal_cost=50, p_max_pu=gusts)
    for name in ("NorthWindFarm", "DE0 offwind-ac", "roof_PV2"):
        built.add("Generator", name, bus="north", p_nom=9, marginal_cost=-3, p_max_pu=gusts)
    case, _ = imported(built, tmp_path)
    assert case.tables["sites"]["technology"].to_list() == ["wind", "wind", "solar"]
    assert case.tables["units"].height == 5
    assert case.settings.penalties.wind_curtailment_per_mwh == 3


def test_a_limited_supply_of_fuel_limits_all_that_burn_it(tmp_path):
    built = network(range(4))
    built.add("Bus", ["gas", "oil"], carrier=["gas", "oil"])
    built.add("Generator", "pipe", bus="gas", p_nom=20, marginal_cost=1)
    built.add("Store", "tank", bus="oil", e_nom=16, e_initial=16, marginal_cost=2)
    built.add("Link", ["a", "b", "c"], bus0=["gas", "gas", "oil"], bus1="south", p_nom=99, efficiency=[0.4, 0.5, 0.5])
    built.generators.loc["coal", ["marginal_cost", "ramp_limit_up"]] = 100, None
    imported(built, tmp_path)
    # Of 100 MWh, gas gives 40 at 2, oil 8 at 4, and coal the rest.
    assert query(simulate_case(tmp_path / "case"), "SELECT total_cost FROM summary") == [pytest.approx(5312)]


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


@pytest.mark.parametrize(
    ("stamps", "weights_h", "start", "load_mw", "note"),
    [
        (["01-01 00:30", "01-01 01:30", "01-01 02:30", "01-01 03:30"], 1, (1, 1, 0), [10, 20, 30, 40], "minutes"),
        (["01-01 05:00", "01-01 06:00", "06-01 05:00", "06-01 06:00"], 1, (1, 1, 5), [10, 20, 30, 40], "uneven"),
        (
            ["01-01 00:00", "01-01 02:00", "01-01 03:00", "01-01 06:00"],
            [2, 1, 3, 1],
            (1, 1, 0),
            [10, 10, 20, 30, 30, 30, 40],
            "several lengths",
        ),
        (
            ["02-28 00:00", "02-28 12:00", "03-01 00:00", "03-01 12:00"],
            12,
            (2, 28, 0),
            [mw for mw in (10, 20, 10, 20, 30, 40) for _ in range(12)],
            "29 February",
        ),
    ],
)
def test_odd_snapshots(tmp_path, stamps, weights_h, start, load_mw, note):
    built = network(pd.to_datetime([f"2020-{stamp}" for stamp in stamps]))
    for use in built.snapshot_weightings:
        built.snapshot_weightings[use] = weights_h
    case, left_out = imported(built, tmp_path)
    assert (case.settings.time.start, values(case, "load south")) == (datetime(2020, *start), load_mw)
    assert note in left_out
    assert "weightings" not in left_out


def test_what_cannot_be_imported(tmp_path):
    (tmp_path / "text.nc").write_text("no", encoding="utf-8")
    with pytest.raises(InputError, match="not a readable NetCDF file"):
        read_pypsa(tmp_path / "text.nc")
