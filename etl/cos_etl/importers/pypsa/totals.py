"""Limits on sums over all snapshots: global constraints, generators' energies, and the room for CO2."""

import math

from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.layout import ONE_PORT, Layout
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
            work.drop("global constraints on anything but the emissions or output of what is carried over", constraint)
        for sense in senses if terms else ():
            name = constraint.name if len(senses) == 1 else f"{constraint.name}, {sense.replace('_', ' ')}"
            work.limit_total(constraint, name, sense, constraint.get("constant", 0), terms)


def limit_air(work: Work, layout: Layout) -> Component | None:
    """A store that must take all the CO2 is a limit on it. Returns that store, if the case now holds its limit."""
    attached = [each for bus in layout.air for kind in ONE_PORT for each in layout.at(bus, kind)]
    if len(layout.air) != 1 or len(attached) != 1 or attached[0].kind != "stores":
        return None
    (store,), links = attached, [link for link in layout.conversions if link.buses & layout.air.keys()]
    if not links or any(link.component in work.dropped or link.takes.keys() & layout.air.keys() for link in links):
        return None
    has_other_co2 = any(carrier.get("co2_emissions") for carrier in store.network.components("carriers"))
    shares = store.series("e_max_pu", 1)
    if has_other_co2 or store.get("e_cyclic") or store.get("e_nom_extendable") or shares.min() < shares[-1]:
        return None
    if math.isfinite(room_t := store.capacity("e_nom") * shares[-1] - store.get("e_initial", 0)):
        work.limit_total(store, store.name, "at_most", room_t, [Term("co2")])
    return store


def _terms(work: Work, constraint: Component) -> list[Term]:
    kind, attribute = constraint.get("type", "primary_energy"), constraint.get("carrier_attribute", "co2_emissions")
    if kind == "co2_atmosphere" or (kind, attribute) == ("primary_energy", "co2_emissions"):
        return [Term("co2")] if any(fuel["co2_t_per_mwh"] for fuel in work.draft.tables.get("fuels", ())) else []
    if kind not in ("operational_limit", "primary_energy"):
        return []
    factors = {
        each: _per_mwh(work, each, attribute) if kind == "primary_energy" else float(each.get("carrier") == attribute)
        for table in ("generators", "storage_units", "stores")
        for each in constraint.network.components(table)
    }
    members = [each for each, factor in factors.items() if factor]
    work.lose("the part of stores in limits on a carrier", constraint, any(each not in work.output for each in members))
    return [term._replace(factor=term.factor * factors[each]) for each in members for term in work.output.get(each, ())]


def _per_mwh(work: Work, source: Component, attribute: str) -> float:
    """Its carrier's attribute, such as NOx, for each MWh of its output."""
    per_fuel_mwh = Component(source.network, "carriers", source.get("carrier", "")).get(attribute, 0)
    if not per_fuel_mwh or isinstance(per_fuel_mwh, str):
        return 0.0
    work.lose("piecewise efficiencies in limits on a carrier", source, source.curve("efficiency"))
    return per_fuel_mwh / (
        work.mean("efficiencies in limits on a carrier", source, source.series("efficiency", 1)) or 1
    )
