"""How much more wind or solar a zone can take before the next MW loses a given share of its energy."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cos_etl.case.case import Case
from cos_solver.components.farms import TECHNOLOGIES
from cos_solver.system import System
from cos_studies.explain.facts import Facts
from cos_studies.explain.trials import FULL, Figures, Trials

# Where trials are cheap, and where they are not.
_MOST_TRIALS = (8, 3)
_CLOSE_ENOUGH = 0.03


class Room(NamedTuple):
    zone: str
    technology: str
    capacity_mw: float
    next_mw_loss_share: float
    loss_share: float
    room_mw: float
    is_lower_bound: bool
    method: str


def find_room(trials: Trials, case: Case, facts: Facts) -> list[Room]:
    return [room for room in trials.each(partial(_room, trials, case, facts), facts.capacity_mw) if room]


def _room(trials: Trials, case: Case, facts: Facts, place: tuple[str, str]) -> Room | None:
    """Doubles the addition until the loss is passed, and then closes in on it."""
    (zone, technology), system, limit = place, trials.system, case.settings.explain.room_loss_share
    at, capacity_mw = (TECHNOLOGIES.index(technology), system.zones.names.index(zone)), facts.capacity_mw[place]
    reserve_share = case.tables["zones"].filter(zone=zone)[f"reserve_{technology}_share"].item()

    def loss(figures: Figures) -> float:
        return np.array(figures.lost_mwh)[at] / max(np.array(figures.offered_mwh)[at], 1e-9)

    def loss_at(more_mw: float) -> float:
        build = partial(_grown, system, technology, at[1], 1 + more_mw / capacity_mw, reserve_share)
        return loss(trials.figures(("room", *place, more_mw), build, trials.quick))

    if not np.array(trials.unchanged(FULL).offered_mwh)[at]:
        return None
    now = loss(trials.unchanged(FULL))
    low, high = (0.0, now), None
    more_mw = round(max(capacity_mw, 0.3 * system.zones.load_mw[at[1]].mean()), 1)
    for _ in range(_MOST_TRIALS[trials.quick != FULL] if now < limit else 0):
        found = more_mw, loss_at(more_mw)
        low, high = (found, high) if found[1] < limit else (low, found)
        if high and high[0] - low[0] <= _CLOSE_ENOUGH * high[0]:
            break
        more_mw = round(_between(low, high, limit, margin=0.3) if high else 2.5 * more_mw, 1)
    room_mw = _between(low, high, limit) if high else low[0]
    method = FULL.method if now >= limit else trials.quick.method
    return Room(zone, technology, capacity_mw, now, limit, round(room_mw, 1), now < limit and not high, method)


def _between(low: tuple[float, float], high: tuple[float, float], loss: float, margin: float = 0.0) -> float:
    share = np.clip((loss - low[1]) / (high[1] - low[1]), margin, 1 - margin)
    return float(low[0] + share * (high[0] - low[0]))


def _grown(system: System, technology: str, zone: int, factor: float, reserve_share: float) -> System:
    def grown(zones: Any) -> Any:
        more = np.where(np.arange(len(zones)) == zone, factor - 1, 0)[:, None]
        available, must_take = (f"{technology}_{name}_mw" for name in ("available", "must_take"))
        changes = {name: getattr(zones, name) * (1 + more) for name in (available, must_take)}
        return replace(
            zones, **changes, reserve_up_mw=zones.reserve_up_mw + reserve_share * more * getattr(zones, available)
        )

    forecast = system.forecast and replace(system.forecast, zones=grown(system.forecast.zones))
    return replace(system, zones=grown(system.zones), forecast=forecast)
