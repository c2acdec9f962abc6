"""Random systems with every feature, solved across the end of a month and checked hour by hour."""

from dataclasses import replace

import numpy as np
import pytest

from cos_solver.components.cities import City
from cos_solver.components.heaters import Heater
from cos_solver.components.hydro import HydroPlant
from cos_solver.components.storage import Storage
from cos_solver.components.ties import Tie
from tests.solver.test_brute_force import random_unit
from tests.support.systems import solve, system, unit


def random_case(seed):
    rng = np.random.default_rng(seed)
    hours = int(rng.integers(110, 170))
    wave = np.sin(np.arange(hours) / 24 * 2 * np.pi + rng.uniform(0, 6))
    units = [unit(f"peak{zone}", 0, 300, 90, zone=zone) for zone in (0, 1)]
    for kind in range(3):
        times = dict(zip(("min_up_h", "min_down_h"), rng.choice([1, 3, 8, 30], 2).tolist(), strict=True))
        first = replace(random_unit(rng, "", may_be_chp=kind == 0), zone=kind % 2, **times)
        free = {"initial_status_h": None, "initial_power_mw": None} if rng.random() < 0.5 else {}
        units += [replace(first, name=f"{kind}-{copy}", **free) for copy in range(rng.integers(1, 4))]
    outage_starts = rng.integers(0, hours, 3)
    case = system(
        units,
        [180 + 50 * wave, 120 + 30 * wave],
        start="2021-01-29",
        wind=rng.uniform(0, 150, (2, hours // 12 + 1)).repeat(12, axis=1)[:, :hours],
        reserve=15,
        down_reserve=rng.choice([0, 5]),
        ties=[(Tie("ab", 0, 1), -30, 50)],
        hydro=[(HydroPlant("dam", 1), 20, 5, 45)],
        cities=[(City("x", 0, boiler_cost_per_mwh=20), (70 - 20 * wave) * (np.arange(hours) < rng.integers(60, 220)))],
        heaters=[(Heater("pump", 0, 5), 2.5 + wave / 2)],
        storage=(Storage("battery", 1, None, 10, 15, 90, 0.9, 0.95, 0.002, 30), Storage("tank", None, 0, 20, 20, 60)),
        outages=[(rng.integers(2, len(units)), first, first + rng.integers(1, 30)) for first in outage_starts],
        reserve_within_ramp=bool(rng.random() < 0.3),
        penalties={"wind_curtailment_per_mwh": 10},
    )
    options = {
        "window_hours": int(rng.choice([24, 24, 10, 36])),
        "lookahead_hours": [None, None, 0, 5][rng.integers(4)],
        "overlap_days": int(rng.choice([0, 1, 5])),
        "gap": 0.02,
    }
    return case, options


def with_long_levels(case, seed):
    """A reservoir, a hydro ramp, and stores that outlast a month, with all kinds of final level."""
    rng = np.random.default_rng(seed)
    size_mwh, ramp_mw_per_h = rng.choice([60, 3000]), rng.choice([4, np.inf])
    levels = dict(zip(("initial_mwh", "final_mwh"), size_mwh * rng.uniform(0.3, 0.6, 2), strict=True))
    plant = HydroPlant(
        "dam", 1, ramp_mw_per_h=ramp_mw_per_h, **({"reservoir_mwh": size_mwh, **levels} if seed % 3 else {})
    )
    stores = []
    for store in case.storage.items:
        initial_mwh, final_mwh = [(30, None), (30, 50), (None, None)][rng.integers(3)]
        energy_mwh = store.energy_mwh * rng.choice([1, 20])
        stores.append(replace(store, energy_mwh=energy_mwh, initial_mwh=initial_mwh, final_mwh=final_mwh))
    inflow_mw = rng.uniform(5, 70, (1, case.hours // 24 + 1)).repeat(24, axis=1)[:, : case.hours]
    hydro = replace(case.hydro, items=(plant,), inflow_mw=inflow_mw)
    return replace(case, hydro=hydro, storage=replace(case.storage, items=tuple(stores)))


@pytest.mark.parametrize("seed", [*range(10), 33])
def test_every_constraint_holds_across_windows_and_months(seed):
    case, options = random_case(seed)
    schedule = solve(with_long_levels(case, seed) if seed >= 5 else case, **options)
    assert schedule.unserved_mw.sum() == 0
    assert all(window.bound <= window.objective for window in schedule.windows)
