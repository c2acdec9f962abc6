"""Evaluates mixes on a study's workers, each at most once for as long as the output folder lasts."""

import json
import threading
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path

from cos_solver import planning
from cos_solver.fingerprint import code_version, fingerprint
from cos_solver.planning.grid import Mix
from cos_solver.planning.problem import Evaluation, Figures, Level, Problem
from cos_sql.store.folder import write_atomically
from cos_studies.pipeline.simulation import Simulation
from cos_studies.pipeline.study import Study

# The modules that make a simulation's figures. A change to a search leaves those as they are.
_MEASURING_MODULES = ("capacities.py", "problem.py", "relaxed.py", "totals.py")


@cache
def _measuring_code() -> str:
    folder = Path(planning.__file__).parent
    return fingerprint(code_version(), *((folder / name).read_text(encoding="utf-8") for name in _MEASURING_MODULES))


class Evaluator:
    def __init__(self, study: Study, problem: Problem) -> None:
        # Bounds, steps, limits and costs are no part of this, so changing them repeats no simulation.
        self.key = fingerprint(_measuring_code(), problem.system, problem.options, problem.months, *problem.capacities)
        self.folder = study.folder.cache / "plan" / self.key
        self.simulated: Counter[Level] = Counter()
        self._study, self._problem = study, problem
        self._guard = threading.Lock()
        self._leader: tuple[Evaluation, set[str]] | None = None

    def __call__(self, mixes: Sequence[Mix], level: Level) -> list[Evaluation]:
        """Each mix's months are solved in parallel, and enough mixes are under way to keep every worker busy."""
        threads = ThreadPoolExecutor(self._study.dispatcher.capacity + 1, "cosf-plan")
        try:
            futures = {mix: threads.submit(self._evaluation, mix, level) for mix in dict.fromkeys(mixes)}
            return [futures[mix].result() for mix in mixes]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def _evaluation(self, mix: Mix, level: Level) -> Evaluation:
        problem, file = self._problem, self.folder / level / f"{fingerprint(mix)}.json"
        with suppress(OSError, ValueError, TypeError):  # A damaged file's work is done again.
            return problem.judge(mix, Figures(**json.loads(file.read_text(encoding="utf-8"))))
        system, options = problem.posed(mix, level)
        simulation = Simulation(system, options, problem.months, self._study.dispatcher)
        figures = problem.measure(system, options, simulation.joined(simulation.months), level)
        write_atomically(file, json.dumps(asdict(figures)))
        evaluation = problem.judge(mix, figures)
        with self._guard:
            self.simulated[level] += 1
            self._tidy(evaluation, level, simulation.joined_keys)
        return evaluation

    def _tidy(self, evaluation: Evaluation, level: Level, keys: set[str]) -> None:
        """Thousands of schedules would fill a disk. Only the best mix's are wanted again, to publish it."""
        if level == "full" and (self._leader is None or evaluation.rank < self._leader[0].rank):
            self._leader, keys = (evaluation, keys), self._leader[1] if self._leader else set()
        dispatcher = self._study.dispatcher
        for key in keys - (self._leader[1] if self._leader else set()):
            if dispatcher.was_solved_now(key):
                with suppress(OSError):
                    dispatcher.cache.path(key).unlink()
