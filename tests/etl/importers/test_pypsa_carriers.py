"""Fuel, heat and CO2 in networks that PyPSA writes. Each cost is worked out by hand, and is PyPSA's too."""

import pandas as pd
import pytest

from cos_etl.case.load import load_case
from cos_etl.importers.draft import write_draft
from cos_etl.importers.pypsa import read_pypsa
from tests.support.simulate import simulate_case, values

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def town(gas_carrier="AC"):
    """It needs 200 MWh, at 100 unless something is cheaper. Gas costs 10."""
    built = pypsa.Network()
    built.set_snapshots(pd.date_range("2019-06-01", periods=4, freq="h"))
    built.add("Bus", ["town", "gas"], carrier=["AC", gas_carrier])
    built.add("Load", "town", bus="town", p_set=50)
    built.add("Generator", ["peak", "well"], bus=["town", "gas"], p_nom=500, marginal_cost=[100, 10])
    return built


def imported(built, folder, **options):
    built.export_to_csv_folder(folder / "network")
    draft = read_pypsa(folder / "network", **options)
    write_draft(draft, folder / "case")
    return draft.left_out


def costs(built, folder):
    """In cosf, and in PyPSA."""
    built.optimize(log_to_console=False)
    return [*values(simulate_case(folder / "case"), "SELECT total_cost FROM summary"), built.objective]


def test_fuel_and_heat_buses_need_no_carrier(tmp_path):
    built = town()
    built.add("Bus", "DistrictHeating")
    built.add("Load", "homes", bus="DistrictHeating", p_set=50)
    built.add(
        "Link", "chp", bus0="gas", bus1="town", bus2="DistrictHeating", p_nom=200, efficiency=0.3, efficiency2=0.5
    )
    built.add("Link", "ccgt", bus0="gas", bus1="town", p_nom=200, efficiency=0.5)
    said = "the carrier AC of buses that are taken for fuel or heat: gas (fuel), DistrictHeating (heat)"
    assert said in imported(built, tmp_path)
    # The heat takes 100 MW of gas and gives 30 MW of power. The other 20 take 40.
    assert costs(built, tmp_path) == pytest.approx([4 * 140 * 10] * 2)


def test_no_guess_of_fuel_spoils_a_merit_order(tmp_path):
    built = town()
    built.add("Generator", "cheap", bus="gas", p_nom=20, marginal_cost=1)
    built.add("Link", ["cable", "old"], bus0="gas", bus1="town", p_nom=200, efficiency=[1, 0.5])
    assert imported(built, tmp_path)[-2:] == [
        "the losses of links, which deliver all that they take: old",
        "buses that may be fuel or heat, but count as power until given that carrier: gas (fuel)",
    ]
    assert costs(built, tmp_path) == pytest.approx([4 * (20 + 30 * 10)] * 2)


def test_a_name_alone_makes_no_heat(tmp_path):
    built = town()
    built.add("Bus", "Heat Street")
    built.add("Load", "street", bus="Heat Street", p_set=30)
    built.add("Generator", ["a", "b"], bus="Heat Street", p_nom=10, marginal_cost=[1, 2])
    built.add("Link", "feeder", bus0="town", bus1="Heat Street", p_nom=99)
    assert not any("heat" in line for line in imported(built, tmp_path))
    assert costs(built, tmp_path) == pytest.approx([4 * (60 * 100 + 10 + 20)] * 2)


@pytest.mark.parametrize(("efficiency", "options"), [(0.95, {}), (0.5, {"cut": ["link"]})])
def test_a_link_that_may_be_a_line_stays_one_and_its_losses_are_listed(tmp_path, efficiency, options):
    built = town()
    built.add("Link", "link", bus0="gas", bus1="town", p_nom=200, efficiency=efficiency)
    assert "the losses of links, which deliver all that they take: link" in imported(built, tmp_path, **options)
    assert load_case(tmp_path / "case").tables["ties"].height == 1


def with_air(built):
    built.add("Bus", "air", carrier="co2")
    built.add("Link", "ccgt", bus0="gas", bus1="town", bus2="air", p_nom=200, efficiency=0.5, efficiency2=0.2)
    return built


def test_the_store_that_takes_all_co2_limits_it(tmp_path):
    built = with_air(town("gas"))
    built.add("Store", "sky", bus="air", e_nom=50, e_initial=10)
    assert not any("sky" in line for line in imported(built, tmp_path))
    # 40 t allow 200 MWh of gas, and so 100 MWh of power.
    assert costs(built, tmp_path) == pytest.approx([200 * 10 + 100 * 100] * 2)


def test_what_is_lost_of_fuels_and_co2_is_listed(tmp_path):
    built = with_air(town("gas"))
    built.add("Carrier", ["gas", "solar"], co2_emissions=[0.3, 0.05])
    built.add("Store", "sky", bus="air", e_nom=50)
    built.generators.loc["well", ["carrier", "p_min_pu"]] = "gas", 0.1
    built.add("Generator", "export", bus="gas", p_nom=9, p_min_pu=-1, p_max_pu=0, marginal_cost=20)
    built.add("Generator", "roofs", bus="town", p_nom=9, carrier="solar")
    built.add("Generator", "planned", bus="town", p_nom_extendable=True, capital_cost=5)
    assert set(imported(built, tmp_path)) >= {
        "stores of carriers other than power, heat and the fuel of plants: sky",
        "the CO2 of a fuel's carrier, where a link emits another amount: ccgt",
        "the CO2 of wind, solar, hydro and stores, which no total or limit counts: roofs",
        "the least supply of a fuel, which need not be taken: well",
        "the sale of a fuel: export",
        "expansion of generators, which keep their optimised capacity if there is one: planned",
    }


def test_what_is_lost_of_first_hours_is_listed(tmp_path):
    built, unit = town(), {"bus": "town", "p_nom": 100, "committable": True, "p_min_pu": 0.4}
    built.add("Generator", "slow", **unit, ramp_limit_start_up=0.2)
    built.add("Generator", "stiff", **unit, ramp_limit_up=0.1, ramp_limit_start_up=0.9)
    built.add("Store", "full", bus="town", e_nom=10, e_initial=10, standing_loss=0.1)
    assert set(imported(built, tmp_path)) >= {
        "start and shutdown limits below the minimum output, which rose to it: slow",
        "the high output that PyPSA's ramp limits demand in the hour after a start or before a stop: stiff",
        "the first hour without standing loss of a store that starts full: full",
    }
    assert load_case(tmp_path / "case").tables["units"].filter(unit="slow")["start_limit_mw"].to_list() == [40]
