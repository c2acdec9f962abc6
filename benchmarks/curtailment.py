"""Curtailment at the default effort against a tight solve. A poorer rounding can move it at almost no cost.

The sample is the first days of every month, each solved in order from a free state and with its month's plan.
"""

from dataclasses import replace

import numpy as np

from benchmarks.common import available_mwh, curtailed_mwh, first_northwest, header, row, rts_gmlc, total_cost
from cos_solver.joining import join
from cos_solver.options import SolveOptions
from cos_solver.schedule import Schedule
from cos_solver.system import System
from cos_solver.tasks import MonthTask, month_tasks
from cos_studies.executors import open_executor


def main(days: int = 10) -> None:
    header(f"{days} days a month", "Tight gap", "Curtailed", "Tight", "Points", "Standard error", "Target", "Cost")
    compare("Northwest China", first_northwest(), days, tight_gap=0.001, most_points=0.1)
    compare("RTS-GMLC", rts_gmlc(), days, tight_gap=0.003, most_points=0.2)


def compare(name: str, system: System, days: int, tight_gap: float, most_points: float) -> None:
    # Each task begins with its warm-up, which is kept here.
    tasks = [
        replace(task, hours=24 * days, warm_up_hours=0, starting_levels={})
        for task in month_tasks(system, SolveOptions())
    ]
    tight_tasks = [replace(task, options=SolveOptions(gap=tight_gap)) for task in tasks]
    with open_executor(workers=2) as executor:
        solving = [(task, executor.submit(task.run)) for task in (*tight_tasks, *tasks)]
        totals = np.array([_totals(task, future.result()) for task, future in solving])
    (tight_cost, tight_mwh, _), (cost, mwh, available) = totals.reshape(2, len(tasks), 3).transpose(0, 2, 1)
    points = 100 * (mwh - tight_mwh) / available.mean()
    row(
        *(name, f"{tight_gap:.1%}", *(f"{each.sum() / available.sum():.2%}" for each in (mwh, tight_mwh))),
        *(f"{points.mean():+.2f}", f"{points.std(ddof=1) / len(points) ** 0.5:.2f}", f"±{most_points}"),
        f"{cost.sum() / tight_cost.sum() - 1:+.2%}",
    )


def _totals(task: MonthTask, schedule: Schedule) -> tuple[float, float, float]:
    """Cost, and the MWh curtailed and available."""
    system = task.system.between(0, task.hours)
    priced = join(system, task.options, [schedule], lambda seam: seam.run())
    return total_cost(system, priced), curtailed_mwh(system, priced), available_mwh(system)
