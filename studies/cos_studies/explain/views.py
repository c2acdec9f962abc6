"""What `cosf explain` found, as views."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from cos_studies.explain.costs import Cost
from cos_studies.explain.facts import Facts
from cos_studies.explain.levers import Lever
from cos_studies.explain.measures import Measure
from cos_studies.explain.package import Step
from cos_studies.explain.remedies import Remedy
from cos_studies.explain.room import Room
from cos_studies.explain.trials import Effect
from cos_studies.pipeline.views import Columns, View, view_of

_METHOD: Columns = {
    "method": (pl.String, "full; or an estimate, from a sample of days, or relaxed with no commitment, or both."),
}
_EFFECT: Columns = {
    "recovered_mwh": (pl.Float64, "The rise in the wind and solar energy used, MWh."),
    "recovered_share": (pl.Float64, "That, as a share of the scenario's curtailment."),
    "cost_change": (pl.Float64, "The change in total_cost."),
    "co2_change_t": (pl.Float64, "The change in CO2, tonnes."),
    **_METHOD,
    "shortfall_change_mwh": (pl.Float64, "The change in all shortfalls together, which total_cost leaves out."),
}
_MEASURE: Columns = {
    "name": (pl.String, "Its name, and that of its scenario under --write."),
    "kind": (pl.String, "One of the kinds in the table remedy_costs."),
    "place": (pl.String, "The zone, bus, city, tie, market, branch or limit."),
    "size_mw": (pl.Float64, "Its size, MW."),
    "description": (pl.String, "All that in words."),
}
_COSTS: Columns = {
    "investment_cost": (pl.Float64, "Annuity and upkeep over the simulated hours."),
    "net_cost": (pl.Float64, "That plus cost_change. Below zero, it saves money."),
    "net_cost_per_mwh": (pl.Float64, "That, for each MWh recovered. NULL if next to none is."),
    "cost_is_default": (pl.Boolean, "Whether its capital cost is a default, and not the case's own."),
    "cost_source": (pl.String, "Where that cost is from."),
    "capital_cost": (pl.Float64, "What it costs to build."),
}
_REMEDY: Columns = {"rank": (pl.Int64, "1 for the lowest net_cost_per_mwh."), **_MEASURE, **_EFFECT, **_COSTS}
VIEWS: dict[str, tuple[str, Columns]] = {
    "curtailment_levers": (
        "What lifting each constraint alone recovers. The shares overlap, so they do not add up.",
        {
            "lever": (pl.String, "The name of its cause or limit; two of those joined by ` + `; or all."),
            **_EFFECT,
            "kind": (pl.String, "family, limit, tie, branch, pair or all."),
            "meaning": (pl.String, "What was lifted, in words."),
        },
    ),
    "remedies": ("What could be built or changed, each simulated alone and in full.", _REMEDY),
    "remedy_screen": ("All that was tried in choosing the remedies, with what did not help.", _REMEDY),
    "remedy_package": (
        "Measures added, the cheapest per MWh first, towards explain.target_share. Figures are of all steps so far.",
        {
            "step": (pl.Int64, "From 1. A later step may enlarge an earlier one's measure."),
            **_MEASURE,
            **_EFFECT,
            **_COSTS,
            "curtailed_share": (pl.Float64, "The share of the wind and solar energy on offer that is still curtailed."),
            "meets_target": (pl.Boolean, "Whether that is within explain.target_share."),
        },
    ),
    "room": (
        "How much more wind or solar each zone can take, one at a time, with the profile that it has.",
        {
            "zone": (pl.String, "The zone."),
            "technology": (pl.String, "wind or solar."),
            "capacity_mw": (pl.Float64, "What it has, MW."),
            "next_mw_loss_share": (pl.Float64, "The share of its energy that the next MW would lose today."),
            "loss_share": (pl.Float64, "explain.room_loss_share."),
            "room_mw": (pl.Float64, "What it can add before the next MW loses that share, MW."),
            "is_lower_bound": (pl.Boolean, "Whether even the most that was tried lost less."),
            **_METHOD,
        },
    ),
}


@dataclass(frozen=True)
class Findings:
    facts: Facts
    costs: dict[str, Cost]
    target_share: float
    levers: Sequence[tuple[Lever, Effect]]
    screened: Sequence[Remedy]
    remedies: Sequence[Remedy]
    package: Sequence[Step]
    room: Sequence[Room]

    def views(self) -> dict[str, View]:
        rows = {
            "curtailment_levers": [lever._asdict() | self._effect(effect) for lever, effect in self.levers],
            "remedies": self._ranked(self.remedies),
            "remedy_screen": self._ranked(self.screened),
            "remedy_package": [self._step(number, step) for number, step in enumerate(self.package, 1)],
            "room": [room._asdict() for room in self.room],
        }
        return {name: view_of(*VIEWS[name], rows[name]) for name in VIEWS}

    def _effect(self, effect: Effect) -> dict[str, Any]:
        return vars(effect) | {"recovered_share": effect.recovered_mwh / self.facts.curtailed_mwh}

    def _remedy(self, measure: Measure, remedy: Remedy) -> dict[str, Any]:
        return {
            **{name: getattr(measure, name) for name in _MEASURE},
            **self._effect(remedy.effect),
            "investment_cost": remedy.investment_cost,
            "net_cost": remedy.net_cost,
            "net_cost_per_mwh": remedy.net_cost_per_mwh if remedy.helps else None,
            "cost_is_default": any(self.costs[each.kind].is_default for each in remedy.measures),
            "capital_cost": sum(each.size_mw * self.costs[each.kind].capital_cost_per_mw for each in remedy.measures),
            "cost_source": self.costs[measure.kind].source,
        }

    def _ranked(self, remedies: Sequence[Remedy]) -> list[dict[str, Any]]:
        return [{"rank": rank} | self._remedy(each.measures[0], each) for rank, each in enumerate(remedies, 1)]

    def _step(self, number: int, step: Step) -> dict[str, Any]:
        share = max(self.facts.curtailed_mwh - step.so_far.effect.recovered_mwh, 0) / self.facts.available_mwh
        outcome = {"step": number, "curtailed_share": share, "meets_target": share <= self.target_share + 1e-9}
        return self._remedy(*step) | outcome
