"""Months in parallel against all hours in order, for the Northwest China year: Liao et al.'s Table 2 for our case."""

import time

from benchmarks.common import available_mwh, curtailed_mwh, header, row, total_cost
from cos_solver.options import SolveOptions
from cos_solver.year import simulate
from cos_studies.executors import open_executor
from tests.support.simulate import prepare_case


def main() -> None:
    system = prepare_case("nwcg-2015").system
    header("`solve.partition`", "Seconds", "Cost", "Curtailed, TWh", "Rollbacks", "Seam days")
    results = []
    for partition in ("none", "months"):
        began_s = time.perf_counter()
        with open_executor(workers=2) as executor:
            schedule = simulate(system, SolveOptions(partition=partition), executor)
        seconds, curtailed = time.perf_counter() - began_s, curtailed_mwh(system, schedule)
        cost = total_cost(system, schedule)
        rollbacks = sum(window.rollback_days > 0 for window in schedule.windows)
        seam_days = sum(window.hours for window in schedule.windows if window.kind == "seam") // 24
        row(f"`{partition}`", f"{seconds:.0f}", f"{cost:,.0f}", f"{curtailed / 1e6:.3f}", rollbacks, seam_days)
        results.append((cost, curtailed))
    (cost, curtailed), (month_cost, month_curtailed) = results
    print(f"\nCost differs by {month_cost / cost - 1:+.3%}, and curtailment by ", end="")
    print(f"{(month_curtailed - curtailed) / available_mwh(system):+.3%} of available energy.")
