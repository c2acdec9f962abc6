"""Pyomo models as sparse matrices."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array

from cos_solver.arrays import Bools, Floats, Ints

# A cluster's expression, and the network's balance that it adds to.
PORTS = {"power": "power", "headroom": "reserve_up", "footroom": "reserve_down", "heat": "heat"}


@dataclass(frozen=True)
class Compiled:
    matrix: coo_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    objectives: csr_array
    is_count: Bools  # by column; the others are power or energy
    # Positions by name, shaped like the Pyomo component.
    columns: dict[str, Ints]
    rows: dict[str, Ints]


@dataclass(frozen=True)
class CompiledCluster:
    model: Compiled
    priced: Floats  # [quantity, column]
    ports: coo_array  # [port × period, column], in the order of PORTS

    @cached_property
    def period_of_column(self) -> Ints:
        """0 for a column that belongs to the whole window."""
        period = np.zeros(len(self.model.lower), dtype=np.int64)
        for columns in self.model.columns.values():
            period[columns] = np.arange(columns.shape[-1])
        return period

    def repeated(self, durations_h: tuple[int, ...]) -> "CompiledCluster":
        """A model of one hour, for each of some periods that nothing links."""
        model, count = self.model, len(durations_h)

        def spread(matrix: coo_array) -> coo_array:
            row, column = ((each[:, None] * count + np.arange(count)).ravel() for each in matrix.coords)
            return coo_array((matrix.data.repeat(count), (row, column)), tuple(size * count for size in matrix.shape))

        repeated = Compiled(
            matrix=spread(model.matrix),
            row_lower=model.row_lower.repeat(count),
            row_upper=model.row_upper.repeat(count),
            lower=model.lower.repeat(count),
            upper=model.upper.repeat(count),
            objectives=model.objectives,
            is_count=model.is_count.repeat(count),
            columns={name: columns * count + np.arange(count) for name, columns in model.columns.items()},
            rows={name: rows * count + np.arange(count) for name, rows in model.rows.items()},
        )
        return CompiledCluster(repeated, np.kron(self.priced, durations_h).astype(float), spread(self.ports))

    def sized(self, size_mw: float) -> "CompiledCluster":
        """The model of a shape that is `size_mw` times as large."""
        model = self.model
        is_in_mw = np.bincount(model.matrix.row, ~model.is_count[model.matrix.col], len(model.row_lower)) > 0
        row_factor, column_factor = np.where(is_in_mw, size_mw, 1), np.where(model.is_count, 1, size_mw)

        def scaled(matrix: coo_array, factor: Floats | float) -> coo_array:
            return coo_array((matrix.data * (factor / column_factor[matrix.col]), matrix.coords), matrix.shape)

        sized = replace(
            model,
            matrix=scaled(model.matrix, row_factor[model.matrix.row]),
            row_lower=model.row_lower * row_factor,
            row_upper=model.row_upper * row_factor,
            lower=model.lower * column_factor,
            upper=model.upper * column_factor,
        )
        return CompiledCluster(sized, self.priced, scaled(self.ports, size_mw))
