"""Solving a linear program with HiGHS. Nothing here depends on the clock, so results repeat exactly."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import highspy
import numpy as np
from highspy import HighsBasisStatus as BasisStatus
from highspy import HighsModelStatus as Status
from scipy.sparse import csc_array

from cos_solver.arrays import Floats, Ints
from cos_solver.errors import SolverError
from cos_solver.window.linear import Basis, LinearProgram

COMMON_OPTIONS = {"output_flag": False, "threads": 1}
SIMPLEX_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 2,  # steepest edge throughout
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-9,
}
SEARCH_OPTIONS = {
    "mip_feasibility_tolerance": 1e-8,
    "mip_pool_soft_limit": 1,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# Every variable with a negative cost is bounded, so a program here is never unbounded.
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
_STATUSES = np.array([BasisStatus.kLower, BasisStatus.kUpper, BasisStatus.kBasic, BasisStatus.kNonbasic], dtype=object)


@dataclass(frozen=True)
class Point:
    values: Floats
    objective: float


@dataclass(frozen=True)
class SearchResult:
    best: Point | None
    bound: float  # infinite if there is proved to be no solution


class Simplex:
    """An LP that is solved again, from its last basis, as its bounds change.

    Power is measured in units of a large unit's size, which takes up to three times less work than HiGHS's own scaling.
    """

    def __init__(self, lp: LinearProgram, start: Basis | None = None) -> None:
        self.lp, self._own_rows = lp, len(lp.row_lower)  # Lazy rows are added after those.
        value = lp.value * lp.scale[lp.column]
        largest = np.zeros(len(lp.row_lower))
        np.maximum.at(largest, lp.row, np.abs(value))
        self._row_factor = 2 ** -np.round(np.log2(largest))
        scaled = replace(
            lp,
            value=value * self._row_factor[lp.row],
            row_lower=lp.row_lower * self._row_factor,
            row_upper=lp.row_upper * self._row_factor,
            lower=lp.lower / lp.scale,
            upper=lp.upper / lp.scale,
            cost=lp.cost * lp.scale,
        )
        self.highs = _loaded(scaled, SIMPLEX_OPTIONS)
        if start and len(lp.cost):
            basis = highspy.HighsBasis()
            basis.col_status = _STATUSES[np.where(start.is_basic, 2, start.is_high)].tolist()
            basis.row_status = _STATUSES[np.where(start.binds, 3, 2)].tolist()
            self.highs.setBasis(basis)
        if len(lp.cost):
            self._add_rows_for(None)

    def solve(self) -> Point | None:
        """None if it is infeasible."""
        if not len(self.lp.cost):
            return None if self.lp.with_rows_for(np.zeros(0)) else Point(np.zeros(0), self.lp.offset)
        while (point := self._solve_once()) and self._add_rows_for(point.values):
            pass
        return point

    def _add_rows_for(self, values: Floats | None) -> bool:
        added = self.lp.with_rows_for(values)
        if added:
            self.lp, rows, upper = added
            # Their factors are shares of a MW, however small.
            factor = np.full(len(upper), 1 / self.lp.scale.max())
            self._row_factor = np.append(self._row_factor, factor)
            scaled = rows.data * self.lp.scale[rows.indices] * factor[0]
            starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
            self.highs.addRows(len(upper), upper - np.inf, upper * factor, rows.nnz, starts, columns, scaled)
        return bool(added)

    def _solve_once(self) -> Point | None:
        self.highs.run()
        if self.highs.getModelStatus() not in (Status.kOptimal, *INFEASIBLE):
            self._start_afresh()
        status = self.highs.getModelStatus()
        if status in INFEASIBLE:
            return None
        if status != Status.kOptimal:
            raise SolverError(f"HiGHS could not solve a linear program: {self.highs.modelStatusToString(status)}")
        return _point(self.highs, self.lp.scale)

    def _start_afresh(self) -> None:
        """Numerical trouble from an old basis usually goes with presolve."""
        self.highs.clearSolver()
        self.highs.setOptionValue("presolve", "on")
        self.highs.run()
        self.highs.setOptionValue("presolve", "off")

    def bound(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        scale = self.lp.scale[columns]
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower / scale, upper / scale)

    def waive(self, rows: Ints) -> None:
        free = np.full(len(rows), np.inf)
        self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), -free, free)

    def basis(self, point: Point) -> Basis:
        """At `point`, which must be the last solution."""
        lp = self.lp
        basic = self.highs.getBasicVariables()[1] if len(lp.cost) else np.zeros(0, dtype=int)
        is_basic, is_slack = np.zeros(len(lp.cost), dtype=bool), np.zeros(len(basic), dtype=bool)
        is_basic[basic[basic >= 0]] = is_slack[-1 - basic[basic < 0]] = True
        return Basis(is_basic, point.values > lp.upper - 1e-9, ~is_slack[: self._own_rows])

    def bound_duals(self, columns: Ints) -> Floats:
        """What each count's bound weighs in the last solve: in its cost, or in the proof that it has no solution."""
        if self.highs.getModelStatus() == Status.kOptimal:
            return _floats(self.highs.getSolution().col_dual)[columns]
        has_ray = self.highs.getDualRayExist()[1]
        ray = self.highs.getDualRay()[2] * self._row_factor if has_ray else np.zeros(len(self._row_factor))
        return -np.bincount(self.lp.column, self.lp.value * ray[self.lp.row], len(self.lp.cost))[columns].astype(float)

    def row_duals(self) -> Floats:
        return _floats(self.highs.getSolution().row_dual) * self._row_factor

    def row_duals_for(self, cost: Floats) -> Floats:
        """What a part of the costs adds to the duals, which are linear in the costs for as long as the basis stays."""
        if not cost.any() or not len(self._row_factor):
            return np.zeros(len(self._row_factor))
        _, basic = self.highs.getBasicVariables()
        basic_cost = np.where(basic >= 0, (cost * self.lp.scale)[basic.clip(0)], 0)
        _, duals = self.highs.getBasisTransposeSolve(basic_cost)
        return duals * self._row_factor

    def optima(self, point: Point, tolerance: float) -> LinearProgram:
        """The program narrowed to the points that are as good as `point`, which must be the last solution."""
        lp, solution = self.lp, self.highs.getSolution()
        if not len(lp.cost):
            return lp
        # Per MW or MWh, or per unit's worth of them.
        tolerance *= lp.scale.max()
        stays, binds = (np.abs(_floats(duals)) > tolerance for duals in (solution.col_dual, solution.row_dual))
        at = point.values.clip(lp.lower, lp.upper)
        activity = np.bincount(lp.row, lp.value * at[lp.column], len(lp.row_lower))
        limit = np.where(activity - lp.row_lower < lp.row_upper - activity, lp.row_lower, lp.row_upper)
        return replace(
            lp,
            lower=np.where(stays, at, lp.lower),
            upper=np.where(stays, at, lp.upper),
            row_lower=np.where(binds, limit, lp.row_lower),
            row_upper=np.where(binds, limit, lp.row_upper),
        )


def branch_and_bound(
    lp: LinearProgram, integers: Ints, gap: float, node_limit: int, start: Point | None = None
) -> SearchResult:
    added = lp.with_rows_for(None)
    while True:
        lp = added[0] if added else lp
        result = _search(lp, integers, gap, node_limit, start)
        if not result.best or not (added := lp.with_rows_for(result.best.values)):
            return result


def _search(lp: LinearProgram, integers: Ints, gap: float, node_limit: int, start: Point | None) -> SearchResult:
    options = {**SEARCH_OPTIONS, "mip_rel_gap": gap, "mip_max_nodes": min(node_limit, highspy.kHighsIInf)}
    if lp.least_objective:
        options["mip_abs_gap"] = gap * lp.least_objective
    highs = _loaded(lp, options)
    kinds = np.full(len(integers), int(highspy.HighsVarType.kInteger), dtype=np.uint8)
    highs.changeColsIntegrality(len(integers), integers.astype(np.int32), kinds)
    if start is not None:
        highs.setSolution(len(start.values), np.arange(len(start.values), dtype=np.int32), start.values)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in INFEASIBLE and start is None:
        return SearchResult(None, np.inf)
    if status not in (Status.kOptimal, Status.kSolutionLimit, *INFEASIBLE):  # the node limit gives kSolutionLimit
        raise SolverError(f"HiGHS could not solve a window: {highs.modelStatusToString(status)}")
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return SearchResult(start, -np.inf if status in INFEASIBLE else info.mip_dual_bound)
    return SearchResult(_point(highs), info.mip_dual_bound)


def _point(highs: highspy.Highs, scale: Floats | float = 1.0) -> Point:
    return Point(_floats(highs.getSolution().col_value) * scale, highs.getObjectiveValue())


def _floats(values: list[float]) -> Floats:
    """Twice as quick as `np.array`."""
    return np.fromiter(values, float, len(values))


def _loaded(lp: LinearProgram, options: Mapping[str, object]) -> highspy.Highs:
    highs = highspy.Highs()
    if highs.getThreadSchedulerNumThreads() > 1:
        # Left by another user of HiGHS in this thread. It would make HiGHS refuse to run with our one thread.
        highs.resetThreadScheduler(True)
    for name, value in {**COMMON_OPTIONS, **options}.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS {highs.version()} refused its option {name} = {value}")
    matrix = csc_array((lp.value, (lp.row, lp.column)), shape=(len(lp.row_lower), len(lp.cost)))
    status = highs.passModel(
        *(len(lp.cost), len(lp.row_lower), matrix.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), lp.offset),
        *(lp.cost, lp.lower, lp.upper, lp.row_lower, lp.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.zeros(len(lp.cost), dtype=np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a window's model: some input is not a number, or is far out of range")
    return highs
