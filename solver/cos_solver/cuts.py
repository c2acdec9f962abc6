"""Rows that are too many to state at once. Each is added when a solution breaks it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from scipy.sparse import csr_array

from cos_solver.algebra import Linear
from cos_solver.arrays import Floats

Key = tuple[int, ...]


class Watch(ABC):
    """Its rows are `matrix @ quantities <= upper`, where the quantities are those of `watched`, flattened."""

    watched: list[Linear]

    @abstractmethod
    def broken(self, quantities: Floats) -> list[Key]:
        """The rows that are most worth adding. None only if all hold."""

    @abstractmethod
    def rows(self, keys: list[Key]) -> tuple[csr_array, Floats]: ...


@dataclass(frozen=True)
class Priced:
    """The added rows, with what one more unit of each one's bound would save."""

    keys: list[Key]
    saving: Floats
    penalty_saving: Floats  # the part of it that is penalties
