"""Turns PyPSA's generators and storage units into units, sites, hydro plants and stores."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cos_etl.importers.draft import MWH_PER_TCE, Draft, Place
from cos_etl.importers.pypsa_file import Component

SOLAR = re.compile(r"solar|pv|csp", re.IGNORECASE)
WIND = re.compile(r"wind", re.IGNORECASE)
HYDRO = re.compile(r"hydro(?!gen)|\bror\b|river|phs|pump", re.IGNORECASE)


@dataclass
class Plants:
    draft: Draft
    # What could not be carried over -> the components that it concerns.
    lost: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def lose(self, what: str, component: Component, applies: object = True) -> None:
        if applies:
            self.lost[what].append(component.name)

    def mean(self, component: Component, attribute: str, default: float) -> float:
        values = component.series(attribute, default)
        self.lose(f"changes in {attribute} over time, of which the mean is used", component, np.ptp(values))
        return float(values.mean() if np.ptp(values) else values[0])

    def add_generator(self, generator: Component, place: Place) -> None:
        capacity_mw = generator.capacity_mw()
        high, low = generator.series("p_max_pu", 1), generator.series("p_min_pu", 0)
        if generator.get("sign", 1) != 1 or high.max() < 0 or not 0 < capacity_mw < math.inf:
            self.lose("generators with a sign other than 1, or with no finite capacity", generator)
            return
        self.lose("negative output", generator, low.min() < 0)
        high_mw, low_mw = (capacity_mw * np.clip(share, 0, None) for share in (high, np.minimum(low, high)))
        label = generator.get("carrier") or generator.name
        is_free = not generator.series("marginal_cost", 0).any()
        is_variable = np.ptp(high) > 0 and not generator.get("committable", False)
        if is_variable and HYDRO.search(label):
            self.draft.add_run_of_river(generator.name, place, capacity_mw, high_mw)
            self.lose("spill at run-of-river plants, which are must-take", generator, (low_mw < high_mw).any())
        elif SOLAR.search(label) or WIND.search(label) or (is_variable and is_free):
            technology = "solar" if SOLAR.search(label) else "wind"
            self.draft.add_site(generator.name, place, technology, capacity_mw, high_mw, low_mw)
            is_named = SOLAR.search(label) or WIND.search(label)
            self.lose("the technology of free variable generators, which count as wind", generator, not is_named)
        else:
            self._add_unit(generator, place, capacity_mw)
            return
        self.lose("the marginal cost of wind, solar and run-of-river", generator, not is_free)

    def _add_unit(self, generator: Component, place: Place, capacity_mw: float) -> None:
        step_h = generator.network.step_h
        high_mw = capacity_mw * generator.series("p_max_pu", 1).clip(0)
        min_mw = capacity_mw * max(self.mean(generator, "p_min_pu", 0), 0)
        available = self.draft.add_series(f"available {generator.name}", high_mw) if np.ptp(high_mw) else None
        cost_per_mwh = self.mean(generator, "marginal_cost", 0)
        quadratic = self.mean(generator, "marginal_cost_quadratic", 0)
        self.lose("the exact quadratic cost, which became four chords", generator, quadratic)
        row: dict[str, Any] = {
            "unit": generator.name,
            **place._asdict(),
            "class": generator.get("carrier") or None,
            "max_mw": float(high_mw.max()),
            "available_series": available,
            "min_mw": min_mw,
            "cost_per_mwh": cost_per_mwh,
            "quadratic_cost_per_mw2_h": quadratic,
            "must_run": not generator.get("committable", False),
            **self._fuel(generator),
        }
        for direction in ("up", "down"):
            share = generator.get(f"ramp_limit_{direction}")
            row[f"ramp_{direction}_mw_per_h"] = None if share is None else share * capacity_mw / step_h
        if generator.get("committable", False):
            row |= self._commitment(generator, capacity_mw)
        if generator.get("p_init") is not None and row.setdefault("initial_status_h", 1) > 0:
            row["initial_power_mw"] = generator.get("p_init")
        self.draft.add("units", **row)

    def _commitment(self, generator: Component, capacity_mw: float) -> dict[str, float | None]:
        step_h = generator.network.step_h
        up_h, down_h = (step_h * generator.get(f"min_{state}_time", 0) for state in ("up", "down"))
        on_h, off_h = step_h * generator.get("up_time_before", 1), step_h * generator.get("down_time_before", 0)
        start, stop = (generator.get(f"ramp_limit_{event}") for event in ("start_up", "shut_down"))
        return {
            "no_load_cost_per_h": self.mean(generator, "stand_by_cost", 0),
            "start_cost": generator.get("start_up_cost", 0),
            "shutdown_cost": generator.get("shut_down_cost", 0),
            "min_up_h": max(up_h, 1),
            "min_down_h": max(down_h, 1),
            "start_limit_mw": None if start is None else start * capacity_mw,
            "shutdown_limit_mw": None if stop is None else stop * capacity_mw,
            # With no time before, on or off, PyPSA takes the unit to be off and free to start.
            "initial_status_h": math.ceil(on_h) if on_h else -math.ceil(off_h or max(down_h, 1)),
        }

    def _fuel(self, generator: Component) -> dict[str, str | float]:
        """Fuel carries the CO2. Its price is already in the marginal cost."""
        carrier = generator.get("carrier", "")
        co2_t_per_mwh = Component(generator.network, "carriers", carrier).get("co2_emissions", 0)
        efficiency = self.mean(generator, "efficiency", 1)
        if co2_t_per_mwh <= 0 or efficiency <= 0:
            self.lose("negative emissions", generator, co2_t_per_mwh < 0)
            return {}
        if all(fuel["fuel"] != carrier for fuel in self.draft.tables["fuels"]):
            self.draft.add("fuels", fuel=carrier, co2_t_per_t=co2_t_per_mwh * MWH_PER_TCE)
        return {"fuel": carrier, "fuel_t_per_mwh": 1 / (efficiency * MWH_PER_TCE)}

    def add_storage_unit(self, store: Component, place: Place) -> None:
        capacity_mw = store.capacity_mw()
        if not 0 < capacity_mw < math.inf:
            self.lose("storage units with no finite capacity", store)
            return
        power_mw = capacity_mw * self.mean(store, "p_max_pu", 1)
        charge_mw = -capacity_mw * self.mean(store, "p_min_pu", -1)
        efficiencies = [self.mean(store, f"efficiency_{way}", 1) for way in ("store", "dispatch")]
        cost_per_mwh = self.mean(store, "marginal_cost", 0)
        self.lose("a negative marginal cost of a storage unit, which became 0", store, cost_per_mwh < 0)
        inflow_mw = store.series("inflow", 0)
        if inflow_mw.any():
            series = self.draft.add_series(f"inflow {store.name}", inflow_mw * efficiencies[1])
            self.draft.add("hydro", plant=store.name, **place._asdict(), capacity_mw=power_mw, inflow_series=series)
            self.lose("the level and pumps of reservoirs with inflow, which became monthly budgets", store)
            self.lose("the marginal cost of reservoirs with inflow", store, cost_per_mwh > 0)
            return
        is_cyclic = bool(store.get("cyclic_state_of_charge", False))
        self.lose("the best starting level of cyclic stores, which a coarser plan chooses", store, is_cyclic)
        initial_mwh = store.get("state_of_charge_initial", 0)
        self.draft.add(
            "storage",
            storage=store.name,
            kind="pumped_hydro" if HYDRO.search(store.get("carrier") or store.name) else "battery",
            **place._asdict(),
            power_mw=power_mw,
            charge_mw=charge_mw if efficiencies[0] > 0 else 0.0,
            energy_mwh=capacity_mw * store.get("max_hours", 1),
            charge_efficiency=efficiencies[0] or 1.0,
            discharge_efficiency=efficiencies[1],
            cost_per_mwh=max(cost_per_mwh, 0),
            loss_share_per_h=self.mean(store, "standing_loss", 0),
            initial_mwh=0.0 if is_cyclic else initial_mwh,
            cyclic=is_cyclic,
        )
