"""Operating limits have terms, and each term selects something."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import pairwise

from cos_etl.case.selection import Candidate, candidates, names_of, selected
from cos_etl.errors import Problem
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.rows import Row, Tables, grouped, whole

ROOMS = ("headroom", "footroom")
# The other way round, a limit on these would not be linear.
_ONLY = {"headroom": "required", "footroom": "required", "export": "capped"}


def limit_problems(tables: Tables, unread: set[str]) -> Iterator[Problem]:
    limits = grouped(whole(tables["operating_limits"]), "name")
    with_terms = {term["name"] for term in tables["limit_terms"]}
    for name, rows in limits.items():
        if name not in with_terms and "limit_terms" not in unread:
            yield rows[0].problem("name", f"{quoted(name)} has no row in limit_terms, so it limits nothing")
        yield from _rows_of_one_limit(rows)
    among = cache(lambda quantity: candidates(tables, quantity))
    zones = {zone["zone"] for zone in tables["zones"]}
    for term in whole(tables["limit_terms"]):
        if not unread and term["zone"] in (None, *zones):
            yield from _filters(term, among(term["quantity"]))
        if term["within_min"] is not None and term["quantity"] not in ROOMS:
            yield term.problem("within_min", f"applies to headroom and footroom, and not to {term['quantity']}")
        for limit in limits.get(term["name"], [])[:1] if term["quantity"] in _ONLY else ():
            is_capped = term["factor"] * (1 if limit["sense"] == "at_most" else -1) > 0
            if term["factor"] and is_capped != (_ONLY[term["quantity"]] == "capped"):
                cause = f"{term['quantity']} can only be {_ONLY[term['quantity']]}; check its sign and sense"
                yield term.problem("factor", cause)


def _rows_of_one_limit(rows: list[Row]) -> Iterator[Problem]:
    for row in rows:
        if row["start"] and row["end"] and row["end"] <= row["start"]:
            yield row.problem("end", "must be after start")
        for column in ("sense", "period"):
            if row[column] != rows[0][column]:
                yield row.problem(column, f"differs from row {rows[0].number}, which has the same name")
    for earlier, later in pairwise(sorted(rows, key=lambda row: row["start"] or datetime.min)):
        if (later["start"] or datetime.min) < (earlier["end"] or datetime.max):
            yield later.problem("start", f"its dates overlap those of row {earlier.number}, which has the same name")


def _filters(term: Row, among: list[Candidate]) -> Iterator[Problem]:
    quantity, item, label = term["quantity"], term["item"], term["class"]
    names = dict.fromkeys(name for each in among for name in names_of(each) if name)
    labels = dict.fromkeys(each.label for each in among if each.label)
    if not among:
        yield term.problem("quantity", f"selects nothing, as nothing in the case has the quantity {quantity}")
    elif item is not None and item not in names:
        yield term.problem("item", f"{quoted(item)} is nothing that has {quoted(quantity)}{choose_from(item, names)}")
    elif label is not None and label not in labels:
        cause = f"selects nothing: all that has {quoted(quantity)} is of another class than {quoted(label)}"
        yield term.problem("class", f"{cause}{choose_from(label, labels)}")
    elif not selected(term, among):
        filters = {column: term[column] for column in ("item", "zone", "class") if term[column] is not None}
        wanted = " and ".join(f"{column} {quoted(value)}" for column, value in filters.items())
        yield term.problem(list(filters)[-1], f"selects nothing: there is no {quantity} with {wanted}")
