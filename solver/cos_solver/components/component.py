"""What a kind of component states about itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Generic, Self, TypeVar, get_args

import numpy as np

from cos_solver.arrays import Floats, Ints, no_rows
from cos_solver.components.network import Network

Item = TypeVar("Item")


@dataclass(frozen=True)
class Component(ABC, Generic[Item]):
    """All the items of one kind. Its further fields are arrays by item and hour.

    Fields are read from, and results written to, the columns of the same name: see `cos_sql.system`.
    """

    items: tuple[Item, ...]

    item: ClassVar[type]
    # The tables `core.<stem>_hours` and `result.<stem>_hours`, and the column that names an item in them.
    stem: ClassVar[str]
    key: ClassVar[str]
    results: ClassVar[tuple[str, ...]]
    # The results that say what could not be met, and the constraint that each stands in for.
    shortfalls: ClassVar[dict[str, str]] = {}

    @abstractmethod
    def add_to(self, network: Network) -> None:
        """Adds its variables, equations, costs and results for one window."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        (cls.item,) = get_args(vars(cls)["__orig_bases__"][0])

    @classmethod
    def none(cls) -> Self:
        return cls((), *(no_rows() for _ in fields(cls)[1:]))

    def close(self, network: Network) -> None:
        """Adds what has to wait until every kind has been added."""

    def opening(self) -> dict[str, Floats]:
        """The results whose last hour the next window needs, each as it stands before the case's first hour."""
        return {}

    def __len__(self) -> int:
        return len(self.items)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._values("name"))

    def each(self, field: str) -> Floats:
        """A field of the items as a column, so that it spreads over the periods. None is NaN."""
        return np.array(self._values(field), dtype=float)[:, None]

    def positions(self, field: str) -> Ints:
        """The zone or city that a field of each item refers to, or -1 for none."""
        return np.array([-1 if at is None else at for at in self._values(field)], dtype=np.int64)

    def nodes(self, network: Network, zones: Ints | None = None, end: str = "") -> Ints:
        """Where each item is connected: at its bus, or else in its zone."""
        zones = self.positions(f"{end}zone") if zones is None else zones
        return network.nodes(zones, self.positions(f"{end}bus"))

    def _values(self, field: str) -> list[Any]:
        return [getattr(item, field) for item in self.items]
