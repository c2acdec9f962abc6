"""A case that is being drafted from a network, and what it has had to do without."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from cos_etl.importers.draft import Draft
from cos_etl.importers.pypsa.file import Component


class Term(NamedTuple):
    """A row of `limit_terms`."""

    quantity: str
    item: str | None = None
    factor: float = 1.0


@dataclass
class Work:
    draft: Draft
    # Stands for an unlimited capacity: more than the network could ever use.
    ample_mw: float
    # What could not be carried over -> the components that it concerns.
    lost: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    dropped: set[Component] = field(default_factory=set)
    # A generator's `p`, in the case's quantities.
    output: dict[Component, list[Term]] = field(default_factory=dict)
    _names: set[tuple[str, str]] = field(default_factory=set)

    def lose(self, what: str, component: Component, applies: object = True) -> None:
        if applies:
            self.lost[what][component.name] = None

    def drop(self, what: str, component: Component) -> None:
        """Nothing of it is carried over."""
        self.lose(what, component)
        self.dropped.add(component)

    def losses(self) -> set[tuple[str, str]]:
        return {(what, name) for what, names in self.lost.items() for name in names}

    def mean(self, what: str, component: Component, values: np.ndarray) -> float:
        self.lose(f"changes in {what} over time, of which the mean is used", component, varies(values))
        return float(values.mean() if varies(values) else values[0])

    def name_in(self, table: str, name: str) -> str:
        """PyPSA names each kind of component apart, and several kinds may share a table."""
        own, count = name, 1
        while (table, own) in self._names:
            count += 1
            own = f"{name} ({count})"
        self._names.add((table, own))
        return own

    def series(self, name: str, values: np.ndarray) -> str:
        return self.draft.add_series(self.name_in("series", name), values)

    def series_if_varying(self, name: str, values: np.ndarray) -> str | None:
        return self.series(name, values) if varies(values) else None

    def limit_hours(self, name: str, sense: str, bound: np.ndarray, terms: Sequence[Term]) -> None:
        series = self.series_if_varying(name, bound)
        self._limit(name, terms, [{"sense": sense, "bound": 0.0 if series else bound[0], "bound_series": series}])

    def limit_total(self, component: Component, name: str, sense: str, total: float, terms: Sequence[Term]) -> None:
        """On a sum that PyPSA weights by its snapshots."""
        start, end = self.draft.times[0], self.draft.end
        turns = [datetime(year + 1, 1, 1) for year in range(start.year, self.draft.times[-1].year)]
        self.lose("limits on a total over several years, of which each year gets its share", component, turns)
        per_hour = total / component.network.weights_h("generators").sum()
        rows = [
            {"sense": sense, "bound": per_hour * (last - first).total_seconds() / 3600, "period": "year"}
            | {"start": first, "end": last}
            for first, last in zip([start, *turns], [*turns, end], strict=True)
        ]
        self._limit(name, terms, rows)

    def _limit(self, name: str, terms: Sequence[Term], rows: list[dict[str, Any]]) -> None:
        name = self.name_in("operating_limits", name)
        for row in rows:
            self.draft.add("operating_limits", name=name, **row)
        for term in terms:
            self.draft.add("limit_terms", name=name, **term._asdict())


def varies(values: np.ndarray) -> bool:
    return not np.allclose(values, values[0], rtol=1e-12, atol=0)
