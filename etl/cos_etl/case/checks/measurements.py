"""A measurement's filters select something, and its series has hours in the case."""

from collections.abc import Iterator

from cos_etl.case.selection import Candidate, candidates, names_of
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.schema.settings import Time
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.rows import Row, Tables, whole

_FILTERS = ("item", "zone", "class", "fuel")
# The filters that apply to each quantity. The others have a zone alone.
_APPLY = {
    "power": _FILTERS,
    "hydro": ("item", "zone"),
    "storage": ("item", "zone", "class"),
    "flow": ("item",),
    "import": ("item", "zone"),
}


def measurement_problems(tables: Tables, unread: set[str]) -> Iterator[Problem]:
    for row in whole(tables["backcasts"]):
        quantity = row["quantity"]
        idle = [column for column in _FILTERS if row[column] and column not in _APPLY.get(quantity, ("zone",))]
        yield from (row.problem(column, f"does not apply to the quantity {quantity}") for column in idle)
        if quantity == "flow" and not row["item"]:
            yield row.problem("item", "needs the name of a tie or branch")
        elif quantity in _APPLY and not idle and not unread and (quantity != "import" or row["item"]):
            yield from _selection(row, tables)


def _selection(row: Row, tables: Tables) -> Iterator[Problem]:
    among = candidates(tables, "charge" if row["quantity"] == "storage" else row["quantity"])
    fuel_of = {unit["unit"]: unit["fuel"] for unit in tables["units"]}

    def values(each: Candidate, column: str) -> tuple[str | None, ...]:
        others = {"zone": each.zone, "class": each.label, "fuel": fuel_of.get(each.item)}
        return names_of(each) if column == "item" else (others[column],)

    if not among:
        yield row.problem("quantity", f"selects nothing, as nothing in the case has the quantity {row['quantity']}")
    for column in (column for column in _FILTERS if row[column] and among):
        known = dict.fromkeys(value for each in among for value in values(each, column) if value)
        among = [each for each in among if row[column] in values(each, column)]
        if not among:
            yield row.problem(column, f"{quoted(row[column])} selects nothing{choose_from(row[column], known)}")


def measurement_notes(tables: Tables, series: dict[str, Series], time: Time) -> Iterator[str]:
    for row in tables["backcasts"]:
        if series[row["series"]].within(time).is_empty():
            yield f"The measurement {quoted(row['name'])} has no value in the case's hours."
