"""Seeded PyPSA networks, made only of what a case can hold exactly."""

import numpy as np
import pandas as pd
import pypsa

HOURS = 12
TOWNS = ("north", "south")


def random_network(seed: int) -> pypsa.Network:
    """Two towns and a tie. Each further part is there about half of the time."""
    random, built = np.random.default_rng(seed), pypsa.Network()
    built.set_snapshots(pd.date_range("2019-06-01", periods=HOURS, freq="h"))
    built.add("Carrier", ["coal", "gas"], co2_emissions=[0.34, 0.2])
    draw = random.uniform
    for town in TOWNS:
        built.add("Bus", town)
        built.add("Load", town, bus=town, p_set=draw(150, 300, HOURS))
        built.add("Generator", f"{town} peaker", bus=town, p_nom=np.inf, marginal_cost=draw(150, 200))
        built.add("Generator", f"{town} farm", bus=town, p_nom=300, carrier="onwind", p_max_pu=draw(0, 1, HOURS) ** 2)
    built.add("Link", "tie", bus0="north", bus1="south", p_nom=80, p_min_pu=-1, p_max_pu=draw(0.3, 1, HOURS))
    built.add("Bus", "gas", carrier="gas")
    price = draw(15, 35, HOURS) if draw() < 0.5 else 25
    built.add("Generator", "well", bus="gas", carrier="gas", p_nom_extendable=True, marginal_cost=price)
    for part in (_committed, _priced, _linked, _water, _stores, _heat, _market, _limits, _ordered):
        if draw() < 0.55:
            part(built, random, str(random.choice(TOWNS)))
    return built


def _committed(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw, whole = random.uniform, random.integers
    before = {"down_time_before": whole(1, 4)} if draw() < 0.5 else {"up_time_before": whole(0, 4)}
    plant = {"bus": town, "committable": True, "start_up_cost": draw(0, 900), "marginal_cost": draw(20, 40)}
    times = {"min_up_time": whole(1, 4), "min_down_time": whole(1, 5), **before}
    in_service = np.arange(HOURS) < (9 if draw() < 0.5 else HOURS)
    # PyPSA lets no outage cut a minimum time short.
    times["min_up_time"] = times["min_up_time"] if in_service.all() else 1
    own = {"carrier": "coal", "efficiency": 0.4, "p_min_pu": 0.4, "p_max_pu": in_service * 1.0}
    built.add("Generator", "Swindon", p_nom=150, stand_by_cost=50, **plant, **times, **own)
    built.add("Generator", "engines", p_nom=90, p_nom_mod=30, p_min_pu=0.6, **plant)


def _priced(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    built.add("Generator", "oil", bus=town, p_nom=60, marginal_cost=draw(20, 120, HOURS), ramp_limit_up=0.3)
    built.add("Generator", "steam", bus=town, p_nom=100, marginal_cost={0.0: 0.0, 0.4: draw(10, 40), 1.0: draw(50, 90)})
    built.add("Generator", "waste", bus=town, p_nom=20, marginal_cost=90, p_min_pu=draw(0, 1, HOURS))
    built.add("Generator", "works", bus=town, p_nom=20, marginal_cost=5, p_set=draw(0, 20, HOURS))


def _linked(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    efficiency = draw(0.45, 0.6, HOURS) if draw() < 0.3 else 0.55
    built.add("Link", "CCGT", bus0="gas", bus1=town, p_nom=200, efficiency=efficiency, marginal_cost=2)
    own = {"committable": True, "p_min_pu": 0.5, "start_up_cost": 200, "up_time_before": 0}
    built.add("Link", "OCGT", bus0="gas", bus1=town, p_nom=150, efficiency=0.35, **own)


def _water(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    built.add("Generator", "weir", bus=town, p_nom=200, carrier="ror", p_max_pu=draw(0, 1, HOURS))
    dam = {"p_nom": 60, "p_min_pu": 0, "max_hours": 2, "efficiency_dispatch": 0.9, "state_of_charge_initial": 50}
    built.add("StorageUnit", "dam", bus=town, inflow=draw(0, 70, HOURS), **dam)


def _stores(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    losses = {"efficiency_store": 0.9, "efficiency_dispatch": 0.92, "standing_loss": 0.01}
    cycle = {"cyclic_state_of_charge": True} if draw() < 0.5 else {"state_of_charge_initial": 30}
    built.add("StorageUnit", "pumps", bus=town, p_nom=30, max_hours=3, p_max_pu=draw(0.5, 1, HOURS), **losses, **cycle)
    built.add("Bus", "cells", **({"carrier": "battery"} if draw() < 0.5 else {}))
    built.add("Store", "battery", bus="cells", e_nom=100, e_min_pu=0.1, e_initial=40, e_cyclic=bool(draw() < 0.5))
    built.add("Link", "charger", bus0=town, bus1="cells", p_nom=25, efficiency=0.95)
    built.add("Link", "inverter", bus0="cells", bus1=town, p_nom=40, efficiency=0.9, marginal_cost=1)


def _heat(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    built.add("Bus", "pipes", carrier="urban central heat")
    built.add("Load", "homes", bus="pipes", p_set=draw(40, 120, HOURS))
    built.add("Link", "boiler", bus0="gas", bus1="pipes", p_nom=200, efficiency=0.9, marginal_cost=1)
    built.add("Link", "CHP", bus0="gas", bus1=town, bus2="pipes", p_nom=150, efficiency=0.35, efficiency2=0.5)
    built.add("Link", "rod", bus0=town, bus1="pipes", p_nom=20, efficiency=0.98)
    cop = draw(2, 4, HOURS)
    if draw() < 0.5:
        built.add("Link", "pump", bus0=town, bus1="pipes", p_nom=10, efficiency=cop)
    else:
        built.add("Link", "pump", bus0="pipes", bus1=town, p_nom=30, efficiency=1 / cop, p_min_pu=-1, p_max_pu=0)
    built.add("Store", "tank", bus="pipes", e_nom=80, e_initial=20)


def _market(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    built.add("Generator", "abroad", bus=town, p_nom=50, p_min_pu=-0.6, marginal_cost=random.uniform(10, 110, HOURS))
    built.add("Generator", "smelter", bus=town, p_nom=15, sign=-1, marginal_cost=-45)


def _limits(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw = random.uniform
    built.add("Generator", "lignite", bus=town, p_nom=150, carrier="coal", efficiency=0.33, marginal_cost=15)
    built.add("Generator", "wood", bus=town, p_nom=50, marginal_cost=10, e_sum_max=draw(100, 400))
    if not built.links_t.efficiency.columns.isin(["CCGT"]).any():
        built.add("GlobalConstraint", "CO2", sense="<=", constant=draw(600, 1200))


def _ordered(built: pypsa.Network, random: np.random.Generator, town: str) -> None:
    draw, other = random.uniform, TOWNS[town == TOWNS[0]]
    sometimes = np.where(draw(size=HOURS) < 0.5, 1, np.nan)
    built.add("Link", "contract", bus0=town, bus1=other, p_nom=150, p_min_pu=draw(0, 0.8, HOURS))
    plan = {"p_nom": 20, "max_hours": 6, "state_of_charge_initial": 60, "p_set": sometimes * draw(-5, 5, HOURS)}
    built.add("StorageUnit", "planned", bus=town, **plan)
    built.add("Carrier", "diesel", nox=0.002)
    built.add("Generator", "diesel", bus=town, p_nom=60, carrier="diesel", efficiency=0.4, marginal_cost=12)
    built.add("GlobalConstraint", "NOx", carrier_attribute="nox", sense="<=", constant=draw(0.5, 1.5))
