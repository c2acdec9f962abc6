"""The step that resolves limits' filters, and groups the sites that the solver must tell apart."""

from collections import defaultdict
from functools import cache

import polars as pl

from cos_etl.case.case import Case
from cos_etl.case.selection import Candidate, candidates, selected
from cos_etl.step import Step, StepContext
from cos_etl.tables.rows import Row, Tables
from cos_solver.units import SHORT_NOTICE_H

MEMBERS = pl.Schema(
    dict.fromkeys(("name", "quantity", "source", "item"), pl.String())
    | dict.fromkeys(("factor", "within_min"), pl.Float64())
)
LIMITS = pl.Schema(
    dict.fromkeys(("name", "sense", "period"), pl.String())
    | dict.fromkeys(("per_mw", "members_mw", "up_factor", "down_factor"), pl.Float64())
)
# A missed limit is priced by its weakest member, but never so that shedding load for the strongest would pay.
_WIDEST_RATIO = 4
_COUNTS = ("on", "committed")
FARMS = pl.Schema({"site": pl.String(), "farm": pl.String(), "takes_orders": pl.Boolean()})


def resolve_limits(context: StepContext) -> None:
    """What each limit counts, and the farms: groups of a zone's sites with one bus, notice and place in the limits."""
    tables = _as_rows(context.case)
    among = cache(lambda quantity: candidates(tables, quantity))
    terms = [(term, selected(term, among(term["quantity"]))) for term in tables["limit_terms"]]
    farms = _farms(tables, terms, context.case.settings.forecast.mode == "day_ahead")
    farm_of = {site: farm for site, farm, _ in farms}
    members = []
    for term, found in terms:
        quantity = "on" if term["quantity"] in _COUNTS else term["quantity"]
        for source, item, per_factor in dict.fromkeys(_counted(each, farm_of) for each in found):
            members.append((term["name"], quantity, source, item, term["factor"] * per_factor, term["within_min"]))
    context.write("core.limit_members", pl.DataFrame(members, MEMBERS, orient="row").filter(pl.col("factor") != 0))
    context.write("core.limits", pl.DataFrame(_limits(context.case, terms), LIMITS, orient="row"))
    context.write("core.site_farms", pl.DataFrame(farms, FARMS, orient="row"))


def _as_rows(case: Case) -> Tables:
    needed = case.tables if len(case.tables["limit_terms"]) else ("sites", "limit_terms")
    return {name: [Row(values, "") for values in case.tables[name].iter_rows(named=True)] for name in needed}


def _limits(case: Case, terms: list[tuple[Row, list[Candidate]]]) -> list[tuple]:
    """With what a MW of its members typically adds to each, how many such MW they have, and its factors on reserve."""
    members = defaultdict(list)
    for term, found in terms:
        for each in (each for each in found if each.size_mw and term["factor"]):
            per_mw = abs(term["factor"] * each.per_factor)
            members[term["name"]].append((per_mw / (each.size_mw if term["quantity"] in _COUNTS else 1), each.size_mw))
    limits = []
    for name, sense, period in dict.fromkeys(case.tables["operating_limits"].select("name", "sense", "period").rows()):
        effects = [per_mw for per_mw, _ in members[name]] or [1.0]
        per_mw = max(min(effects), max(effects) / _WIDEST_RATIO)
        members_mw = sum(effect * size_mw for effect, size_mw in members[name]) / per_mw
        rooms = (
            max(
                (term["factor"] for term, _ in terms if (term["name"], term["quantity"]) == (name, room)),
                key=abs,
                default=0.0,
            )
            for room in ("headroom", "footroom")
        )
        limits.append((name, sense, period, per_mw, members_mw, *rooms))
    return limits


def _farms(tables: Tables, terms: list[tuple[Row, list[Candidate]]], is_day_ahead: bool) -> list[tuple[str, str, bool]]:
    """Only in zones whose sites of one technology differ. A farm is named after its first site."""
    in_terms = defaultdict(list)
    for number, (_, found) in enumerate(terms):
        for each in (each for each in found if each.table == "sites"):
            in_terms[each.item].append(number)
    groups: dict[tuple, dict[tuple, list[str]]] = defaultdict(lambda: defaultdict(list))
    for site in tables["sites"]:
        takes_orders = is_day_ahead and site["notice_h"] > SHORT_NOTICE_H
        likeness = (site["bus"], takes_orders, *in_terms[site["site"]])
        groups[site["zone"], site["technology"]][likeness].append(site["site"])
    return [
        (site, sites[0], takes_orders)
        for farms in groups.values()
        for (bus, takes_orders, *_), sites in farms.items()
        if len(farms) > 1 or bus or takes_orders
        for site in sites
    ]


def _counted(member: Candidate, farm_of: dict[str, str]) -> tuple[str, str | None, float]:
    """The solver knows a site as a part of its farm, or else of its zone."""
    if member.table != "sites":
        return member.table, member.item, member.per_factor
    return ("farms", farm_of[member.item], 1.0) if member.item in farm_of else ("zones", member.zone, 1.0)


LIMITS_STEP = Step(
    writes=("core.limits", "core.limit_members", "core.site_farms"),
    reads=("raw.limit_terms", "raw.sites"),
    run=resolve_limits,
)
