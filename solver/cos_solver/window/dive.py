"""Rounding an LP's commitment, a few clusters at a time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.fleet import numbered
from cos_solver.window.highs import Point, Simplex
from cos_solver.window.linear import Reduced

# So close to whole that rounding a count of the largest units moves less power than the audit can see.
WHOLE = 1e-8
# Fractions that are rounded up without waiting for their turn: in a cluster that is being rounded, and in any.
HIGH, NEARLY_WHOLE = 0.4, 0.6
# Clusters of one group are rounded in the same step if their fractions are further apart than this.
APART_H = 2
# A unit too many costs little and adds to curtailment. One too few can cost much, and the more so the fewer are on.
ROUND_UP_FROM, SOONER_FOR_FIRST_UNIT = 0.5, 0.2
# A step that raises the objective by more than this share is tried the other way too.
DEAR_STEP = 0.0002
# Where dear steps are the rule, a search near the dive does better than second thoughts on each.
SECOND_THOUGHTS = 12
# A step that raises it by more than this always gets them, and is worth starting again for.
REGRETTED_STEP = 0.02
RESTARTS = 2


@dataclass(frozen=True)
class Counts:
    """The whole-number variables, by cluster."""

    columns: Ints  # by period too; -1 where a count is already fixed
    group: Ints  # clusters of different groups hardly affect each other
    block_mwh: Floats  # the least energy that one decision commits
    reach_h: Ints  # how far a decision binds other hours

    def within(self, part: Reduced) -> "Counts":
        """In a further reduction of their program, without the clusters that it fixes."""
        columns = np.where(self.columns >= 0, part.positions(self.columns), -1)
        stays = (columns >= 0).any(axis=1)
        return Counts(columns[stays], self.group[stays], self.block_mwh[stays], self.reach_h[stays])

    def at(self, point: Point) -> Floats:
        """By cluster and period; 0 where a count is already fixed."""
        return np.where(self.columns >= 0, point.values[self.columns], 0)


def fractions(counts: Floats) -> Floats:
    """The part above the whole number below, or 0 where a count is whole."""
    return np.where(np.abs(counts - np.round(counts)) < WHOLE, 0, counts - np.floor(counts))


def highest_within(values: NDArray, reach: int) -> NDArray:
    """For each period, the highest of the values no more than `reach` periods away."""
    if values.size and reach >= values.shape[-1]:
        return values.max(axis=-1, keepdims=True).repeat(values.shape[-1], axis=-1)
    highest = values.copy()
    while reach > 0 and values.size:
        step = (reach + 1) // 2
        earlier = highest.copy()
        highest[..., step:] = np.maximum(highest[..., step:], earlier[..., :-step])
        highest[..., :-step] = np.maximum(highest[..., :-step], earlier[..., step:])
        reach -= step
    return highest


@dataclass(frozen=True)
class _Move:
    columns: Ints
    values: Floats
    up: Bools
    # Numbers the columns that stand or fall together, the lumpiest first: those of one cluster that have one value.
    piece: Ints

    def turned(self, piece: int) -> "_Move":
        return replace(self, up=self.up ^ (self.piece == piece))

    def only(self, stays: Bools) -> "_Move":
        return _Move(self.columns[stays], self.values[stays], self.up[stays], self.piece[stays])

    @property
    def rounded(self) -> Floats:
        return np.where(self.up, np.ceil(self.values), np.floor(self.values))


class _Trial(NamedTuple):
    move: _Move
    result: Point | None
    rise: float
    # By column: its part in the rise, or in the proof that there is no result. Only for a dear move.
    blame: Floats


def dive(simplex: Simplex, relaxed: Point, counts: Counts, up_from: float = ROUND_UP_FROM) -> Point | None:
    """Round the lumpiest clusters first, so that nimbler ones can fill in. None at a dead end, which proves nothing.

    A step that costs very much was forced by the steps before it, so the dive starts again with its opposite.
    """
    best: Point | None = None
    first_moves: list[_Move] = []
    for _ in range(1 + RESTARTS):
        attempt = _Dive(simplex, relaxed, counts, up_from)
        found = attempt.run(first_moves)
        if found and (best is None or found.objective < best.objective):
            best = found
        if attempt.regret is None:
            break
        first_moves.append(attempt.regret)
    return best


class _Dive:
    def __init__(self, simplex: Simplex, relaxed: Point, counts: Counts, up_from: float) -> None:
        self.simplex, self.point, self.counts, self.up_from = simplex, relaxed, counts, up_from
        self.lower, self.upper = simplex.lp.lower.copy(), simplex.lp.upper.copy()
        self.regret: _Move | None = None
        self.second_thoughts = 0
        self._restore(counts.columns[counts.columns >= 0])

    def run(self, first_moves: list[_Move]) -> Point | None:
        for move in first_moves:
            if not self._make(self._tried(move)):
                return None
        worst_rise = REGRETTED_STEP
        while parts := _next_to_round(fractions(self.counts.at(self.point)), self.counts):
            trial = self._reconsidered(*self._made_feasible(self._nearest(parts)))
            if trial.rise > worst_rise:
                piece = trial.move.piece[trial.blame.argmax()]
                self.regret, worst_rise = trial.move.turned(piece).only(trial.move.piece == piece), trial.rise
            if not self._make(trial):
                return None
        return self.point

    def _nearest(self, parts: list[Ints]) -> _Move:
        columns = np.concatenate(parts)
        values = self.point.values[columns]
        part = np.arange(len(parts)).repeat([len(each) for each in parts])
        piece = numbered(zip(part.tolist(), values.round(6).tolist(), strict=True))
        return _Move(
            columns, values, fractions(values) >= self.up_from - SOONER_FOR_FIRST_UNIT / np.ceil(values), piece
        )

    def _made_feasible(self, move: _Move) -> tuple[_Trial, set[int]]:
        """Of pieces that clash, all but the first wait for a later step. One that fails alone is turned, and named."""
        turned: set[int] = set()
        while (trial := self._tried(move)).result is None:
            is_blamed = trial.blame >= trial.blame.max() * 1e-6
            first, *others = np.unique(move.piece[is_blamed]).tolist()
            if others:
                move = move.only(~np.isin(move.piece, others))
            elif first not in turned:
                move = move.turned(first)
                turned.add(first)
            elif len(move.columns) > 1:
                move = move.turned(first).only(np.arange(len(move.columns)) == is_blamed.argmax())
                turned.clear()
            else:
                break
        return trial, turned

    def _reconsidered(self, trial: _Trial, forced: set[int]) -> _Trial:
        """With each dear piece tried the other way, the dearest first."""
        seen = list(forced)
        while trial.result is not None:
            dear = DEAR_STEP if self.second_thoughts < SECOND_THOUGHTS else REGRETTED_STEP
            blame = np.bincount(trial.move.piece, trial.blame * ~np.isin(trial.move.piece, seen))
            if min(trial.rise, blame.max()) <= dear:
                break
            self.second_thoughts += 1
            seen.append(int(blame.argmax()))
            trial = min(trial, self._tried(trial.move.turned(seen[-1])), key=lambda each: each.rise)
        return trial

    def _bounds(self, move: _Move) -> tuple[Floats, Floats]:
        lower, upper = self.lower[move.columns], self.upper[move.columns]
        return (
            np.where(move.up, np.maximum(lower, move.rounded), lower),
            np.where(move.up, upper, np.minimum(upper, move.rounded)),
        )

    def _tried(self, move: _Move) -> _Trial:
        lower, upper = self._bounds(move)
        if np.any(lower > upper):
            return _Trial(move, None, np.inf, (lower > upper).astype(float))
        self.simplex.bound(move.columns, lower, upper)
        result, lp = self.simplex.solve(), self.simplex.lp
        rise, blame = lp.rise(result.objective, self.point.objective) if result else np.inf, np.zeros(len(lower))
        if rise > DEAR_STEP:
            blame = (self.simplex.bound_duals(move.columns) * (move.rounded - move.values)).clip(0)
        self._restore(move.columns)
        return _Trial(move, result, rise, blame / lp.size_of(self.point.objective))

    def _make(self, trial: _Trial) -> bool:
        if trial.result is None:
            return False
        self.lower[trial.move.columns], self.upper[trial.move.columns] = self._bounds(trial.move)
        self._restore(trial.move.columns)
        self.point = replace(trial.result, values=trial.result.values.clip(self.lower, self.upper))
        return True

    def _restore(self, columns: Ints) -> None:
        self.simplex.bound(columns, self.lower[columns], self.upper[columns])


def _next_to_round(fraction: Floats, counts: Counts) -> list[Ints]:
    """For the lumpiest cluster of each group and time, the columns whose fraction is high, or the highest within reach.

    Then those of other clusters that are nearly whole.
    """
    highest = fraction.max(axis=1, initial=0)
    order = np.argsort(-highest * (counts.block_mwh + 1), kind="stable")[: np.count_nonzero(highest)]
    taken: dict[int, Bools] = defaultdict(lambda: np.zeros(fraction.shape[1], dtype=bool))
    lumpiest, others = [], []
    for cluster, group in zip(order.tolist(), counts.group[order].tolist(), strict=True):
        own = fraction[cluster]
        if not (taken[group] & (own > 0)).any():
            least = np.minimum(highest_within(own, 2 * counts.reach_h[cluster]) - WHOLE, HIGH)
            lumpiest.append(counts.columns[cluster, (own > 0) & (own >= least)])
        elif highest[cluster] >= NEARLY_WHOLE:
            others.append(counts.columns[cluster, own >= NEARLY_WHOLE])
        taken[group] |= highest_within(own > 0, APART_H)
    return lumpiest + others
