"""Linear programs written with whole arrays, so that an equation is one line for all items and periods."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cos_solver.arrays import Floats, Ints

Numbers = NDArray[np.floating] | Ints | float
# The column that is fixed at one, and carries the constants.
ONE = 0


@dataclass(frozen=True)
class Linear:
    """An array of linear expressions: the sum of its terms, each an array of columns times one of coefficients."""

    terms: tuple[tuple[Ints, Floats], ...]

    __array_ufunc__ = None  # so that `array * linear` comes here

    @classmethod
    def of(cls, value: "Linear | Numbers") -> "Linear":
        if isinstance(value, Linear):
            return value
        return cls(((np.full(np.shape(value), ONE), np.asarray(value, dtype=float)),))

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*{part.shape for term in self.terms for part in term})

    @property
    def columns(self) -> Ints:
        """Of plain variables."""
        ((columns, _),) = self.terms
        return columns

    def __add__(self, other: "Linear | Numbers") -> "Linear":
        return Linear(self.terms + Linear.of(other).terms)

    def __mul__(self, factor: Any) -> "Linear":
        return Linear(tuple((columns, coefficients * factor) for columns, coefficients in self.terms))

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: "Linear | Numbers") -> "Linear":
        return self + -other

    def __rsub__(self, other: Numbers) -> "Linear":
        return Linear.of(other) - self

    def __truediv__(self, divisor: Numbers) -> "Linear":
        return self * (1 / divisor)

    __radd__, __rmul__ = __add__, __mul__

    def __getitem__(self, index: Any) -> "Linear":
        return Linear(tuple((columns[index], factors[index]) for columns, factors in self.broadcast(self.shape)))

    def broadcast(self, shape: tuple[int, ...]) -> list[tuple[Ints, Floats]]:
        return [(_spread(columns, shape), _spread(factors, shape)) for columns, factors in self.terms]

    def previous(self, first: "Linear | Numbers") -> "Linear":
        """Each period's predecessor, by [item, period]. `first` comes before the first."""
        periods = np.arange(self.shape[1])
        return self[:, np.maximum(periods - 1, 0)] * (periods > 0) + Linear.of(first) * (periods == 0)

    def at(self, values: Floats) -> Floats:
        return sum((values[columns] * factors for columns, factors in self.terms), np.zeros(self.shape))


@dataclass(frozen=True)
class Rows:
    """Constraints. As a result, they stand for their prices, or for the part of those that is penalties."""

    positions: Ints
    only_penalties: bool = False

    @property
    def penalty_part(self) -> "Rows":
        return Rows(self.positions, only_penalties=True)


class Builder:
    """Collects columns and rows."""

    def __init__(self) -> None:
        self.column_count, self.row_count = 1, 0
        self._bounds: list[Floats] = [np.ones((2, 1))]
        self._row_bounds: list[Floats] = [np.zeros((2, 0))]
        self._terms: list[tuple[Ints, Linear]] = []
        self.sum_rows = self.sum_columns = np.zeros(0, dtype=np.int64)

    def variables(self, shape: tuple[int, ...], lower: Numbers = 0.0, upper: Numbers = np.inf) -> Linear:
        self._bounds.append(_pair(lower, upper, shape))
        first, self.column_count = self.column_count, self.column_count + self._bounds[-1].shape[1]
        return Linear(((np.arange(first, self.column_count).reshape(shape), np.ones(())),))

    def rows(self, shape: tuple[int, ...], lower: Numbers, upper: Numbers) -> Rows:
        self._row_bounds.append(_pair(lower, upper, shape))
        first, self.row_count = self.row_count, self.row_count + self._row_bounds[-1].shape[1]
        return Rows(np.arange(first, self.row_count).reshape(shape))

    def add(self, rows: Ints, expression: Linear) -> None:
        self._terms.append((rows, expression))

    def require(self, expression: Linear, lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Rows:
        rows = self.rows(expression.shape, lower, upper)
        self.add(rows.positions, expression)
        return rows

    def sums(self, rows: Ints) -> Linear:
        """What some free rows add up to, for use like variables. They never reach the solver: see `window/sums.py`."""
        sums = self.variables(rows.shape, 0, 0)
        self.sum_rows, self.sum_columns = np.append(self.sum_rows, rows), np.append(self.sum_columns, sums.columns)
        return sums

    @property
    def bounds(self) -> Floats:
        """The columns' lower and upper bounds."""
        return np.hstack(self._bounds)

    @property
    def row_bounds(self) -> Floats:
        return np.hstack(self._row_bounds)

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """The matrix as rows, columns and values."""
        parts = [(rows, *term) for rows, each in self._terms for term in each.broadcast(rows.shape)]
        row, column, value = (
            np.concatenate([array.ravel() for array in arrays]) for arrays in zip(*parts, strict=True)
        )
        kept = np.flatnonzero(value)
        return row[kept], column[kept], value[kept]


def coefficients(expressions: list[Linear], columns: int) -> Floats:
    """By column, in the sum of everything in the expressions."""
    total = np.zeros(columns)
    for expression in expressions:
        for column, factor in expression.broadcast(expression.shape):
            np.add.at(total, column, factor)
    return total


def _spread(array: NDArray, shape: tuple[int, ...]) -> NDArray:
    """Several times as quick as `broadcast_to` on a window's small arrays."""
    if array.shape == shape:
        return array
    spread = np.empty(shape, array.dtype)
    spread[...] = array
    return spread


def _pair(lower: Numbers, upper: Numbers, shape: tuple[int, ...]) -> Floats:
    pair = np.empty((2, *shape))
    pair[0], pair[1] = lower, upper
    return pair.reshape(2, -1)
