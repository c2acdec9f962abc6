"""Bringing scenarios up to date and publishing them: what `cosf run`, sweeps and notebooks all come down to."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from cos_etl.case.load import load_settings
from cos_etl.errors import InputError
from cos_sql.store.provenance import Provenance
from cos_sql.store.reader import audit_violations
from cos_sql.store.snapshots import current_snapshot, show_current
from cos_studies.errors import RunError
from cos_studies.pipeline.inputs import start_refit
from cos_studies.pipeline.observer import Observer
from cos_studies.pipeline.records import answers, simulated
from cos_studies.pipeline.request import Request, case_source
from cos_studies.pipeline.scenario import Scenario
from cos_studies.pipeline.study import Study, open_study

# Takes scenarios whose months have been started, and yields each once it is published.
Runner = Callable[[Study, Iterable[Scenario]], Iterator[Scenario]]


@dataclass(frozen=True)
class Outcome:
    name: str
    record: Provenance
    # Results that fail the audit are published, so that they can be examined. See `require_sound`.
    audit_violations: int
    # False if the published results were current already.
    changed: bool = False
    # The months that were solved now, and not found in the cache.
    solved_months: Sequence[str] = ()
    # By phase. Whatever is done while a worker is solving counts as `solve`.
    seconds: dict[str, float] = field(default_factory=dict)


def bring_up_to_date(
    requests: Sequence[Request],
    out: Path,
    runner: Runner,
    *,
    workers: int | None = None,
    address: str | None = None,
    refit: bool = False,
    observer: Observer | None = None,
) -> list[Outcome]:
    """The scenarios share one pool of workers, and each is published as soon as it is finished."""
    for name, count in Counter(request.name for request in requests).items():
        if count > 1:
            raise InputError(f"{count} scenarios would be published under the one name {name!r}")
    for request in requests:  # A slip in the last should not be found after hours spent on the others.
        load_settings(request.case, request.scenario, request.overrides)
    cases = [case_source(request.case) for request in requests]
    with open_study(cases, Path(out), workers, address, observer or Observer()) as study:
        return update(study, requests, runner, refit)


def update(study: Study, requests: Sequence[Request], runner: Runner, refit: bool = False) -> list[Outcome]:
    before = simulated(study.folder)
    if refit:
        start_refit(study.folder)
    done: dict[str, dict] = {}
    busy_s = study.dispatcher.busy_s

    def out_of_date() -> Iterator[Scenario]:
        for request in requests:
            study.observer.stage(f"Reading {request.name}")
            inputs = study.read(request)
            if request.name not in before or not answers(before[request.name], request, inputs):
                yield study.start(request, inputs, refit)

    scenarios = out_of_date()
    if first := next(scenarios, None):
        for scenario in runner(study, chain([first], scenarios)):
            solved = [
                month for month, task in scenario.simulation.tasks.items() if study.dispatcher.was_solved_now(task.key)
            ]
            earlier_s, busy_s = busy_s, study.dispatcher.busy_s
            seconds = {"prepare": 0.0, "solve": busy_s - earlier_s, **scenario.seconds}
            done[scenario.request.name] = {"changed": True, "solved_months": solved, "seconds": seconds}
    study.withdraw_stale()
    if not show_current(study.folder):
        study.observer.note(
            f"{study.folder.results} is open in another program, and still shows earlier results. The new ones are in "
            f"{current_snapshot(study.folder)} and in `cosf sql`. Close it, and run again to replace it."
        )
    after, violations = simulated(study.folder), audit_violations(study.folder.path)
    names = [request.name for request in requests]
    return [Outcome(name, after[name], violations.get(name, 0), **done.get(name, {})) for name in names]


def require_sound(outcomes: Sequence[Outcome]) -> None:
    if failed := [outcome.name for outcome in outcomes if outcome.audit_violations]:
        raise RunError(
            f"The audit failed for {', '.join(failed)}: do not use the results. See the view audit_findings."
        )
