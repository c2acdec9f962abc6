"""What the searches found, as the `plan_*` views."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import polars as pl

from cos_solver.planning.maintenance import Outage
from cos_solver.planning.problem import Evaluation, Level
from cos_studies.pipeline.views import Columns, View, view_of
from cos_studies.planning.posing import Posed

_SEARCH: Columns = {
    "search": (pl.String, "default, pattern, pso, exhaustive or typical-day."),
    "evaluation": (pl.Int64, "Its place in the order in which the search asked, from 1."),
    "is_on_path": (pl.Boolean, "Whether it was the search's best so far at its level."),
}
_MIX: Columns = {
    "wind_mw": (pl.Float64, "All of the case's wind capacity, MW."),
    "solar_mw": (pl.Float64, "All of the case's solar capacity, MW."),
    "co2_t": (pl.Float64, "CO2 of units and boilers, tonnes."),
    "total_cost": (pl.Float64, "As in summary."),
    "investment_cost": (pl.Float64, "Annuities and upkeep of the MW above each minimum, over the simulated hours."),
    "objective": (
        pl.Float64,
        "co2_t with that of imports, or total, CO2 and investment cost less flexible loads' value.",
    ),
    "tolerance": (pl.Float64, "The solver's mean gap over the hours, times the objective less any investment_cost."),
    "curtailed_mwh": (pl.Float64, "Wind and solar energy not used, MWh."),
    "curtailed_share": (pl.Float64, "That, as a share of the energy on offer."),
    "shortfall_mwh": (pl.Float64, "Unserved or surplus power and heat, and missing reserve, MWh."),
    "is_feasible": (pl.Boolean, "Whether it has no shortfall and keeps plan.max_curtailed_share."),
    "capacities": (
        pl.List(pl.Struct({"name": pl.String, "capacity_mw": pl.Float64})),
        "Each capacity that the plan varies, by its name in the case.",
    ),
}
_VERDICT: Columns = {
    "is_best": (pl.Boolean, "Whether it is its search's answer: least shortfall, excess curtailment, then objective."),
    "is_equally_good": (pl.Boolean, "Whether the best of all the searches beats it by no more than its tolerance."),
    "published_as": (pl.String, "For the best of all the searches, the scenario with its full results. Else NULL."),
}
_LEVEL: Columns = {"level": (pl.String, "relaxed, or typical-day with its figures scaled to all the hours.")}
_NAME: Columns = {"mix": (pl.String, "existing, or a name under plan.compare.")}
_OUTAGE: Columns = {
    "unit": (pl.String, "The unit."),
    "start": (pl.Datetime("us"), "The first hour out."),
    "end": (pl.Datetime("us"), "The first hour back."),
}
VIEWS = {
    "plan_evaluations": ("Each mix that a search simulated in full.", _SEARCH | _MIX | _VERDICT),
    "plan_estimates": ("The cheaper simulations that guided a search.", _SEARCH | _LEVEL | _MIX),
    "plan_comparisons": ("Stated mixes, simulated in full.", _NAME | _MIX),
    "plan_maintenance": ("Suggested maintenance under the best mix, as rows of outages.", _OUTAGE),
}


@dataclass(frozen=True)
class Findings:
    posed: Posed
    searches: dict[str, dict[Level, list[Evaluation]]]
    comparisons: dict[str, Evaluation]
    best_scenario: str

    @cached_property
    def answers(self) -> dict[str, Evaluation]:
        return {name: min(levels["full"], key=lambda each: each.rank) for name, levels in self.searches.items()}

    @cached_property
    def best(self) -> Evaluation:
        return min(self.answers.values(), key=lambda each: each.rank)

    @property
    def equally_good(self) -> list[Evaluation]:
        mixes = {each.mix: each for levels in self.searches.values() for each in levels["full"]}
        return [each for each in mixes.values() if not self.best.beats(each)]


def plan_views(findings: Findings, outages: Sequence[Outage]) -> dict[str, View]:
    full: list[dict[str, Any]] = []
    estimates: list[dict[str, Any]] = []
    best = findings.best
    for name, levels in findings.searches.items():
        for level, evaluations in levels.items():
            leading = accumulate((each.rank for each in evaluations), min)
            for number, (each, leader) in enumerate(zip(evaluations, leading, strict=True), 1):
                row = {"search": name, "evaluation": number, "is_on_path": each.rank == leader, "level": level}
                row |= _mix_row(findings.posed, each) | {
                    "is_best": each is findings.answers[name],
                    "is_equally_good": not best.beats(each),
                    "published_as": findings.best_scenario if each.mix == best.mix else None,
                }
                (full if level == "full" else estimates).append(row)
    compared = [_mix_row(findings.posed, each) | {"mix": name} for name, each in findings.comparisons.items()]
    rows = {
        "plan_evaluations": full,
        "plan_estimates": estimates,
        "plan_comparisons": compared,
        "plan_maintenance": list(map(asdict, outages)),
    }
    return {view: view_of(*VIEWS[view], rows[view]) for view in VIEWS}


def _mix_row(posed: Posed, evaluation: Evaluation) -> dict[str, Any]:
    sizes = zip(posed.problem.capacities, evaluation.mix, strict=True)
    return {
        **vars(evaluation),
        **vars(evaluation.figures),
        "wind_mw": posed.total_mw(evaluation.mix, "wind"),
        "solar_mw": posed.total_mw(evaluation.mix, "solar"),
        "curtailed_share": evaluation.figures.curtailed_share,
        "is_feasible": evaluation.is_feasible,
        "capacities": [{"name": capacity.name, "capacity_mw": size_mw} for capacity, size_mw in sizes],
    }
