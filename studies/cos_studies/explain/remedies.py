"""Trying measures: a screen of all of them, and the leaders in full."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from cos_etl.case.load import load_case
from cos_etl.case.spelling import spelt
from cos_etl.step import StepContext
from cos_solver.system import System
from cos_sql.store.connection import connect
from cos_sql.store.folder import OutFolder
from cos_studies.annuity import annuity_share
from cos_studies.explain.costs import Cost
from cos_studies.explain.measures import Edit, Measure, edits_for
from cos_studies.explain.trials import FULL, Effect, Level, Trials
from cos_studies.pipeline.inputs import frames_folder
from cos_studies.pipeline.prepare import prepare
from cos_studies.pipeline.scenario import Scenario

# A smaller size that recovers and saves this nearly as much is the better one.
_NEARLY_SHARE = 0.95


@dataclass(frozen=True)
class Remedy:
    """One measure, or several together, and what they do."""

    measures: tuple[Measure, ...]
    effect: Effect
    investment_cost: float
    helps: bool

    @property
    def net_cost(self) -> float:
        return self.effect.cost_change + self.investment_cost

    @property
    def net_cost_per_mwh(self) -> float:
        return self.net_cost / self.effect.recovered_mwh if self.helps else inf


class Workshop:
    """Builds each measure through the case's own edits, so that its scenario gives the very same figures."""

    def __init__(self, trials: Trials, scenario: Scenario, folder: OutFolder, costs: dict[str, Cost]) -> None:
        self.trials, self.costs = trials, costs
        self._request, self._case, self._folder = scenario.request, scenario.inputs.case, folder
        time = trials.system.time
        year = time[np.isin(time.astype("datetime64[M]").astype(str), scenario.simulation.months)].astype(
            "datetime64[Y]"
        )
        self._years = float(
            (1 / ((year + 1).astype("datetime64[h]") - year.astype("datetime64[h]")).astype(float)).sum()
        )

    def edits(self, measures: Sequence[Measure]) -> list[Edit]:
        return [
            edit for each in measures for edit in edits_for(each, self._case, self.trials.system, self.costs[each.kind])
        ]

    def tried(self, measures: Sequence[Measure], level: Level, keep: bool = False) -> Remedy:
        edits = self.edits(measures)
        changes = spelt("edits", [edit for edit in edits if edit["table"] != "investments"])
        effect = self.trials.effect(changes, lambda: self._system(changes), level, keep)
        yearly_cost = sum(each.size_mw * self._yearly_cost_per_mw(self.costs[each.kind]) for each in measures)
        helps = effect.recovered_mwh > self.trials.noticeable_mwh
        return Remedy(tuple(measures), effect, yearly_cost * self._years, helps)

    def _yearly_cost_per_mw(self, cost: Cost) -> float:
        yearly_share = annuity_share(self._case.settings.economics.discount_rate, cost.lifetime_years)
        return cost.capital_cost_per_mw * yearly_share + cost.fixed_cost_per_mw_year

    def _system(self, edits: str) -> System:
        request = self._request
        overrides = (*request.overrides, f"edits={edits}")
        case = load_case(request.case, request.scenario, overrides, frames_folder(self._folder))
        with connect() as database:
            return prepare(StepContext(case, database, self._folder.input_cache))


def screen(workshop: Workshop, measures: dict[str, list[Measure]], leaders: int) -> list[Remedy]:
    """Each kind at its best places, then at half and twice the size: only the leaders, where trials are dear."""
    trials = workshop.trials

    def tried(chosen: Sequence[Measure]) -> list[Remedy]:
        return trials.each(lambda measure: workshop.tried([measure], trials.quick), dict.fromkeys(chosen))

    is_cheap = trials.quick == FULL
    middling = ranked(tried([measure for own in measures.values() for measure in own[: 2 if is_cheap else 1]]))
    resized = [remedy.measures[0] for remedy in best_of_each_kind(middling)[: None if is_cheap else leaders]]
    others = [each.sized(each.size_mw * factor) for each in resized for factor in (0.5, 2)]
    return ranked([*middling, *tried([each for each in others if each not in resized])])


def confirm(workshop: Workshop, screened: Sequence[Remedy], leaders: int) -> list[Remedy]:
    """The best few in full, one of each kind before any second. Those that were screened in full all stand."""
    helpful = [remedy for remedy in screened if remedy.helps]
    if workshop.trials.quick == FULL:
        return helpful
    helpful = [remedy for remedy in helpful if not any(_makes_needless(other, remedy) for other in helpful)]
    best = best_of_each_kind(helpful)
    chosen = [*best, *(remedy for remedy in helpful if remedy not in best)][:leaders]
    # A long case's months keep the workers busy by themselves.
    at_once = 1 if workshop.trials.quick.is_sampled else None
    return ranked(
        workshop.trials.each(lambda remedy: workshop.tried(remedy.measures, FULL, keep=True), chosen, at_once)
    )


def _makes_needless(smaller: Remedy, larger: Remedy) -> bool:
    (own,), (other,) = smaller.measures, larger.measures
    return (
        (own.kind, own.place) == (other.kind, other.place)
        and own.size_mw < other.size_mw
        and smaller.effect.recovered_mwh >= _NEARLY_SHARE * larger.effect.recovered_mwh
        and smaller.net_cost <= larger.net_cost + (1 - _NEARLY_SHARE) * abs(larger.net_cost)
    )


def ranked(remedies: Sequence[Remedy]) -> list[Remedy]:
    """The cheapest per MWh first, and of equals the one that recovers more."""
    return sorted(remedies, key=lambda each: (float(f"{each.net_cost_per_mwh:.6g}"), -each.effect.recovered_mwh))


def best_of_each_kind(remedies: Sequence[Remedy]) -> list[Remedy]:
    """Of those that help. They must be ranked."""
    best: dict[str, Remedy] = {}
    for remedy in (each for each in remedies if each.helps):
        best.setdefault(remedy.measures[0].kind, remedy)
    return list(best.values())
