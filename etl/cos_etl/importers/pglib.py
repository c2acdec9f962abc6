"""Imports an instance of pglib-uc as one window, with that library's own meaning of each limit."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import Draft, Place, hours_from
from cos_etl.schema import limits
from cos_etl.tables.cells import PROBLEMS_PER_COLUMN, read_bytes
from cos_etl.tables.decode import decode

ZONE = "system"
UNDATED_START = datetime(2020, 1, 1)


class Record(BaseModel):
    model_config = ConfigDict(extra="allow", allow_inf_nan=False)


class Point(Record):
    mw: float
    cost: float


class Start(Record):
    lag: int
    cost: float


class Thermal(Record):
    must_run: bool
    power_output_minimum: float
    power_output_maximum: float
    ramp_up_limit: float
    ramp_down_limit: float
    ramp_startup_limit: float
    ramp_shutdown_limit: float
    time_up_minimum: int
    time_down_minimum: int
    power_output_t0: float
    unit_on_t0: bool
    time_up_t0: int
    time_down_t0: int
    startup: list[Start]
    piecewise_production: list[Point] = Field(min_length=1)


class Renewable(Record):
    power_output_minimum: list[float]
    power_output_maximum: list[float]


class Instance(Record):
    time_periods: int = Field(ge=1, le=8784)
    demand: list[float]
    reserves: list[float] | None = None
    thermal_generators: dict[str, Thermal]
    renewable_generators: dict[str, Renewable] = {}


def read_pglib(file: Path) -> Draft:
    instance = _instance(file)
    hours = instance.time_periods
    draft = Draft(file.stem, hours_from(_start(file), hours))
    draft.settings = {
        "solve": {"window_hours": hours, "lookahead_hours": 0, "gap": 0.005},
        "reserve": {"within_ramp": True},
    }

    def hourly(name: str, values: list[float]) -> np.ndarray:
        if len(values) < hours:
            raise InputError(Problem(f"{name} has {len(values)} values for {hours} time_periods", file))
        return np.array(values[:hours])

    load = draft.add_series("load", hourly("demand", instance.demand))
    reserve = draft.add_series("reserve", hourly("reserves", instance.reserves)) if instance.reserves else None
    draft.add("zones", zone=ZONE, load_series=load, reserve_series=reserve)
    for name, unit in instance.thermal_generators.items():
        _add_unit(draft, name, unit)
    unclear = []
    for name, plant in instance.renewable_generators.items():
        low_mw, high_mw = hourly(name, plant.power_output_minimum), hourly(name, plant.power_output_maximum)
        is_solar = re.search("pv|solar|csp", name, re.IGNORECASE)
        if "hydro" in name.lower() and np.array_equal(low_mw, high_mw):
            draft.add_run_of_river(name, Place(ZONE), 0, high_mw)
            continue
        draft.add_site(name, Place(ZONE), "solar" if is_solar else "wind", 0, high_mw, low_mw)
        unclear += [] if is_solar or "wind" in name.lower() else [name]
    draft.leave_out("the technology of renewables whose name does not give it, which count as wind", unclear)
    if any(instance.reserves or ()):
        draft.leave_out(
            "reserve above minimum output plus ramp-down in the last hour on",
            (name for name, unit in instance.thermal_generators.items() if _loses_reserve(unit)),
        )
    records = [instance, *instance.thermal_generators.values(), *instance.renewable_generators.values()]
    draft.leave_out("unknown keys", sorted({key for each in records for key in each.model_extra or ()} - {"name"}))
    return draft


def _instance(file: Path) -> Instance:
    text, _ = decode(read_bytes(file, limits.FILE_BYTES), file)
    try:
        return Instance.model_validate_json(text)
    except ValidationError as error:
        raise InputError(
            Problem(f"{'.'.join(map(str, detail['loc'])) or 'not a pglib-uc instance'}: {detail['msg']}", file)
            for detail in error.errors()[:PROBLEMS_PER_COLUMN]
        ) from None


def _start(file: Path) -> datetime:
    """Instances have no dates, except in their names."""
    date = re.search(r"(19|20)\d\d-\d\d-\d\d", file.name)
    try:
        return datetime.fromisoformat(date[0]) if date else UNDATED_START
    except ValueError:
        return UNDATED_START


def _add_unit(draft: Draft, name: str, unit: Thermal) -> None:
    min_mw = unit.power_output_minimum
    draft.add(
        "units",
        unit=name,
        zone=ZONE,
        max_mw=unit.power_output_maximum,
        min_mw=min_mw,
        ramp_up_mw_per_h=unit.ramp_up_limit,
        ramp_down_mw_per_h=unit.ramp_down_limit,
        # pglib's ramps act on output above the minimum, so they also bind in the first and last hour on.
        start_limit_mw=min(unit.ramp_startup_limit, min_mw + unit.ramp_up_limit),
        shutdown_limit_mw=min(unit.ramp_shutdown_limit, min_mw + unit.ramp_down_limit),
        min_up_h=unit.time_up_minimum,
        min_down_h=unit.time_down_minimum,
        must_run=unit.must_run,
        initial_status_h=max(unit.time_up_t0, 1) if unit.unit_on_t0 else -max(unit.time_down_t0, 1),
        initial_power_mw=unit.power_output_t0 if unit.unit_on_t0 else 0.0,
    )
    for power_mw, cost in {point.mw: point.cost for point in unit.piecewise_production}.items():
        draft.add("cost_curves", unit=name, power_mw=power_mw, cost_per_h=cost)
    for start in unit.startup:
        draft.add("start_costs", unit=name, after_h=start.lag, cost=start.cost)


def _loses_reserve(unit: Thermal) -> bool:
    limit_mw = min(unit.ramp_shutdown_limit, unit.power_output_maximum)
    return not unit.must_run and unit.power_output_minimum + unit.ramp_down_limit < limit_mw - 1e-6
