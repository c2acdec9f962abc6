"""Starting a window's LP from the basis of the window before it. One day is much like the next, hour for hour."""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Bools, Ints
from cos_solver.window.linear import Basis
from cos_solver.window.program import Program


@dataclass(frozen=True)
class WarmStart:
    """A program's optimal basis, and where in it each part lies: the network first, and then each cluster."""

    basis: Basis
    cluster_of_unit: Ints
    column_edges: Ints
    row_edges: Ints

    @classmethod
    def of(cls, program: Program, basis: Basis) -> "WarmStart":
        return cls(basis, program.clusters.of_unit, *_edges(program))

    def basis_for(self, program: Program) -> Basis | None:
        """Each cluster takes that of the one that held its first unit. None if the networks differ in size."""
        column_edges, row_edges = _edges(program)
        source = np.append(0, 1 + self.cluster_of_unit[program.clusters.first])
        fits = np.diff(self.column_edges)[source] == np.diff(column_edges)
        fits &= np.diff(self.row_edges)[source] == np.diff(row_edges)
        if not fits[0]:
            return None
        columns, has_column = _matched(self.column_edges[source], column_edges, fits)
        rows, has_row = _matched(self.row_edges[source], row_edges, fits)
        return Basis(
            is_basic=self.basis.is_basic[columns] & has_column,
            is_high=self.basis.is_high[columns] & has_column,
            binds=self.basis.binds[rows] & has_row,
        )


def _edges(program: Program) -> tuple[Ints, Ints]:
    return (
        np.concatenate([[0], program.column_starts, [len(program.lp.cost)]]),
        np.concatenate([[0], program.row_starts, [len(program.lp.row_lower)]]),
    )


def _matched(old_starts: Ints, edges: Ints, fits: Bools) -> tuple[Ints, Bools]:
    """For each new position: the old one, and whether there is any."""
    sizes = np.diff(edges)
    is_matched = fits.repeat(sizes)
    return (np.arange(edges[-1]) + (old_starts - edges[:-1]).repeat(sizes)) * is_matched, is_matched
