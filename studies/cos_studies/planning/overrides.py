"""A mix as the `--set` options that give a case its capacities."""

from collections.abc import Iterator
from typing import Any

import tomlkit

from cos_etl.case.case import Case
from cos_solver.planning.capacities import STORE_SIZES, Boiler, Capacity, ElectricHeater, Renewable, Store
from cos_solver.planning.grid import Mix
from cos_solver.planning.problem import Problem
from cos_solver.system import System

# What grows with a zone's wind or solar.
_SIZED_COLUMNS = {"sites": "capacity_mw", "capacity": "capacity_mw", "energy_targets": "available_mwh"}


def mix_overrides(case: Case, problem: Problem, mix: Mix) -> list[str]:
    return [
        override
        for capacity, size_mw in zip(problem.capacities, mix, strict=True)
        if size_mw != capacity.existing_mw
        for override in _overrides(case, capacity.built(problem.system, size_mw), capacity, size_mw)
    ]


def _overrides(case: Case, built: System, capacity: Capacity, size_mw: float) -> Iterator[str]:
    match capacity:
        case Renewable() if len(capacity.positions) == _zones_with(case, capacity.technology):
            yield f"scale.{capacity.technology}={capacity.scale_at(size_mw)!r}"
        case Renewable():
            where = {"zone": built.zones.names[capacity.position], "technology": capacity.technology}
            for table, column in _SIZED_COLUMNS.items():
                if len(case.tables[table].filter(**where)):
                    yield _edit(table, where, multiply={column: size_mw / capacity.existing_mw})
            if case.tables["sites"].filter(**where)["available_series"].count():
                yield _edit("sites", where, multiply={"available_factor": size_mw / capacity.existing_mw})
        case Store():
            store = built.storage.items[capacity.position]
            sizes = {name: size for name in STORE_SIZES if (size := getattr(store, name)) is not None}
            yield _edit("storage", {"storage": store.name}, set={"power_mw": size_mw, **sizes})
        case ElectricHeater():
            yield _edit("heaters", {"heater": built.heaters.items[capacity.position].name}, set={"power_mw": size_mw})
        case Boiler():
            yield _edit("cities", {"city": built.cities.items[capacity.position].name}, set={"boiler_mw": size_mw})


def _zones_with(case: Case, technology: str) -> int:
    return case.tables["sites"].filter(technology=technology)["zone"].n_unique()


def _edit(table: str, where: dict[str, str], **change: dict[str, Any]) -> str:
    """Written as TOML, which can quote any name."""
    edits = tomlkit.array()
    edits.append({"table": table, "where": where, **change})
    return f"edits={edits.as_string()}"
