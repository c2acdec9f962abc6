"""Taking named sums out of a program, by writing out their terms wherever they are used.

The simplex method would need a step to bring each into its basis, and a grid has one for every bus and hour.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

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
        matrix = csr_array((lp.value, (lp.row, lp.column)), shape=(len(lp.row_lower), len(lp.cost)))
        is_row, is_column = np.ones(matrix.shape[0]), np.ones(matrix.shape[1])
        is_row[rows], is_column[columns] = 0, 0
        count = np.arange(len(rows))
        nested, within = matrix[rows][:, columns], csr_array((np.ones(len(rows)), (count, count)))
        deeper = nested
        while deeper.nnz:
            within, deeper = within + deeper, deeper @ nested
        terms, used = _cleaned(within @ (matrix[rows] * is_column)), _cleaned(matrix * is_row[:, None])
        uses = used[:, columns]
        whole = _cleaned(used * is_column + uses @ terms).tocoo()
        plain = replace(lp, row=whole.row.astype(np.int64), column=whole.col.astype(np.int64), value=whole.data)
        return plain, cls(rows, columns, terms, within, uses)

    def written_out(self, matrix: csr_array) -> csr_array:
        is_column = np.ones(matrix.shape[1])
        is_column[self.columns] = 0
        return _cleaned(matrix * is_column + matrix[:, self.columns] @ self.terms)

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
