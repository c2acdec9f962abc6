"""Limits on sums over all snapshots: global constraints, and generators' energies."""

import math

from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.work import Term, Work

SENSES = {"<=": ["at_most"], ">=": ["at_least"], "==": ["at_most", "at_least"]}


def add_totals(work: Work, network: PypsaFile) -> None:
    for generator in network.components("generators"):
        for end, sense in (("min", "at_least"), ("max", "at_most")):
            if (terms := work.output.get(generator)) and math.isfinite(
                total := generator.get(f"e_sum_{end}", math.inf)
            ):
                work.limit_total(generator, f"{generator.name} {end}imum energy", sense, total, terms)
    for constraint in network.components("global_constraints"):
        terms, senses = _terms(work, constraint), SENSES.get(constraint.get("sense", "=="), [])
        if not terms or not senses:
            work.drop("global constraints on anything but the CO2 or output of what is carried over", constraint)
        for sense in senses if terms else ():
            name = constraint.name if len(senses) == 1 else f"{constraint.name}, {sense.replace('_', ' ')}"
            work.limit_total(constraint, name, sense, constraint.get("constant", 0), terms)


def _terms(work: Work, constraint: Component) -> list[Term]:
    kind, attribute = constraint.get("type", "primary_energy"), constraint.get("carrier_attribute", "co2_emissions")
    if kind == "co2_atmosphere" or (kind, attribute) == ("primary_energy", "co2_emissions"):
        return [Term("co2")] if any(fuel["co2_t_per_mwh"] for fuel in work.draft.tables.get("fuels", ())) else []
    if kind != "operational_limit":
        return []
    members = [
        each
        for kind in ("generators", "storage_units", "stores")
        for each in constraint.network.components(kind)
        if each.get("carrier") == attribute
    ]
    work.lose("the part of stores in limits on a carrier", constraint, any(each not in work.output for each in members))
    return [term for each in members for term in work.output.get(each, ())]
