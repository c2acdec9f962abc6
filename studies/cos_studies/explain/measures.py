"""What a planner could build or change, as edits to the case."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil, floor, inf, log10
from typing import Any

from cos_etl.case.case import Case
from cos_solver.fingerprint import fingerprint
from cos_solver.fleet import Fleet
from cos_solver.prices import TYPICAL_PER_MWH
from cos_solver.system import System
from cos_studies.explain.costs import BATTERY_H, HEAT_STORE_H, Cost
from cos_studies.explain.facts import Facts

Edit = dict[str, Any]
Lifted = Mapping[tuple[str, str], float]  # what each lever recovers, by its kind and place

# By kind: the kinds of place at which it can help.
_PLACES = {
    "battery": ("zone", "bus"),
    "tie": ("tie", "market"),
    "tie_band": ("band",),
    "branch": ("branch",),
    "electric_boiler": ("city",),
    "heat_store": ("chp",),
    "lower_minimum": ("fleet",),
    "flexible_load": ("zone", "bus"),
    "eased_limit": ("limit",),
}
_PLACES_PER_KIND = 3
# By kind: that of the lever which lifts the constraint that it eases.
_LEVERS = {"tie": "tie", "tie_band": "tie", "branch": "branch", "eased_limit": "limit"}
_PHRASES = {
    "battery": f"{{size}} of {BATTERY_H}-hour batteries at {{place}}",
    "tie": "{size} more on the tie {place}",
    "tie_band": "{size} more freedom from the schedule of {place}",
    "branch": "{size} more on the branch {place}",
    "electric_boiler": "{size} of electric boilers in {place}",
    "heat_store": f"{{size}} of {HEAT_STORE_H}-hour heat storage in {{place}}",
    "lower_minimum": "{size} less minimum output in {place}",
    "flexible_load": "{size} of flexible load at {place}",
    "eased_limit": "The limit “{place}” eased by about {size}",
}
_BATTERY_EFFICIENCY = 0.93  # each way
_MOST_RETROFIT_SHARE = 0.5
_PERIOD_H = {"hour": 1, "month": 730, "year": 8760}


@dataclass(frozen=True)
class Measure:
    kind: str
    place: str
    place_kind: str
    size_mw: float
    most_mw: float = inf

    def sized(self, size_mw: float) -> "Measure":
        return replace(self, size_mw=_round_number(min(size_mw, self.most_mw)))

    @property
    def name(self) -> str:
        """It can name a scenario."""
        place = re.sub(r"[\W_]+", "-", self.place).strip("-")[:32]
        # Places that differ only in signs, or beyond that length, must still differ.
        place += "" if place == self.place.replace(" ", "-") else f"-{fingerprint(self.place)[:4]}"
        return f"{self.kind.replace('_', '-')}-{place}-{self.size_mw:.12g}"

    @property
    def description(self) -> str:
        return _PHRASES[self.kind].format(size=f"{self.size_mw:,.12g} MW", place=self.place)


def _round_number(size_mw: float) -> float:
    """Two digits."""
    return round(size_mw, 1 - floor(log10(size_mw))) + 0.0


def measures(case: Case, system: System, facts: Facts, lifted_mwh: Lifted) -> dict[str, list[Measure]]:
    """By kind, at the places where it has most to recover, each in a middling size."""
    found: dict[str, list[Measure]] = {}
    follows_series = set(case.tables["branches"].drop_nulls("rating_series")["branch"])
    for kind, place_kinds in _PLACES.items():
        openings = [(opening, place_kind) for place_kind in place_kinds for opening in facts.openings[place_kind]]
        by_lever = {place: mwh for (lever, place), mwh in lifted_mwh.items() if lever == _LEVERS.get(kind)}
        openings.sort(key=lambda pair: (-by_lever.get(pair[0].place, 0), -pair[0].energy_mwh))
        for opening, place_kind in openings:
            most_mw = _most_mw(case, kind, opening.place)
            if most_mw > 0 and not (kind == "branch" and opening.place in follows_series):
                measure = Measure(kind, opening.place, place_kind, 0, most_mw)
                found.setdefault(kind, []).append(measure.sized(min(opening.usual_mw, most_mw) / 2))
    return {kind: own[:_PLACES_PER_KIND] for kind, own in found.items()}


def is_blocked(measure: Measure, lifted_mwh: Lifted, least_mwh: float) -> bool:
    """Whether even lifting the constraint that it eases recovers little. It may still help after other measures."""
    return lifted_mwh.get((_LEVERS.get(measure.kind, ""), measure.place), inf) <= least_mwh


def _most_mw(case: Case, kind: str, place: str) -> float:
    if kind == "tie_band":
        tie = case.tables["ties"].filter(tie=place).row(0, named=True)
        return max(tie["forward_mw"], tie["backward_mw"] or 0) - tie["band_mw"]
    return _MOST_RETROFIT_SHARE * _minimum_mw(case, place) if kind == "lower_minimum" else inf


def edits_for(measure: Measure, case: Case, system: System, cost: Cost) -> list[Edit]:
    """With its row of `investments`."""
    outlay = {
        "item": measure.description,
        "capital_cost": cost.capital_cost_per_mw * measure.size_mw,
        "lifetime_years": cost.lifetime_years,
        "fixed_cost_per_year": cost.fixed_cost_per_mw_year * measure.size_mw,
    }
    return [*_changes(measure, case, system), _added("investments", **outlay)]


def _changes(measure: Measure, case: Case, system: System) -> Iterator[Edit]:
    place, size_mw, name = measure.place, measure.size_mw, f"New {measure.kind.replace('_', ' ')} {measure.place}"

    def row(table: str, key: str) -> dict[str, Any]:
        return case.tables[table].filter(**{key: place}).row(0, named=True)

    site = {"zone": row("buses", "bus")["zone"], "bus": place} if measure.place_kind == "bus" else {"zone": place}
    match measure.kind, measure.place_kind:
        case "battery", _:
            losses = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), _BATTERY_EFFICIENCY)
            sizes = {"power_mw": size_mw, "energy_mwh": BATTERY_H * size_mw}
            yield _added("storage", storage=name, kind="battery", **site, **sizes, **losses)
        case "heat_store", _:
            sizes = {"power_mw": size_mw, "energy_mwh": HEAT_STORE_H * size_mw}
            yield _added("storage", storage=name, kind="heat", city=place, **sizes, loss_share_per_h=0.0005)
        case "electric_boiler", _:
            yield _added("heaters", heater=name, kind="electric_boiler", city=place, power_mw=size_mw)
        case "flexible_load", _:
            # Just above nothing, so that it takes only what would be wasted.
            value = _round_number(Fleet(system, case.settings.solve).steering.worth * TYPICAL_PER_MWH / 1000)
            yield _added("flexible_loads", load=name, **site, max_mw=size_mw, value_per_mwh=value, holds_reserve=True)
        case "tie", "market":
            kept = {key: row("markets", "market")[key] for key in ("zone", "bus", "price_per_mwh", "price_series")}
            yield _added("markets", market=name, **kept, export_mw=size_mw)
        case "tie", _:
            ends = {key: row("ties", "tie")[key] for key in ("from_zone", "to_zone", "from_bus", "to_bus")}
            yield _added("ties", tie=name, **ends, forward_mw=size_mw)
        case "tie_band", _:
            yield {
                "table": "ties",
                "where": {"tie": place},
                "set": {"band_mw": row("ties", "tie")["band_mw"] + size_mw},
            }
        case "branch", _:
            ratings = {
                key: mw + size_mw
                for key, mw in row("branches", "branch").items()
                if key.endswith("_mw") and mw is not None
            }
            yield {"table": "branches", "where": {"branch": place}, "set": ratings}
        case "lower_minimum", _:
            factor = round(1 - size_mw / _minimum_mw(case, place), 6)
            yield {"table": "units", "where": {"zone": place}, "multiply": {"min_mw": factor}}
        case _:
            yield from _eased(measure, case, system)


def _eased(measure: Measure, case: Case, system: System) -> Iterator[Edit]:
    at = system.limits.names.index(measure.place)
    limit, amount = system.limits.items[at], measure.size_mw * system.limits.items[at].per_mw
    counted = [
        abs(term.factor) for unit in system.units for term in unit.terms if (term.limit, term.quantity) == (at, "on")
    ]
    if counted:  # Less than a whole unit would change nothing.
        amount = ceil(amount / max(counted)) * max(counted)
    step = amount * _PERIOD_H[limit.period] * (1 if limit.sense == "at_most" else -1)
    # In an order that lets no edit match a row that an earlier one has changed.
    for bound in sorted(set(case.tables["operating_limits"].filter(name=limit.name)["bound"]), reverse=step > 0):
        yield {
            "table": "operating_limits",
            "where": {"name": limit.name, "bound": bound},
            "set": {"bound": bound + step},
        }


def _minimum_mw(case: Case, zone: str) -> float:
    units = case.tables["units"].filter(zone=zone)
    return float(units.filter(units["fixed_output_mw"].is_null() & units["output_series"].is_null())["min_mw"].sum())


def _added(table: str, **row: object) -> Edit:
    return {"table": table, "add": [{name: value for name, value in row.items() if value is not None}]}
