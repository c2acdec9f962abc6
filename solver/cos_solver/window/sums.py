"""Taking named sums out of a program, by writing out their terms wherever they are used.

The simplex method would need a step to bring each into its basis, and a grid has one for every bus and hour.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, eye_array

from cos_solver.algebra import Linear
from cos_solver.arrays import Floats, Ints
from cos_solver.window.linear import LinearProgram

# What is left where terms should have cancelled.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Sums:
    rows: Ints  # that defined them
    columns: Ints  # that stand for them
    terms: csr_array  # by sum and column, with no sum among those
    within: csr_array  # by sum and sum: itself and all that it holds, at any depth
    uses: csr_array  # by row and sum

    @classmethod
    def out_of(cls, lp: LinearProgram, rows: Ints, columns: Ints) -> tuple[LinearProgram, "Sums"]:
        count, sum_of_row, sum_of_column = len(rows), np.full(len(lp.row_lower), -1), np.full(len(lp.cost), -1)
        sum_of_row[rows] = sum_of_column[columns] = np.arange(count)
        row_sum, column_sum = sum_of_row[lp.row], sum_of_column[lp.column]

        def part(defines: bool, holds_sum: bool) -> csr_array:
            own = ((row_sum >= 0) == defines) & ((column_sum >= 0) == holds_sum)
            places = (row_sum if defines else lp.row)[own], (column_sum if holds_sum else lp.column)[own]
            shape = count if defines else len(lp.row_lower), count if holds_sum else len(lp.cost)
            return csr_array((lp.value[own], places), shape=shape)

        within = csr_array(eye_array(count))
        deeper = nested = part(defines=True, holds_sum=True)
        while deeper.nnz:
            within, deeper = within + deeper, deeper @ nested
        terms, uses = _cleaned(within @ part(defines=True, holds_sum=False)), part(defines=False, holds_sum=True)
        whole = _cleaned(part(defines=False, holds_sum=False) + uses @ terms).tocoo()
        plain = replace(lp, row=whole.row.astype(np.int64), column=whole.col.astype(np.int64), value=whole.data)
        return plain, cls(rows, columns, terms, within, uses)

    def expansion(self) -> csr_array:
        """By column and column: what each stands for."""
        count, terms = self.terms.shape[1], self.terms.tocoo()
        plain = np.setdiff1d(np.arange(count), self.columns, assume_unique=True)
        places = np.append(plain, self.columns[terms.row]), np.append(plain, terms.col)
        return csr_array((np.append(np.ones(len(plain)), terms.data), places), shape=(count, count))

    def fill_in(self, values: Floats) -> None:
        values[self.columns] = self.terms @ values

    def fill_in_duals(self, duals: Floats, by_column: Floats) -> None:
        """As if each sum's row were a balance. `by_column` is what rows that were added later make of each column."""
        duals[self.rows] = (duals @ self.uses + by_column[self.columns]) @ self.within


def as_matrix(expressions: list[Linear], columns: int) -> csr_array:
    """A row for each element of the expressions."""
    starts = np.cumsum([0, *(np.prod(each.shape, dtype=int) for each in expressions)])
    parts = [
        (factors.ravel(), start + np.arange(factors.size), column.ravel())
        for start, each in zip(starts, expressions, strict=False)
        for column, factors in each.broadcast(each.shape)
    ]
    value, row, column = map(np.concatenate, zip(*parts, strict=True))
    return _cleaned(csr_array((value, (row, column)), shape=(starts[-1], columns)))


def _cleaned(matrix: csr_array) -> csr_array:
    matrix = csr_array(matrix)
    matrix.data[np.abs(matrix.data) < _ROUNDING] = 0
    matrix.eliminate_zeros()
    return matrix
