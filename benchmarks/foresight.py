"""Rolling windows against one solve of the whole horizon, on random grids with water, stores, ties and outages."""

import time
from statistics import mean

from benchmarks.common import header, row
from cos_solver.options import SolveOptions
from cos_solver.tasks import month_tasks
from cos_solver.year import simulate
from cos_studies.executors import open_executor
from tests.support.optimum import whole_horizon
from tests.support.random_grids import random_grid
from tests.support.simulate import prepare_case

# None of these seeds was used in developing the plan.
FIRST_SEED = 1000
# Zones, days, whether units have minimum outputs and start costs, and how many cases.
SIZES = ((2, 20, False, 12), (4, 90, False, 3), (8, 60, False, 2), (2, 365, False, 1), (2, 14, True, 6))
MILP_GAP, MILP_SECONDS = 0.002, 60


def main() -> None:
    header("Zones", "Days", "Commitment", "Cases", "Mean excess cost", "Worst", "Most needless shedding, MWh")
    with open_executor(workers=2) as executor:
        for zones, days, lumpy, cases in SIZES:
            seeds = range(FIRST_SEED, FIRST_SEED + cases)
            found = [each.result() for each in [executor.submit(_excess, seed, days, zones, lumpy) for seed in seeds]]
            excess, shed_mwh = zip(*found, strict=True)
            figures = (f"{mean(excess):+.2%}", f"{max(excess):+.2%}", f"{max(*shed_mwh, 0):z.0f}")
            row(zones, days, "yes" if lumpy else "no", cases, *figures)
    print(f"\nThe plans of the Northwest China year take {_plan_seconds():.1f} s of one core.")


def _excess(seed: int, days: int, zones: int, lumpy: bool) -> tuple[float, float]:
    case = random_grid(seed, days, zones, lumpy)
    best = whole_horizon(case, MILP_GAP, MILP_SECONDS if lumpy else None)
    schedule = simulate(case, SolveOptions())
    return (schedule.cost.sum() - best.cost) / max(best.cost, 1), schedule.unserved_mw.sum() - best.unserved_mwh


def _plan_seconds() -> float:
    system = prepare_case("nwcg-2015").system
    month_tasks(system, SolveOptions(), [1])  # Loads Pyomo, as a worker does in any case.
    began_s = time.perf_counter()
    month_tasks(system, SolveOptions())
    return time.perf_counter() - began_s
