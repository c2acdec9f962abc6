"""The capacity search on `province-plan`: the time of one year, and the default search against an exhaustive one."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from cos_solver.planning.options import SearchOptions
from cos_solver.planning.problem import Problem
from cos_solver.planning.searches import search
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import open_study
from cos_studies.planning.evaluator import Evaluator
from cos_studies.planning.posing import pose

CASE = "province-plan"
WORKERS = 2
PAPERS_MIX_MW = (3900.0, 2800.0)
# Windy days of the heating season, so that the optimum lies in no corner and the limit binds.
SHORTENED = ("time.start=2015-03-12", "time.end=2015-03-17", "plan.step_mw=200")
QUESTIONS = {
    "least CO2": (),
    "least CO2 with at most 2% curtailed": ("plan.max_curtailed_share=0.02",),
}


def main() -> None:
    with TemporaryDirectory(prefix="cosf-") as out:
        one_year(Path(out))
        print("Five days in steps of 200 MW. Targets for default: at most 40 simulations, within 0.05% of exhaustive.")
        for title, overrides in QUESTIONS.items():
            print(f"  {title}")
            compare_searches(Path(out), (*SHORTENED, *overrides))


@contextmanager
def posed(out: Path, overrides: tuple[str, ...]) -> Iterator[tuple[Problem, Evaluator]]:
    request = Request(CASE, overrides=overrides)
    with open_study([CASE], out, WORKERS, None, Observer()) as study:
        problem = pose(study.take_up(request, study.read(request))).problem
        yield problem, Evaluator(study, problem)


def one_year(out: Path) -> None:
    with posed(out, ()) as (_, evaluate):
        # As in a search, the relaxation comes first and starts the workers.
        for level, remark in (("relaxed", "with the workers' start"), ("full", "target 20 s")):
            started = time.perf_counter()
            evaluate([PAPERS_MIX_MW], level)  # type: ignore[arg-type]
            print(f"One {level} year on {WORKERS} workers: {time.perf_counter() - started:.1f} s ({remark})")


def compare_searches(out: Path, overrides: tuple[str, ...]) -> None:
    with posed(out, overrides) as (problem, evaluate):
        least_t = 0.0
        for name in ("exhaustive", "default", "pattern", "pso", "typical-day"):
            course = search(name, problem, SearchOptions(), evaluate)
            best = min(evaluate(course["full"], "full"), key=lambda each: each.rank)
            least_t = least_t or best.figures.co2_t
            print(
                f"    {name:12}{len(course['full']):4} full, {len(course['relaxed']):3} relaxed: "
                f"wind {best.mix[0]:5,.0f} MW, solar {best.mix[1]:5,.0f} MW, {best.figures.co2_t:,.0f} t, "
                f"{best.figures.co2_t / least_t - 1:+.3%}{'' if best.is_feasible else ', over the limit'}"
            )


if __name__ == "__main__":
    main()
