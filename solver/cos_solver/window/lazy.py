"""A watch's rows, in the columns of one program."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from cos_solver.arrays import Bools, Floats
from cos_solver.cuts import Key, Watch


@dataclass(frozen=True)
class Lazy:
    watch: Watch
    # The watched quantities are `watched @ (expansion @ values + constant)`. Multiplied out, a zone's spread would
    # fill a row for each bus. Columns beyond the expansion have no part in them.
    watched: csr_array
    expansion: csr_array
    constant: Floats
    known: dict[Key, None]  # shared by all the programs of a window
    present: tuple[Key, ...] = ()  # those that this program has had added, in that order

    def involves(self, columns: int) -> Bools:
        is_watched = np.bincount(self.watched.indices, minlength=len(self.constant)) > 0
        return (
            np.bincount(self.expansion.indices[is_watched.repeat(np.diff(self.expansion.indptr))], minlength=columns)
            > 0
        )

    def narrowed(self, has_column: Bools, values: Floats) -> "Lazy":
        """With the other columns at their values."""
        kept = has_column[: self.expansion.shape[1]]
        constant = self.constant + self.expansion @ np.where(kept, 0, values[: len(kept)])
        return replace(self, expansion=self.expansion[:, kept], constant=constant)

    def lacking(self, values: Floats | None) -> list[Key]:
        """The rows that the values break, or with no values those that other programs needed."""
        keys = self.known
        if values is not None:
            quantities = self.watched @ (self.expansion @ values[: self.expansion.shape[1]] + self.constant)
            keys = dict.fromkeys(self.watch.broken(quantities))
            self.known.update(keys)
        present = set(self.present)
        return [key for key in keys if key not in present]

    def rows(self, keys: list[Key]) -> tuple[csr_array, Floats]:
        """The matrix, and its upper bounds."""
        matrix, upper = self.watch.rows(keys)
        matrix = matrix @ self.watched
        rows = csr_array(matrix @ self.expansion)
        rows.data[np.abs(rows.data) < 1e-10] = 0
        rows.eliminate_zeros()
        return rows, upper - matrix @ self.constant
