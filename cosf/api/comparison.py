"""A comparison that can show itself."""

from dataclasses import dataclass
from typing import Self

from cos_studies import comparison


@dataclass(frozen=True, repr=False)
class Comparison(comparison.Comparison):
    """`table` has a row for each scenario, the baseline's first. Read `notes` before trusting the differences."""

    _caveats: tuple[str, ...] = ()

    @classmethod
    def _of(cls, found: comparison.Comparison, caveats: list[str]) -> Self:
        return cls(found.baseline, found.table, found.notes, tuple(caveats))

    def __repr__(self) -> str:
        table = self.table.select("scenario", "curtailed_mwh", "recovered_mwh", "co2_avoided_t", "net_cost")
        return "\n".join([f"cosf.Comparison with {self.baseline!r}", str(table), *self._caveats, *self.notes])

    def _repr_html_(self) -> str:
        from cos_report.cards import comparison_card

        return comparison_card(self, self._caveats)
