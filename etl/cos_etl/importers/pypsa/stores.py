"""Storage units and stores, as batteries, heat stores and reservoirs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component
from cos_etl.importers.pypsa.fuels import UNCOUNTED_CO2, carrier_co2_t_per_mwh
from cos_etl.importers.pypsa.generators import named_technology
from cos_etl.importers.pypsa.layout import LinkedStore
from cos_etl.importers.pypsa.work import Term, Work, varies

# A zone and bus, or a city.
Where = dict[str, str | None]


@dataclass(frozen=True)
class Way:
    """Into a store or out of it. Power and cost are on the grid's side."""

    limit_mw: np.ndarray
    efficiency: float = 1.0
    cost_per_mwh: float = 0.0


class Flows(NamedTuple):
    """What a store takes and gives, in the case's quantities."""

    charge: list[Term]
    discharge: list[Term]


def add_storage_unit(work: Work, unit: Component, where: Where) -> None:
    capacity_mw = min(unit.capacity(), work.ample_mw) if unit.capacity() == math.inf else unit.capacity()
    if not capacity_mw > 0:
        work.drop("stores with no capacity", unit)
        return
    efficiencies = [
        work.mean("efficiencies", unit, unit.series(f"efficiency_{way}", 1)) for way in ("store", "dispatch")
    ]
    cost_per_mwh = work.mean("the costs of stores", unit, unit.series("marginal_cost", 0))
    charge = Way(capacity_mw * (-unit.series("p_min_pu", -1)).clip(0) * (efficiencies[0] > 0), efficiencies[0] or 1.0)
    discharge = Way(capacity_mw * unit.series("p_max_pu", 1).clip(0), efficiencies[1], cost_per_mwh)
    energy_mwh = capacity_mw * unit.get("max_hours", 1)
    is_cyclic = bool(unit.get("cyclic_state_of_charge", False))
    levels = _levels(work, unit, unit.get("state_of_charge_initial", 0), "state_of_charge_set", is_cyclic)
    add = _add_reservoir if "zone" in where and unit.series("inflow", 0).any() else _add_storage
    flows = add(work, unit, where, charge, discharge, energy_mwh, levels)
    if "zone" in where:
        _hold_set_dispatch(work, unit, flows, charge, discharge)


def add_store(work: Work, store: Component, where: Where, links: LinkedStore | None = None) -> None:
    size_mwh = store.capacity("e_nom")
    size_mwh = work.ample_mw * len(work.draft.times) if size_mwh == math.inf else size_mwh
    lowest_mwh, highest_mwh = (
        size_mwh * work.mean("the limits of a store's level", store, store.series(f"e_{end}_pu", default))
        for end, default in (("min", 0), ("max", 1))
    )
    if not (energy_mwh := highest_mwh - lowest_mwh) > 0:
        work.drop("stores with no capacity", store)
        return
    work.lose("the standing loss of what a store must always hold", store, lowest_mwh and store.get("standing_loss"))
    levels = _levels(work, store, store.get("e_initial", 0), "e_set", bool(store.get("e_cyclic", False))) - lowest_mwh
    charge = discharge = Way(np.full(len(work.draft.times), min(energy_mwh, work.ample_mw)))
    if links:
        charge, discharge = (
            _way(work, link, links.host, is_charging)
            for link, is_charging in ((links.charger, True), (links.discharger, False))
        )
    flows = _add_storage(work, store, where, charge, discharge, energy_mwh, levels)
    if "zone" in where and not links:
        _hold_set_dispatch(work, store, flows, charge, discharge)


def _hold_set_dispatch(work: Work, store: Component, flows: Flows, charge: Way, discharge: Way) -> None:
    """In an hour with no set value, the limits are those that the store has anyway."""
    net = [*flows.discharge, *(term._replace(factor=-1) for term in flows.charge)]
    settable = {
        "p_set": ("output", net, -charge.limit_mw, discharge.limit_mw),
        "p_dispatch_set": ("discharge", flows.discharge, np.zeros(1), discharge.limit_mw),
        "p_store_set": ("charge", flows.charge, np.zeros(1), charge.limit_mw),
    }
    for attribute, (label, terms, low_mw, high_mw) in settable.items():
        set_mw = store.series(attribute, math.nan)
        if terms and not np.isnan(set_mw).all():
            what = "running a store the other way too, in hours with a set charge or discharge"
            work.lose(what, store, attribute != "p_set" and (set_mw > 0).any() and charge.limit_mw.any())
            for end, sense, free_mw in (("least", "at_least", low_mw), ("most", "at_most", high_mw)):
                bound_mw = np.where(np.isnan(set_mw), free_mw, set_mw)
                work.limit_hours(f"{store.name} {end} {label}", sense, bound_mw, terms)


def _way(work: Work, link: Conversion, host: str, is_charging: bool) -> Way:
    (taken,), (given,) = link.takes.values(), link.gives.values()
    is_forward = (host in link.takes) == is_charging
    at_host = taken if host in link.takes else given
    efficiency = work.mean("efficiencies", link.component, given / taken)
    work.lose(
        "the energy that a lossy link gains when it runs backwards", link.component, not is_forward and efficiency < 1
    )
    work.lose("the least flow of links", link.component, link.low.max() > 0)
    cost_per_mwh = work.mean("the costs of stores", link.component, link.cost_per_mwh / at_host)
    limit_mw = link.capacity_mw(work) * at_host * (link.high if is_forward else -link.low).clip(0)
    return Way(limit_mw, min(efficiency, 1), cost_per_mwh) if is_forward else Way(limit_mw, 1.0, -cost_per_mwh)


def _levels(work: Work, store: Component, initial_mwh: float, attribute: str, is_cyclic: bool) -> np.ndarray:
    """The first and the last. NaN: free, and for the first the same as the last."""
    set_mwh = store.series(attribute, math.nan)
    before_last = store.network.snapshots.of_row < store.network.snapshots.of_row[-1]
    work.lose("levels that are set before the last snapshot", store, not np.isnan(set_mwh[before_last]).all())
    return np.array([math.nan if is_cyclic else initial_mwh, set_mwh[-1]])


def _add_storage(
    work: Work, store: Component, where: Where, charge: Way, discharge: Way, energy_mwh: float, levels: np.ndarray
) -> Flows:
    name, is_cyclic = work.name_in("storage", store.name), bool(np.isnan(levels[0]))
    work.lose(UNCOUNTED_CO2, store, not is_cyclic and carrier_co2_t_per_mwh(store))
    cost_per_mwh = discharge.cost_per_mwh + charge.cost_per_mwh / (charge.efficiency * discharge.efficiency or 1)
    work.lose("the cost of charging a store, which is paid as it discharges", store, charge.cost_per_mwh)
    work.lose("a negative marginal cost of a store, which became 0", store, cost_per_mwh < 0)
    work.lose("a store's level beyond its limits", store, (levels < 0).any() or (levels > energy_mwh).any())
    loss_share = work.mean("standing losses", store, store.series("standing_loss", 0))
    # PyPSA loses none of the initial level in the first hour.
    initial_mwh = 0.0 if is_cyclic else np.clip(levels[0] / max(1 - loss_share, 0.5), 0, energy_mwh)
    is_full = levels[0] <= energy_mwh < levels[0] / max(1 - loss_share, 0.5)
    work.lose("the first hour without standing loss of a store that starts full", store, is_full)
    has_inflow = "zone" in where and store.series("inflow", 0).any()
    is_pumped = has_inflow or named_technology(store) == "hydro"
    work.draft.add(
        "storage",
        storage=name,
        kind="heat" if "city" in where else "pumped_hydro" if is_pumped else "battery",
        **where,
        power_mw=discharge.limit_mw.max(),
        charge_mw=charge.limit_mw.max(),
        energy_mwh=energy_mwh,
        charge_efficiency=charge.efficiency,
        discharge_efficiency=discharge.efficiency,
        cost_per_mwh=max(cost_per_mwh, 0),
        loss_share_per_h=loss_share,
        initial_mwh=initial_mwh,
        final_mwh=None if np.isnan(levels[1]) else levels[1].clip(0, energy_mwh),
        cyclic=is_cyclic,
    )
    for quantity, way in (("charge", charge), ("discharge", discharge)):
        if varies(way.limit_mw) and "city" in where:
            work.lose("changes in a heat store's power over time, of which the highest is used", store)
        elif varies(way.limit_mw):
            work.limit_hours(f"{name} {quantity}", "at_most", way.limit_mw, [Term(quantity, name)])
    return Flows([Term("charge", name)], [Term("discharge", name)])


def _add_reservoir(
    work: Work, unit: Component, where: Where, charge: Way, discharge: Way, energy_mwh: float, levels: np.ndarray
) -> Flows:
    """Its water is counted as the output that it gives."""
    name, (initial_mwh, final_mwh) = work.name_in("hydro", unit.name), levels
    if np.isnan(initial_mwh):
        solved_mwh = unit.series("state_of_charge", math.nan)[-1]
        initial_mwh = final_mwh = next(each for each in (final_mwh, solved_mwh, energy_mwh / 2) if not np.isnan(each))
        is_guessed = np.isnan(levels[1]) and np.isnan(solved_mwh)
        work.lose("the best starting level of cyclic reservoirs, which start and end half full", unit, is_guessed)
    work.draft.add(
        "hydro",
        plant=name,
        **where,
        capacity_mw=discharge.limit_mw.max(),
        inflow_series=work.series(f"inflow {name}", unit.series("inflow", 0).clip(0) * discharge.efficiency),
        reservoir_mwh=energy_mwh * discharge.efficiency,
        initial_mwh=min(initial_mwh, energy_mwh) * discharge.efficiency,
        final_mwh=min(np.nan_to_num(final_mwh), energy_mwh) * discharge.efficiency,
    )
    work.lose(UNCOUNTED_CO2, unit, not np.isnan(levels[0]) and carrier_co2_t_per_mwh(unit))
    pumps: list[Term] = []
    turbines = [Term("hydro", name)]
    if charge.limit_mw.any() and energy_mwh > 0:
        # A store has no inflow and a reservoir no pumps, so the two share the turbines.
        pumped_levels = np.array([math.nan if np.isnan(levels[0]) else 0, math.nan])
        pumps, pumped = _add_storage(work, unit, where, charge, discharge, energy_mwh, pumped_levels)
        turbines += pumped
        work.lose("the shared volume of reservoirs with pumps, which natural and pumped water may each fill", unit)
    if varies(discharge.limit_mw) or len(turbines) > 1:
        work.limit_hours(f"{name} maximum", "at_most", discharge.limit_mw, turbines)
    work.lose("the standing loss of natural water in reservoirs", unit, unit.series("standing_loss", 0).any())
    work.lose("the marginal cost of reservoirs with inflow", unit, discharge.cost_per_mwh)
    work.lose("negative inflow", unit, unit.series("inflow", 0).min() < 0)
    return Flows(pumps, turbines)
