"""States RTS-GMLC's reserve products as operating limits.

A MW of room serves one product only. So every set of products must fit into what their providers can reach, each
provider in the longest time that any of its products in the set allows. A set is written only if no others imply it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft
from cos_etl.importers.rts_files import Record, RtsFiles

# What counts as room, by direction and by the kind of provider.
QUANTITIES = {
    "Up": {"unit": "headroom", "battery": "headroom", "wind": "curtailed_wind", "solar": "curtailed_solar"},
    "Down": {"unit": "footroom", "wind": "wind", "solar": "solar"},
}
MOST_PRODUCTS = 12  # in one direction, whose sets are all tried


@dataclass(frozen=True)
class Provider:
    name: str
    kind: str
    label: str  # what `class` selects it by
    zone: str


Reach = dict[Provider, float]  # minutes


@dataclass(frozen=True, eq=False)
class Product:
    name: str
    required_mw: np.ndarray
    reach: Reach


def add_reserves(draft: Draft, files: RtsFiles, generators: list[Record], area_of: dict[str, str]) -> None:
    providers = {each.name: each for each in _providers(draft)}
    products: dict[str, list[Product]] = defaultdict(list)
    unable: dict[str, None] = {}
    for row in files.table("reserves", required=False):
        name, direction = row.text("Reserve Product"), row.text("Direction")
        if direction not in QUANTITIES:
            raise InputError(Problem("must be Up or Down", row.file, row.row, "Direction"))
        areas, categories = _listed(row, "Eligible Regions"), _listed(row, "Eligible Device SubCategories")
        reach = {}
        for each in generators:
            if area_of[each.text("Bus ID")] in areas and each.text("Category") in categories:
                provider = providers.get(each.text("GEN UID"))
                if provider and provider.kind in QUANTITIES[direction]:
                    reach[provider] = row.number("Timeframe (sec)") / 60
                else:
                    unable[each.text("GEN UID")] = None
        hourly_mw = files.series("Reserve", name, "Requirement")
        required_mw = np.full(len(draft.times), row.number("Requirement (MW)")) if hourly_mw is None else hourly_mw
        if reach and len(products[direction]) < MOST_PRODUCTS:
            products[direction].append(Product(name, required_mw, reach))
        else:
            draft.left_out.append(f"the reserve product {name}")
    draft.leave_out("reserve from", unable)
    for direction, own in products.items():
        for together, reach in _needed_sets(own):
            name = " + ".join(product.name for product in together)
            series = draft.add_series(f"reserve {name}", sum(product.required_mw for product in together))
            draft.add("operating_limits", name=name, sense="at_least", bound_series=series)
            for provider, selection in _selections(list(providers.values()), reach):
                quantity = QUANTITIES[direction][provider.kind]
                within_min = reach[provider] if provider.kind == "unit" else None
                draft.add("limit_terms", name=name, quantity=quantity, **selection, within_min=within_min)


def _providers(draft: Draft) -> Iterator[Provider]:
    for row in draft.tables.get("units", ()):
        yield Provider(row["unit"], "unit", row["class"], row["zone"])
    for row in draft.tables.get("sites", ()):
        yield Provider(row["site"], "must-take" if row["must_take"] else row["technology"], row["class"], row["zone"])
    for row in draft.tables.get("storage", ()):
        yield Provider(row["storage"], row["kind"], row["kind"], row["zone"])


def _listed(row: Record, column: str) -> set[str]:
    return {part.strip() for part in row.text(column).strip("()").split(",")}


def _needed_sets(products: list[Product]) -> Iterator[tuple[Sequence[Product], Reach]]:
    """A set is implied if it falls into parts with no provider in common, or if a larger one has the same reach."""
    for size in range(1, len(products) + 1):
        for together in combinations(products, size):
            reach: Reach = {}
            for product in together:
                reach |= {each: max(minutes, reach.get(each, 0)) for each, minutes in product.reach.items()}
            fitting = [p for p in products if all(reach.get(each, -1) >= minutes for each, minutes in p.reach.items())]
            if len(fitting) == size and _share_providers(together):
                yield together, reach


def _share_providers(products: Sequence[Product]) -> bool:
    reached = set(products[0].reach)
    for _ in products:
        reached.update(*(each.reach for each in products if not reached.isdisjoint(each.reach)))
    return all(reached.issuperset(each.reach) for each in products)


def _selections(providers: list[Provider], reach: Reach) -> Iterator[tuple[Provider, dict[str, str]]]:
    """The widest filters that select only providers of one kind and reach, each with one of those providers."""
    found = {}
    for provider in reach:
        in_class = [each for each in providers if each.label == provider.label]
        in_zone = [each for each in in_class if each.zone == provider.zone]
        for members, selection in (
            (in_class, {"class": provider.label}),
            (in_zone, {"class": provider.label, "zone": provider.zone}),
            ([provider], {"item": provider.name, "class": provider.label}),
        ):
            if len({(each.kind, reach.get(each)) for each in members}) == 1:
                found[tuple(selection.items())] = provider, selection
                break
    yield from found.values()
