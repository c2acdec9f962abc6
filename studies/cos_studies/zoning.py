"""Suggests the lines at which to cut a grid into zones, from the congestion and prices of a nodal run.

Every bus begins as a zone. Neighbouring zones are then joined, always those whose joining hides least: the share of
the variance of prices between buses that it averages away (Ward's rule), plus the share of the value of congestion
that lies on the branches between them. Zones are therefore connected, and each cut line lies between two of them.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.errors import InputError
from cos_studies.published.queries import view_names

MOST_ZONES = 12
ENOUGH_SHARE = 0.8
_SAMPLED_HOURS = 500
_SPIKE_QUANTILE = 0.95
_PRICES = f"""
    WITH congested AS (SELECT DISTINCT time FROM branch_hourly WHERE scenario = $scenario AND price > 0),
    sampled AS (
        SELECT time FROM congested
        QUALIFY (row_number() OVER (ORDER BY time) - 1) * {_SAMPLED_HOURS} % count(*) OVER () < {_SAMPLED_HOURS}
    )
    SELECT coalesce(price, 0) FROM bus_hourly SEMI JOIN sampled USING (time)
    WHERE scenario = $scenario ORDER BY bus, time
"""


@dataclass(frozen=True)
class Cut:
    zones: int
    lines: list[str]  # the most valuable first
    # What the zones keep of the variance of prices between buses, and of the value of congestion.
    price_share: float
    congestion_share: float


def suggest_cuts(database: DuckDBPyConnection, scenario: str, zones: int | None = None) -> list[Cut]:
    """A cut for each number of zones up to `zones`, the fewest first. None if no branch is ever congested."""

    def frame(query: str) -> pl.DataFrame:
        return database.sql(query, params={"scenario": scenario}).pl()

    query = "FROM branches WHERE scenario = $scenario ORDER BY marginal_value DESC, branch"
    if "branches" not in view_names(database) or (branches := frame(query)).is_empty():
        raise InputError(f"The scenario {scenario!r} has no branches. Run a case that was imported with --nodal.")
    buses = frame("SELECT bus FROM buses WHERE scenario = $scenario ORDER BY bus")["bus"].to_list()
    if zones and zones > len(buses):
        raise InputError(f"--zones {zones} is more than the grid's {len(buses):,} buses.")
    if not branches["congested_h"].sum():
        return []
    cuts = cuts_of(buses, branches, frame(_PRICES).to_numpy().reshape(len(buses), -1), zones)
    if zones and not cuts:
        raise InputError(f"The grid has {zones} separate parts or more before any line is cut. Ask for more zones.")
    return cuts


def recommended(cuts: list[Cut]) -> Cut:
    """The fewest zones that keep enough of both, or else the most."""
    return next((cut for cut in cuts if min(cut.price_share, cut.congestion_share) >= ENOUGH_SHARE), cuts[-1])


def cuts_of(buses: list[str], branches: pl.DataFrame, prices: np.ndarray, zones: int | None = None) -> list[Cut]:
    """`prices` is by bus and hour. `branches` has the columns of the view."""
    position = {bus: at for at, bus in enumerate(buses)}
    ends = np.array([[position[bus] for bus in pair] for pair in branches.select("from_bus", "to_bus").rows()])
    value = branches["marginal_value"].to_numpy().clip(0)
    value_share = value / (value.sum() or 1)
    joins = list(_joins(_standardised(prices), ends, value_share))
    islands = len(buses) - len(joins)
    zone_of, price_share, cuts = np.arange(len(buses)), 1.0, []
    for done, (first, second, lost_share) in enumerate(joins):
        if len(buses) - done <= (zones or islands + MOST_ZONES - 1):
            is_cut = zone_of[ends[:, 0]] != zone_of[ends[:, 1]]
            lines = branches["branch"].filter(is_cut).to_list()
            cuts.append(Cut(len(buses) - done, lines, max(price_share, 0), float(value_share[is_cut].sum())))
        zone_of[(zone_of == first) | (zone_of == second)] = len(buses) + done
        price_share -= lost_share
    return cuts[::-1]


def _standardised(prices: np.ndarray) -> np.ndarray:
    """Differences from each hour's mean, whose squares add up to 1. A few hours of penalties must not decide all."""
    differences = prices - prices.mean(axis=0)
    spread = np.linalg.norm(differences, axis=0)
    if not spread.any():
        return differences
    usual = np.quantile(spread[spread > 0], _SPIKE_QUANTILE, method="lower")
    differences *= usual / np.maximum(spread, usual)
    return differences / np.linalg.norm(differences)


def _joins(prices: np.ndarray, ends: np.ndarray, value_share: np.ndarray) -> Iterator[tuple[int, int, float]]:
    """The two zones of each join, and the variance that it loses. A joined zone takes the next free number."""
    mean, size = dict(enumerate(prices)), dict.fromkeys(range(len(prices)), 1)
    between: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (first, second), share in zip(ends.tolist(), value_share.tolist(), strict=True):
        between[first][second] += share
        between[second][first] += share

    def candidate(first: int, second: int) -> tuple[float, int, int, float]:
        gap = mean[first] - mean[second]
        lost = float(gap @ gap) * size[first] * size[second] / (size[first] + size[second])
        return lost + between[first][second], first, second, lost

    waiting = sorted(candidate(first, second) for first, own in between.items() for second in own if first < second)
    while waiting:
        _, first, second, lost = heapq.heappop(waiting)
        if first not in mean or second not in mean:
            continue
        yield first, second, lost
        joined = len(size)
        size[joined] = size[first] + size[second]
        mean[joined] = (size[first] * mean.pop(first) + size[second] * mean.pop(second)) / size[joined]
        for other, share in (*between.pop(first).items(), *between.pop(second).items()):
            if other in mean:
                between[joined][other] += share
                between[other][joined] += share
        for other in between[joined]:
            heapq.heappush(waiting, candidate(other, joined))
