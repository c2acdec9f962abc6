"""A linear program as plain arrays, and the removal of what its bounds already decide."""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy.sparse import csr_array

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.window.lazy import Lazy

TOLERANCE = 1e-7
# A level that is fixed hour after hour takes a pass for each. The solver does the rest more cheaply.
MOST_PASSES = 30
# So it does once a pass finds no more than this share of the matrix to remove.
LEAST_GAIN = 0.02


@dataclass(frozen=True)
class LinearProgram:
    """Minimise `cost @ x + offset`. The matrix is given entry by entry."""

    row: Ints
    column: Ints
    value: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    cost: Floats
    # The unit in which the simplex method measures each column. Whole counts have 1.
    scale: Floats
    offset: float = 0.0
    lazy: Lazy | None = None  # further rows, which a solution must also keep
    # A gap is a share of the objective, or of this if that is more.
    least_objective: float = 0.0

    def rise(self, objective: float, base: float) -> float:
        """How far `objective` lies above `base`, as a share of that."""
        return (objective - base) / self.size_of(base)

    def size_of(self, objective: float) -> float:
        return max(abs(objective), self.least_objective, 1e-9)

    def holding(self, is_held: Bools, values: Floats) -> "LinearProgram":
        return replace(self, lower=np.where(is_held, values, self.lower), upper=np.where(is_held, values, self.upper))

    def with_slacks(self, columns: Ints) -> "LinearProgram":
        """Each of the columns whose only entry is in an equation becomes that row's range, and is fixed at zero."""
        is_slack = np.zeros(len(self.cost), dtype=bool)
        is_slack[columns] = np.bincount(self.column, minlength=len(self.cost))[columns] == 1
        own = np.flatnonzero(is_slack[self.column] & (self.row_lower == self.row_upper)[self.row])
        row, column, value = self.row[own], self.column[own], self.value[own]
        row_lower, row_upper, lower, upper = map(np.copy, (self.row_lower, self.row_upper, self.lower, self.upper))
        ends = row_lower[row] - value * lower[column], row_lower[row] - value * upper[column]
        row_lower[row], row_upper[row], lower[column], upper[column] = np.minimum(*ends), np.maximum(*ends), 0, 0
        price = np.bincount(row, self.cost[column] / value, len(row_lower))
        return replace(
            self,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            cost=self.cost - np.bincount(self.column, self.value * price[self.row], len(self.cost)),
            offset=self.offset + float(price[row] @ self.row_lower[row]),
        )

    def only(self, rows: Bools, columns: Bools) -> "LinearProgram":
        """As if the other rows and columns were not there. Rows that this leaves empty go too."""
        entries = np.flatnonzero(rows[self.row] & columns[self.column])
        kept, row = np.unique(self.row[entries], return_inverse=True)
        return LinearProgram(
            row=row,
            column=(np.cumsum(columns) - 1)[self.column[entries]],
            value=self.value[entries],
            row_lower=self.row_lower[kept],
            row_upper=self.row_upper[kept],
            lower=self.lower[columns],
            upper=self.upper[columns],
            cost=self.cost[columns],
            scale=self.scale[columns],
        )

    def with_rows_for(self, values: Floats | None) -> tuple["LinearProgram", csr_array, Floats] | None:
        """With the rows of `Lazy.lacking` added, if there are any; and those rows, and their upper bounds."""
        if not self.lazy or not (keys := self.lazy.lacking(values)):
            return None
        rows, upper = self.lazy.rows(keys)
        entries = rows.tocoo()
        longer = replace(
            self,
            row=np.append(self.row, entries.row + len(self.row_lower)),
            column=np.append(self.column, entries.col),
            value=np.append(self.value, entries.data),
            row_lower=np.append(self.row_lower, np.full(len(keys), -np.inf)),
            row_upper=np.append(self.row_upper, upper),
            lazy=replace(self.lazy, present=(*self.lazy.present, *keys)),
        )
        return longer, rows, upper


@dataclass(frozen=True)
class Basis:
    """Where the simplex method starts. It need only be roughly right, as HiGHS repairs it."""

    is_basic: Bools  # by column
    is_high: Bools  # by column: at its upper bound, if it is not basic
    binds: Bools  # by row


@dataclass(frozen=True)
class Reduced:
    lp: LinearProgram
    has_row: Bools  # by row of the whole program
    has_column: Bools
    lower: Floats  # by column of the whole program, tightened; the value of each removed column
    upper: Floats

    def expand(self, values: Floats) -> Floats:
        whole = self.lower.copy()
        whole[self.has_column] = values
        return whole

    def narrowed(self, basis: Basis | None) -> Basis | None:
        """A basis of the whole program, for the reduced one."""
        return basis and Basis(
            basis.is_basic[self.has_column], basis.is_high[self.has_column], basis.binds[self.has_row]
        )

    def widened(self, basis: Basis) -> Basis:
        """A basis of the reduced program, for the whole one."""
        whole = Basis(np.zeros_like(self.has_column), self.lower > 0, np.zeros_like(self.has_row))
        whole.is_basic[self.has_column], whole.is_high[self.has_column] = basis.is_basic, basis.is_high
        whole.binds[self.has_row] = basis.binds
        return whole

    def positions(self, columns: Ints) -> Ints:
        """Where columns of the whole program are in the reduced one; -1 if removed."""
        return np.where(self.has_column, np.cumsum(self.has_column) - 1, -1)[columns]


def reduce(lp: LinearProgram, priced_rows: int) -> Reduced | None:
    """Remove fixed columns and rows that cannot bind, or return None if the bounds alone are infeasible.

    HiGHS skips its own presolve when it starts from a basis, as in every step of a dive. Unlike that presolve, this
    stays valid when bounds are tightened later. The first `priced_rows` never become bounds, to keep their duals.
    """
    row, column, value = lp.row, lp.column, lp.value
    lower, upper, row_lower, row_upper = lp.lower.copy(), lp.upper.copy(), lp.row_lower.copy(), lp.row_upper.copy()
    rows = len(row_lower)
    may_go = np.arange(rows) >= priced_rows
    for passes in count():
        if np.any(lower > upper + 100 * TOLERANCE):
            return None
        is_fixed = upper - lower <= TOLERANCE / 100
        constant = np.bincount(row, value * np.where(is_fixed, lower, 0)[column], rows)
        row_lower, row_upper = row_lower - constant, row_upper - constant
        stays = np.flatnonzero(~is_fixed[column])
        row, column, value = row[stays], column[stays], value[stays]

        low, high = value * lower[column], value * upper[column]
        least, most = np.bincount(row, np.minimum(low, high), rows), np.bincount(row, np.maximum(low, high), rows)
        if np.any((least > row_upper + 100 * TOLERANCE) | (most < row_lower - 100 * TOLERANCE)):
            return None
        is_slack = (least >= row_lower - TOLERANCE) & (most <= row_upper + TOLERANCE)
        is_bound = may_go & (np.bincount(row, minlength=rows) == 1)
        at_least, at_most = may_go & (least >= row_upper - TOLERANCE), may_go & (most <= row_lower + TOLERANCE)
        goes = is_bound | at_least | at_most | (is_slack & (may_go | np.isinf(row_lower)))
        leaves = goes[row]
        if np.count_nonzero(leaves) <= LEAST_GAIN * len(row) * (passes > 0) or passes == MOST_PASSES:
            break

        # A row with one entry is a bound, and a row that only its extreme satisfies fixes all its columns.
        single, forced = np.flatnonzero(is_bound[row]), np.flatnonzero(((at_least | at_most) & ~is_bound)[row])
        ends = row_lower[row[single]] / value[single], row_upper[row[single]] / value[single]
        is_positive, is_least, is_most = value[forced] > 0, at_least[row[forced]], at_most[row[forced]]
        to_lower = column[forced[np.where(is_positive, is_least, is_most)]]
        to_upper = column[forced[np.where(is_positive, is_most, is_least)]]
        upper[to_lower], lower[to_upper] = lower[to_lower], upper[to_upper]
        np.maximum.at(lower, column[single], np.minimum(*ends))
        np.minimum.at(upper, column[single], np.maximum(*ends))
        stays = np.flatnonzero(~leaves)
        row, column, value = row[stays], column[stays], value[stays]
        row_lower[goes], row_upper[goes] = -np.inf, np.inf

    has_row = np.bincount(row, minlength=rows) > 0
    has_column = np.bincount(column, minlength=len(lower)) > 0
    if lp.lazy:
        has_column |= lp.lazy.involves(len(lower)) & ~is_fixed
    lower = np.where(~has_column & ~is_fixed & (lp.cost < 0), upper, lower)
    lower = np.where(~has_column & np.isinf(lower) & (lp.cost == 0), np.minimum(upper, 0), lower)
    upper = np.where(has_column, upper, lower)
    small = LinearProgram(
        row=(np.cumsum(has_row) - 1)[row],
        column=(np.cumsum(has_column) - 1)[column],
        value=value,
        row_lower=row_lower[has_row],
        row_upper=row_upper[has_row],
        lower=lower[has_column],
        upper=upper[has_column],
        cost=lp.cost[has_column],
        scale=lp.scale[has_column],
        offset=lp.offset + float(np.sum(lp.cost[~has_column] * lower[~has_column])),
        lazy=lp.lazy and lp.lazy.narrowed(has_column, lower),
        least_objective=lp.least_objective,
    )
    return Reduced(small, has_row, has_column, lower, upper)
