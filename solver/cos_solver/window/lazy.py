"""A watch's rows, in the columns of one program."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from cos_solver.arrays import Bools, Floats
from cos_solver.cuts import Key, Watch


@dataclass(frozen=True)
class Lazy:
    watch: Watch
    # The watched quantities are `matrix @ values + constant`. Columns beyond the matrix have no part in them.
    matrix: csr_array
    constant: Floats
    known: dict[Key, None]  # shared by all the programs of a window
    present: tuple[Key, ...] = ()  # those that this program has had added, in that order

    def involves(self, columns: int) -> Bools:
        return np.bincount(self.matrix.indices, minlength=columns) > 0

    def narrowed(self, has_column: Bools, values: Floats) -> "Lazy":
        """With the other columns at their values."""
        kept = has_column[: self.matrix.shape[1]]
        constant = self.constant + self.matrix @ np.where(kept, 0, values[: len(kept)])
        return replace(self, matrix=self.matrix[:, kept], constant=constant)

    def lacking(self, values: Floats | None) -> list[Key]:
        """The rows that the values break, or with no values those that other programs needed."""
        keys = self.known
        if values is not None:
            keys = dict.fromkeys(self.watch.broken(self.matrix @ values[: self.matrix.shape[1]] + self.constant))
            self.known.update(keys)
        present = set(self.present)
        return [key for key in keys if key not in present]

    def rows(self, keys: list[Key]) -> tuple[csr_array, Floats]:
        """The matrix, and its upper bounds."""
        matrix, upper = self.watch.rows(keys)
        rows = csr_array(matrix @ self.matrix)
        rows.data[np.abs(rows.data) < 1e-10] = 0
        rows.eliminate_zeros()
        return rows, upper - matrix @ self.constant
