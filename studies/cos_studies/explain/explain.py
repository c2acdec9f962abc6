"""One explanation from start to finish: what `cosf explain`, its Dagster job and `cosf.explain` come down to."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cos_etl.case.new_folder import require_empty
from cos_sql.store.reader import open_results
from cos_studies.explain.costs import remedy_costs
from cos_studies.explain.facts import read_facts
from cos_studies.explain.levers import find_levers
from cos_studies.explain.measures import is_blocked, measures
from cos_studies.explain.package import build_package
from cos_studies.explain.remedies import Workshop, confirm, screen
from cos_studies.explain.room import find_room
from cos_studies.explain.sample import draw_sample
from cos_studies.explain.trials import Trials
from cos_studies.explain.views import Findings
from cos_studies.explain.write import extending, write_remedies
from cos_studies.pipeline.inputs import frames_folder
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.study import Study
from cos_studies.pipeline.update import Outcome, Runner, require_sound, update
from cos_studies.pipeline.views import View, publish_views

PACKAGE = "package"


@dataclass(frozen=True)
class Explanation:
    run: Outcome
    views: dict[str, View]
    notes: list[str]


def explain(
    study: Study, request: Request, runner: Runner, write: Path | None = None, refit: bool = False
) -> Explanation:
    """Runs the scenario if it is out of date, tries its levers and remedies, and publishes them."""
    if write:
        require_empty(write)
    document = extending(request, frames_folder(study.folder)) if write else {}
    (run,) = update(study, [request], runner, refit)
    require_sound([run])
    inputs = study.read(request)
    scenario, case = study.take_up(request, inputs), inputs.case
    settings, system = case.settings.explain, scenario.simulation.system
    with open_results(study.folder.path) as database:
        facts = read_facts(database, request.name)
    hours = np.flatnonzero(np.isin(system.time.astype("datetime64[M]").astype(str), run.record.months))
    sample = draw_sample(system, hours, facts.curtailed_by_hour, case.settings.seed)
    trials, (costs, notes) = Trials(study, scenario, sample, facts.curtailed_mwh), remedy_costs(case)
    workshop = Workshop(trials, scenario, study.folder, costs)
    needed_mwh = facts.curtailed_mwh - settings.target_share * facts.available_mwh

    study.observer.stage("Step 1 of 3: lifting each constraint")
    levers = find_levers(trials, facts)
    study.observer.stage("Step 2 of 3: screening remedies")
    lifted_mwh = {(lever.kind, lever.place): effect.recovered_mwh for lever, effect in levers}
    candidates = measures(case, system, facts, lifted_mwh) if facts.curtailed_mwh else {}
    blocked = [
        each for own in candidates.values() for each in own if is_blocked(each, lifted_mwh, trials.noticeable_mwh)
    ]
    candidates = {kind: [each for each in own if each not in blocked] for kind, own in candidates.items()}
    screened = screen(workshop, candidates, settings.confirm)
    study.observer.stage("Step 3 of 3: confirming the best remedies, building a package, and finding the room")
    # Some of these have one trial at a time, which alone would leave workers idle.
    searches: list[Callable[[], Any]] = [
        lambda: build_package(workshop, candidates, blocked, screened, needed_mwh),
        lambda: confirm(workshop, screened, settings.confirm),
        lambda: find_room(trials, case, facts),
    ]
    package, remedies, room = trials.each(lambda search: search(), searches)
    views = Findings(facts, costs, settings.target_share, levers, screened, remedies, package, room).views()
    publish_views(request, inputs, study.folder.path, "explain", views, scenario.weather.source)
    if write:
        chosen = {each.measures[0].name: each.measures for each in (*remedies, *screened) if each.helps}
        chosen |= {PACKAGE: package[-1].so_far.measures} if package else {}
        scenarios = {
            name: ("; ".join(each.description for each in own), workshop.edits(own)) for name, own in chosen.items()
        }
        write_remedies(write, document, scenarios)
    return Explanation(run, views, notes)
