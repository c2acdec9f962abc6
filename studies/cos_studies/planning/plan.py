"""One plan from start to finish: what `cosf plan` and the Dagster job come down to."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from cos_etl.errors import InputError
from cos_solver.fingerprint import fingerprint
from cos_solver.planning.grid import Mix
from cos_solver.planning.maintenance import Outage, suggest_maintenance
from cos_solver.planning.problem import Evaluation, Level
from cos_solver.planning.searches import Course, search
from cos_sql.store.folder import write_atomically
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import Study
from cos_studies.pipeline.update import Outcome, Runner, update
from cos_studies.pipeline.views import publish_views
from cos_studies.planning import Search
from cos_studies.planning.evaluator import Evaluator
from cos_studies.planning.overrides import mix_overrides
from cos_studies.planning.posing import Posed, pose, require_plan
from cos_studies.planning.views import Findings, plan_views

_MOST_EXHAUSTIVE = 100_000


@dataclass(frozen=True)
class PlanOutcome:
    findings: Findings
    simulated: int  # full simulations that were made now, and not found stored
    best_run: Outcome
    outages_file: Path
    outages: list[Outage]
    units_without_outage: list[str]  # those that there was no room for


def make_plan(study: Study, request: Request, searches: Sequence[str], runner: Runner) -> PlanOutcome:
    """Searches, runs the best mix as a scenario of its own, and publishes the plan's views."""
    study.observer.stage(f"Preparing {request.name}")
    inputs = study.read(request)
    settings = inputs.case.settings
    require_plan(settings)
    scenario = study.take_up(request, inputs)
    posed = pose(scenario)
    if Search.EXHAUSTIVE in searches:
        _announce_size(study, posed)
    evaluator = Evaluator(study, posed.problem)
    for name in searches:
        course = search(name, posed.problem, settings.plan, _Narrated(study, evaluator, name), settings.seed)
        write_atomically(_course_file(evaluator, posed, name), json.dumps(course))
    study.observer.stage("Simulating the mixes to compare with")
    findings = Findings(
        posed,
        searches={
            name: {level: evaluator(mixes, level) for level, mixes in course.items()}
            for name, course in _courses(evaluator, posed).items()
        },
        comparisons=dict(zip(posed.comparisons, evaluator(list(posed.comparisons.values()), "full"), strict=True)),
        best_scenario=f"{request.name} (best mix)",
    )

    overrides = (*request.overrides, *mix_overrides(inputs.case, posed.problem, findings.best.mix))
    overrides += ("solve.strict=false",) * (settings.solve.strict and bool(findings.best.figures.shortfall_mwh))
    best = replace(request, overrides=overrides, publish_as=findings.best_scenario)
    (best_run,) = update(study, [best], runner)
    outages, left_out = _maintenance(study, best)
    views = plan_views(findings, outages)
    publish_views(request, inputs, study.folder.path, "plan", views, scenario.weather.source)
    file = study.folder.path / "plan" / study.folder.work_folder(request.name).name / "outages.csv"
    write_atomically(file, views["plan_maintenance"].rows.write_csv(datetime_format="%Y-%m-%d %H:%M"))
    return PlanOutcome(findings, evaluator.simulated["full"], best_run, file, outages, left_out)


@dataclass
class _Narrated:
    study: Study
    evaluator: Evaluator
    search: str
    asked: int = 0

    def __call__(self, mixes: Sequence[Mix], level: Level) -> list[Evaluation]:
        if mixes and (level == "full" or not self.asked):
            self.study.observer.stage(f"Search {self.search}: simulating {len(mixes)} more, {level}")
            self.asked += 1
        return self.evaluator(mixes, level)


def _announce_size(study: Study, posed: Posed) -> None:
    count = sum(1 for _ in islice(posed.problem.grid.points(), _MOST_EXHAUSTIVE + 1))
    if count > _MOST_EXHAUSTIVE:
        raise InputError(f"An exhaustive search would take over {_MOST_EXHAUSTIVE:,} simulations. Raise plan.step_mw.")
    study.observer.note(f"The exhaustive search takes {count:,} simulations. A larger plan.step_mw makes them fewer.")


def _course_file(evaluator: Evaluator, posed: Posed, name: str) -> Path:
    """Searches are shown together if they answer the same question, whatever their steps."""
    problem, grid = posed.problem, posed.problem.grid
    limits = (grid.min_mw, grid.max_mw, grid.use_per_mw, grid.room, problem.max_curtailed_share)
    return evaluator.folder / "searches" / fingerprint(*limits, problem.cost_per_mw_year) / f"{name}.json"


def _courses(evaluator: Evaluator, posed: Posed) -> dict[str, Course]:
    """The last finished search of each kind."""
    courses = {}
    for name in (each.value for each in Search):
        with suppress(OSError, ValueError):
            stored = json.loads(_course_file(evaluator, posed, name).read_text(encoding="utf-8"))
            courses[name] = {level: list(map(tuple, mixes)) for level, mixes in stored.items()}
    return courses


def _maintenance(study: Study, request: Request) -> tuple[list[Outage], list[str]]:
    """For the units that have no planned outage yet. The second list names those that there was no room for."""
    scenario = study.take_up(request, study.read(request))
    case, simulation = scenario.inputs.case, scenario.simulation
    system, schedule = simulation.system, simulation.joined(simulation.months)
    planned = set(case.tables["outages"].filter(kind="planned")["unit"])
    due = [at for at, unit in enumerate(system.units) if unit.name not in planned]
    outages = suggest_maintenance(system, schedule, due, case.settings.plan.maintenance_days)
    placed = {outage.unit for outage in outages}
    return outages, [system.units[at].name for at in due if system.units[at].name not in placed]
