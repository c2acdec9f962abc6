"""What a calibration sees, and the statistics that are no longer a test once it has."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cos_etl.case.case import Case
from cos_etl.errors import InputError
from cos_etl.schema.study_tables import QUANTITIES
from cos_etl.tables import periods
from cos_etl.tables.names import suggest
from cos_solver.arrays import Floats
from cos_studies.calibration.records import Record, records_within

# Each of these says much the same as the others in its set.
_ALIKE = (
    {"curtailed_wind_mwh", "curtailed_wind_share", "wind_mwh", "curtailed_mwh"},
    {"curtailed_solar_mwh", "curtailed_solar_share", "solar_mwh", "curtailed_mwh"},
    {"thermal_mwh", "thermal_utilisation_h"},
    {"hydro_mwh", "hydro_utilisation_h"},
)
_MONTHS_IN = {"": 12, "H": 6, "Q": 3, "-": 1}


@dataclass(frozen=True)
class Statistic:
    quantity: str
    zone: str
    period: str
    published: float
    role: str

    @property
    def key(self) -> tuple[str, str, str]:
        return self.quantity, self.zone, self.period

    @property
    def months(self) -> set[str]:
        return months_of(self.period)


def months_of(period: str) -> set[str]:
    """`2015Q1` is `2015-01`, `2015-02` and `2015-03`."""
    length = _MONTHS_IN[period[4:5]]
    before = length * (int(period[5:] or 1) - 1)
    return {f"{period[:4]}-{before + month + 1:02}" for month in range(length)}


@dataclass(frozen=True)
class Targets:
    statistics: Sequence[Statistic]
    records: Sequence[Record] = ()

    @property
    def months(self) -> list[str]:
        measured = (record.hours_by_month for record in self.records)
        return sorted(set().union(*(row.months for row in self.statistics), *measured))


def choose_targets(case: Case, period_texts: Sequence[str], quantities: Sequence[str]) -> Targets:
    """The measured hours, and the statistics that lie wholly within the periods.

    Inputs are left out, since the case was built to meet them.
    """
    months: set[str] = set()
    for text in period_texts:
        try:
            months |= months_of(periods.period(text.strip()))
        except ValueError as error:
            raise InputError(f"--period: '{text}' {error}") from None
    measurements = case.tables["backcasts"]
    names = dict.fromkeys([*QUANTITIES, *measurements["name"], *measurements["quantity"]])
    for quantity in quantities:
        if quantity not in names:
            hint = suggest(quantity, names) or f"; the quantities are {', '.join(names)}"
            raise InputError(f"--quantity: there is no '{quantity}'{hint}")
    usable = [row for row in _statistics(case) if row.role != "input"]
    if not usable and measurements.is_empty():
        raise InputError(
            "the case has nothing to fit to: add a `statistics` table, with rows whose role is not input, "
            "or a `backcasts` table"
        )
    within = [row for row in usable if row.months <= months and (row.quantity in quantities or not quantities)]
    records = records_within(case, months, quantities)
    found = {row.quantity for row in within} | {name for each in records for name in (each.name, each.quantity)}
    lacking = [quantity for quantity in quantities if quantity not in found]
    if found and not lacking:
        return Targets(within, records)
    of_what, when = f"{' of ' * bool(lacking)}{', '.join(lacking)}", ", ".join(period_texts)
    if not usable or not set(lacking) <= set(QUANTITIES):
        raise InputError(f"no measurement{of_what} has an hour in both {when} and the case's [time]")
    known = sorted({row.period for row in usable if row.quantity in lacking or not lacking})
    raise InputError(
        f"no statistic{of_what} lies within {when}, "
        f"inputs apart; the case has {'them for ' + ', '.join(known) if known else 'none'}"
    )


def error_scales(targets: Sequence[Statistic]) -> Floats:
    """A quantity's mean published size. Relative errors would let a zone that curtails next to nothing rule the fit."""
    sizes = [np.mean([abs(row.published) for row in targets if row.quantity == target.quantity]) for target in targets]
    for target, size in zip(targets, sizes, strict=True):
        if size == 0:
            raise InputError(f"every {target.quantity} to fit is 0, which gives its errors no scale; use --quantity")
    return np.array(sizes)


def no_longer_tests(case: Case, targets: Sequence[Statistic]) -> list[Statistic]:
    """The `test` rows that share a zone, a month and their kind of quantity with a target."""
    members = case.tables["zones"].select("zone", "region").rows()

    def zones(row: Statistic) -> set[str]:
        return {zone for zone, region in members if row.zone in ("all", zone, region)}

    def overlap(row: Statistic, target: Statistic) -> bool:
        pair = {row.quantity, target.quantity}
        is_alike = len(pair) == 1 or any(pair <= alike for alike in _ALIKE)
        return is_alike and bool(row.months & target.months) and bool(zones(row) & zones(target))

    return [row for row in _statistics(case) if row.role == "test" and any(overlap(row, each) for each in targets)]


def _statistics(case: Case) -> list[Statistic]:
    rows = case.tables["statistics"].select("quantity", "zone", "period", "published", "role").rows()
    return [Statistic(*row) for row in sorted(rows)]
