"""Finding whole counts for a window's clusters."""

from dataclasses import dataclass, replace

import numpy as np

from cos_solver.arrays import Bools, Floats
from cos_solver.options import SolveOptions
from cos_solver.prices import TYPICAL_PER_MWH
from cos_solver.window.core import basis_in, core, net_costs
from cos_solver.window.dive import WHOLE, Counts, dive, fractions, highest_within
from cos_solver.window.highs import Point, SearchResult, Simplex, branch_and_bound
from cos_solver.window.linear import Basis, LinearProgram, Reduced, reduce
from cos_solver.window.parts import relax_in_parts
from cos_solver.window.program import Program
from cos_solver.window.warm_start import WarmStart

# A larger LP is solved in parts. A step of a dive takes so long in it that a MILP over its fractions is quicker.
HUGE_COLUMNS = 80_000
# The first node of a larger MILP takes minutes, and seldom finds more than a search near the dive did.
LARGE_COLUMNS = 16_000
# With fewer columns, a MILP near the dive takes a fraction of a second, and the dive needs no core.
SMALL_COLUMNS = 3_750
# How far each search near the dive reaches.
NEIGHBOURHOODS_H = (2, 24)
TIGHT_GAP, WIDEST_GAP = 0.0001, 0.02
# The cores of a large LP that are dived in while the gap is wide: their `regret_h`, and what is rounded up.
CORES = ((0.04, 0.6), (0.15, 0.5))
# A gap that would pay for so many hours of a large unit is more likely the dive's fault than the bound's.
WASTED_H = 3


@dataclass(frozen=True)
class Effort:
    """`fast` dives again while the gap is above `gap`, and searches the whole MILP while it is above `widest_gap`."""

    gap: float
    # Above this a small program is searched near its dive.
    closer_gap: float
    # Above this a large one is.
    wider_gap: float
    widest_gap: float
    node_limit: int
    # `widest_gap` for a program of over `LARGE_COLUMNS`. Whoever sets a limit on nodes is willing to wait.
    large_gap: float

    @classmethod
    def of(cls, options: SolveOptions) -> "Effort":
        is_fast = options.method == "fast"
        node_limit = options.node_limit or (200 if is_fast else 100_000)
        if is_fast and options.gap is None:
            return cls(0.005, 0.002, 0.015, WIDEST_GAP, node_limit, WIDEST_GAP)
        gap = TIGHT_GAP if options.gap is None else options.gap
        return cls(gap, gap, gap, gap, node_limit, gap if options.node_limit else max(gap, WIDEST_GAP))


@dataclass(frozen=True)
class Commitment:
    counts: Floats | None  # by cluster and period
    objective: float
    bound: float  # infinite if there is proved to be no solution
    directions: Floats | None = None  # the stores', where the window asks for them
    warm_start: WarmStart | None = None  # for the next window


INFEASIBLE = Commitment(None, np.inf, np.inf)


def commit(program: Program, effort: Effort, dives: bool, warm_start: WarmStart | None = None) -> Commitment:
    if program.window.fleet.has_commitment:
        program = replace(program, lp=program.lp.with_slacks(program.columns("switch_off").ravel()))
    reduced = reduce(program.lp, 0)
    if reduced is None:
        return INFEASIBLE
    search = _Search(program, reduced, effort)
    if dives and (found := search.in_parts()):
        result = found
    elif dives or not len(search.integers):
        result = search.by_diving(reduced.narrowed(warm_start.basis_for(program) if warm_start else None))
    else:
        result = search.whole(None, effort.gap)
    if result.best is None:
        return Commitment(None, np.inf, result.bound)
    values = reduced.expand(result.best.values)
    counts = values[program.columns("is_on")]
    directions = None if program.window.directions is None else np.round(values[program.network.switches])
    is_whole = (np.arange(counts.shape[1]) < program.window.counted) | (fractions(counts) == 0)
    counts = np.where(is_whole, np.round(counts), counts) + 0.0
    warm_start = WarmStart.of(program, reduced.widened(search.basis)) if search.basis else None
    return Commitment(counts, result.best.objective, result.bound, directions, warm_start)


class _Search:
    def __init__(self, program: Program, reduced: Reduced, effort: Effort) -> None:
        self.program, self.reduced, self.effort = program, reduced, effort
        window, first = program.window, program.clusters.first
        fleet = window.fleet
        reach_h = np.maximum(fleet.min_up_h, fleet.min_down_h)[first].astype(np.int64)
        self.counts = Counts(
            columns=reduced.positions(program.columns("is_on")[:, : window.counted]),
            group=np.where(window.heats, -1 - fleet.city, fleet.zone)[first],
            block_mwh=fleet.min_mw[first] * reach_h,
            reach_h=reach_h,
        )
        switches = reduced.positions(program.network.switches).ravel()
        self.switches = switches[switches >= 0]
        self.integers = np.append(self.counts.columns[self.counts.columns >= 0], self.switches)
        self.is_small = len(reduced.lp.cost) < SMALL_COLUMNS
        self.basis: Basis | None = None  # the LP's, once it is solved

    def in_parts(self) -> SearchResult | None:
        """None unless the LP is huge, and this comes near its bound with no shortfall."""
        is_huge = len(self.reduced.lp.cost) > HUGE_COLUMNS and len(self.integers)
        found = relax_in_parts(self.program) if is_huge else None
        if not found or not found.best or found.best.values[self.program.kept_shortfalls].sum() > 1e-4:
            return None
        best = self.rounded(replace(found.best, values=found.best.values[self.reduced.has_column]))
        if not best or self.shortfall_mwh(best) > 1e-4:
            return None
        is_near = self.program.window.gap(best.objective, found.bound) <= self.effort.wider_gap
        return SearchResult(best, found.bound) if is_near else None

    def by_diving(self, start: Basis | None) -> SearchResult:
        simplex = Simplex(self.reduced.lp, start)
        relaxed = simplex.solve()
        if relaxed is None:
            return SearchResult(None, np.inf)
        self.basis = simplex.basis(relaxed)
        if not len(self.integers):
            return SearchResult(relaxed, relaxed.objective)
        effort, is_small = self.effort, self.is_small
        best = self.rounded(relaxed) if len(relaxed.values) > HUGE_COLUMNS else None
        if best is None and not is_small:
            best = self.dive_in_cores(relaxed, self.basis, net_costs(self.program, self.reduced, simplex))
        if best is None and (is_small or not self.program.window.target):
            best = dive(simplex, relaxed, self.counts)
        if best is not None and len(self.switches):  # The dive leaves the stores' directions open.
            best = self.nearby(relaxed, best, NEIGHBOURHOODS_H[0], is_feasible=False)
        gaps = (effort.closer_gap, 4 * effort.closer_gap) if is_small else (effort.wider_gap, 4 * effort.gap)
        for reach_h, gap in zip(NEIGHBOURHOODS_H, gaps, strict=True):
            if best is not None and self._gap(best, relaxed) > gap:
                best = self.nearby(relaxed, best, reach_h)
        if best is not None and self.shortfall_mwh(best) > self.shortfall_mwh(relaxed) + 1e-4:
            # A shortfall must be the system's, not the dive's.
            return self.whole(best, min(self.effort.gap, TIGHT_GAP), relaxed.objective)
        if best is None and self.program.window.target:
            return SearchResult(None, np.inf)  # a later aim is cheaper than a proof
        widest_gap = effort.large_gap if len(relaxed.values) > LARGE_COLUMNS else effort.widest_gap
        if best is None or self._gap(best, relaxed) > widest_gap:
            return self.whole(best, widest_gap, relaxed.objective)
        return SearchResult(best, relaxed.objective)

    def dive_in_cores(self, relaxed: Point, basis: Basis, net_cost: Floats) -> Point | None:
        """Each step of a dive takes time in proportion to the LP's size, however little it changes."""
        if not fractions(self.counts.at(relaxed)).any():
            return relaxed
        best: Point | None = None
        for regret_h, up_from in CORES:
            part = core(self.program, self.reduced, relaxed.values, net_cost, regret_h)
            if part is None:
                break
            simplex = Simplex(part.lp, basis_in(part, self.reduced.lp, basis, relaxed.values))
            start = simplex.solve()
            found = start and dive(simplex, start, self.counts.within(part), up_from)
            if found and (best is None or found.objective < best.objective):
                best = replace(found, values=part.expand(found.values))
            if best and not self._is_worth_another_dive(best, relaxed):
                break
        return best

    def _gap(self, best: Point, relaxed: Point) -> float:
        return self.program.window.gap(best.objective, relaxed.objective)

    def _is_worth_another_dive(self, best: Point, relaxed: Point) -> bool:
        wasted_h = (best.objective - relaxed.objective) / (TYPICAL_PER_MWH * self.program.window.fleet.typical_mw)
        return self._gap(best, relaxed) > self.effort.gap / (2 if wasted_h > WASTED_H else 1)

    def rounded(self, relaxed: Point) -> Point | None:
        """A MILP over the counts that the LP left fractional."""
        counts = self.counts.at(relaxed)
        # HiGHS's own presolve would need several times the memory.
        part = reduce(self._restricted(counts, fractions(counts) > 0), 0)
        if part is None:
            return None
        integers = part.positions(self.integers)
        found = branch_and_bound(part.lp, integers[integers >= 0], self.effort.gap, self.effort.node_limit).best
        best = found and replace(found, values=part.expand(found.values))
        # A count that the reduction fixed need not be whole.
        return None if not best or np.abs(best.values - best.values.round())[self.integers].max() > 1e-6 else best

    def nearby(self, relaxed: Point, start: Point, reach_h: int, is_feasible: bool = True) -> Point | None:
        """A MILP over the counts within `reach_h` of a switch in `start`, or of an hour where the LP disagrees."""
        counts = np.round(self.counts.at(start))
        switches = np.diff(counts, prepend=counts[:, :1]) != 0
        is_open = (np.abs(self.counts.at(relaxed) - counts) > WHOLE) | switches
        restricted = self._restricted(counts, highest_within(is_open, reach_h))
        gap, node_limit = self.effort.closer_gap if self.is_small else self.effort.gap, self.effort.node_limit
        return branch_and_bound(restricted, self.integers, gap, node_limit, start if is_feasible else None).best

    def _restricted(self, counts: Floats, is_open: Bools) -> LinearProgram:
        lp, is_fixed = self.reduced.lp, ~is_open & (self.counts.columns >= 0)
        lower, upper = lp.lower.copy(), lp.upper.copy()
        lower[self.counts.columns[is_fixed]] = upper[self.counts.columns[is_fixed]] = np.round(counts[is_fixed])
        return replace(lp, lower=lower, upper=upper)

    def whole(self, start: Point | None, gap: float, bound: float = -np.inf) -> SearchResult:
        result = branch_and_bound(self.reduced.lp, self.integers, gap, self.effort.node_limit, start)
        return SearchResult(result.best, max(result.bound, bound))

    def shortfall_mwh(self, point: Point) -> float:
        if not self.program.window.may_fall_short:
            return 0.0
        return self.reduced.expand(point.values)[self.program.kept_shortfalls].sum()
