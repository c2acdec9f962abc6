"""Seeded grids with water, stores, ties and outages, in which foresight matters."""

import numpy as np

from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.components.ties import Tie
from tests.support.systems import system, unit


def spells(rng, hours, every_h):
    """Between 0 and 1, changing smoothly."""
    knots = rng.uniform(0, 1, hours // every_h + 2)
    return np.interp(np.arange(hours) / every_h, np.arange(len(knots)), knots)


def random_grid(seed, days, zones=2, lumpy=False, start="2021-01-22"):
    """With `lumpy`, base units have minimum outputs, start costs and minimum times. Peakers are often too few."""
    rng, hours = np.random.default_rng(seed), 24 * days
    hour, units, load, wind = np.arange(hours), [], [], []
    for zone in range(zones):
        size_mw = rng.uniform(300, 900)
        evening = np.isin(hour % 24, rng.integers(17, 22) + np.arange(rng.integers(1, 4)))
        load.append(
            size_mw
            * (0.6 + 0.15 * np.sin((hour - 9) / 24 * 2 * np.pi) + 0.15 * evening + 0.2 * spells(rng, hours, 120))
        )
        wind.append(size_mw * rng.uniform(0.3, 1.8) * spells(rng, hours, int(rng.choice([20, 60, 100]))) ** 2)
        for name, share, per_mwh in (("base", 0.4, rng.uniform(20, 40)), ("mid", 0.25, rng.uniform(50, 80))):
            max_mw, time_h = round(share * size_mw), int(rng.choice([4, 8, 12]))
            limits = {"no_load": 3 * max_mw, "start": 40 * max_mw, "min_up_h": time_h, "min_down_h": time_h}
            units.append(
                unit(f"{name}{zone}", lumpy * 0.4 * max_mw, max_mw, per_mwh, zone=zone, **(limits if lumpy else {}))
            )
        units.append(unit(f"peak{zone}", 0, round(rng.uniform(0.1, 0.5) * size_mw), rng.uniform(120, 200), zone=zone))
    outages = [
        (rng.integers(len(units)), first, first + rng.integers(24, 150)) for first in rng.integers(0, hours, zones)
    ]
    ties = [
        (Tie(f"tie{zone}", zone - 1, zone), *(rng.uniform(80, 500) * np.array([-1, 1]))) for zone in range(1, zones)
    ]
    hydro, stores = [], []
    for number in range(rng.integers(1, zones + 1)):
        max_mw = rng.uniform(200, 500)
        inflow_mw = max_mw * rng.uniform(0.3, 0.9) * spells(rng, hours, 200)
        limits = {"ramp_mw_per_h": 0.3 * max_mw} if rng.random() < 0.3 else {}
        if rng.random() < 0.5:
            size_mwh = max_mw * rng.choice([20, 100, 600])
            limits |= {"reservoir_mwh": size_mwh, "initial_mwh": size_mwh / 2, "final_mwh": size_mwh / 2}
        hydro.append((HydroPlant(f"dam{number}", int(rng.integers(zones)), **limits), inflow_mw, 0, max_mw))
    for number in range(rng.integers(1, zones + 1)):
        power_mw, efficiency = rng.uniform(40, 200), rng.choice([0.7, 0.9, 1.0])
        energy_mwh = power_mw * rng.choice([2, 4, 10, 30, 100])
        ends = [(0.0, None), (energy_mwh / 2, energy_mwh / 2), (None, None)][rng.integers(3)]
        sizes = (power_mw, power_mw, energy_mwh, efficiency, efficiency, rng.choice([0, 0.0005]), *ends)
        stores.append(Storage(f"store{number}", int(rng.integers(zones)), None, *sizes))
    return system(units, load, start=start, wind=wind, outages=outages, ties=ties, hydro=hydro, storage=tuple(stores))
