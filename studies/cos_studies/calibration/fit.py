"""One calibration, from its parameters and targets to the values to adopt."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cos_studies.calibration.parameters import Parameter
from cos_studies.calibration.sample import SHORTEST_MONTH_DAYS
from cos_studies.calibration.search import Outcome, Point, Search
from cos_studies.calibration.targets import Targets, error_scales
from cos_studies.calibration.trials import Result, Trials
from cos_studies.errors import RunError
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import Study


@dataclass(frozen=True)
class Calibration:
    values: dict[Parameter, float]
    targets: Targets
    # Both are simulations of the whole period.
    before: Result
    after: Result


def fit_rules(
    study: Study,
    request: Request,
    parameters: Sequence[Parameter],
    targets: Targets,
    sample_days: int,
    rounds: int,
) -> Calibration:
    trials = Trials(study, request, targets)
    published, scales = np.array([row.published for row in targets.statistics]), error_scales(targets.statistics)
    results: dict[tuple[int | None, Point], Result] = {}

    def values_at(point: Point) -> dict[Parameter, float]:
        return {parameter: parameter.values[position] for parameter, position in zip(parameters, point, strict=True)}

    def attempt(days: int | None, point: Point) -> Outcome:
        overrides = [parameter.override(value) for parameter, value in values_at(point).items()]
        result = results[days, point] = trials.run(overrides, days)
        measured = (record.errors(result.hourly) for record in targets.records)
        errors = np.concatenate([(result.simulated - published) / scales, *measured])
        verdict = f"falls short in {result.shortfalls[0]}" if result.shortfalls else f"misfit {_rms(errors):.1%}"
        study.observer.note(f"{'Sample' if days else 'Whole period'}, {' '.join(overrides)}: {verdict}")
        return Outcome(errors, is_feasible=not result.shortfalls)

    study.observer.stage("Simulating the case as it is")
    before = trials.run(())
    study.observer.stage("Searching")
    cheap = partial(attempt, sample_days if sample_days < SHORTEST_MONTH_DAYS else None)
    best = Search([len(parameter.values) for parameter in parameters], cheap, partial(attempt, None)).run(rounds)
    if best is None:
        shortfall = next(result.shortfalls[0] for result in reversed(results.values()) if result.shortfalls)
        raise RunError(
            f"Found no values within the bounds that avoid a shortfall. The last was in {shortfall}. "
            "Change the bounds, allow more --rounds, or mend the case."
        )
    return Calibration(values_at(best), targets, before, results[None, best])


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(errors**2)))
