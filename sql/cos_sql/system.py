"""Reads the solver's input from the `core` tables.

A field is the column of the same name. A kind of component has its items in `core.<kind>`, or in `raw.<kind>` where
they need no preparation, and its hourly arrays in `core.<stem>_hours`.
"""

from collections import defaultdict
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
from duckdb import DuckDBPyConnection

from cos_solver.arrays import Bools, Floats
from cos_solver.components.component import Component
from cos_solver.fleet import numbered
from cos_solver.forecast import Forecast
from cos_solver.fuel_prices import FuelPrices
from cos_solver.options import Penalties
from cos_solver.system import KINDS, System
from cos_solver.units import Chp, Edge, Unit, UnitTerm
from cos_sql.catalog import models
from cos_sql.limit_terms import read_terms

Row = dict[str, Any]
Record = TypeVar("Record")


def _item_table(kind: str) -> str:
    return f"core.{kind}" if f"core.{kind}" in (*models(), "core.limits") else f"raw.{kind}"


def _hourly_fields(kind: type[Component]) -> list[str]:
    return [field.name for field in fields(kind) if field.name != "items"]


SYSTEM_READS = (
    *("raw.settings", "core.hours", "core.input_problems"),
    *("core.units", "core.unit_curves", "core.start_categories", "core.chp_edges", "core.unavailable_hours"),
    "core.limit_members",
    *("core.fuel_hours", "core.co2_hours", "core.unit_limits"),
    *map(_item_table, KINDS),
    *(f"core.{KINDS[each.name].stem}_forecast" for each in fields(Forecast)),
    *(f"core.{kind.stem}_hours" for kind in KINDS.values() if _hourly_fields(kind)),
)


def read_system(database: DuckDBPyConnection) -> System:
    """All of the scenario's hours. Items are sorted by name, so the same case always gives the same bits."""
    time = database.sql("SELECT time FROM core.hours ORDER BY time").fetchnumpy()["time"].astype("datetime64[h]")
    (settings,) = _rows(database, "raw.settings", "scenario")
    rows = {name: _rows(database, _item_table(name), kind.key) for name, kind in KINDS.items()}
    positions = {kind.key: {row[kind.key]: at for at, row in enumerate(rows[name])} for name, kind in KINDS.items()}
    terms, unit_terms = read_terms(database, {name: positions[kind.key] for name, kind in KINDS.items()})
    for limit in rows["limits"]:
        limit |= {"terms": tuple(terms[limit["name"]]), "final_mwh": None}

    def component(kind: type[Component], rows: list[Row]) -> Any:
        # A field such as `zone` or `to_zone` refers to an item of another kind, and holds its position.
        links = {name: name.rpartition("_")[2] for name in _field_names(kind.item)}
        links = {name: key for name, key in links.items() if key in positions and name != "name"}
        items: tuple = tuple(
            _record(
                kind.item, row, name=row[kind.key], **{name: positions[links[name]].get(row[name]) for name in links}
            )
            for row in rows
        )
        columns, shape = _hourly_fields(kind), (len(items), len(time))
        return kind(
            items, **(_arrays(database, f"core.{kind.stem}_hours", kind.key, columns, shape) if columns else {})
        )

    def expected(real: Any) -> Any:
        columns, shape = _hourly_fields(type(real)), (len(real), len(time))
        return replace(real, **_arrays(database, f"core.{real.stem}_forecast", real.key, columns, shape))

    limit_rows, limits = _unit_limits(database, len(time))
    units = _units(database, positions, unit_terms, limit_rows)
    kinds = {name: component(kind, rows[name]) for name, kind in KINDS.items()}
    is_day_ahead = settings["forecast_mode"] == "day_ahead"
    return System(
        time=time,
        units=units,
        unit_available=_availability(database, len(units), len(time)),
        **kinds,
        forecast=Forecast(*(expected(kinds[each.name]) for each in fields(Forecast))) if is_day_ahead else None,
        is_secure=settings["network_security"] == "n-1",
        fuel_prices=FuelPrices(
            _by_hour(database, "SELECT price_per_t FROM core.fuel_hours ORDER BY price_row, time", len(time)),
            _by_hour(database, "SELECT price_per_t FROM core.co2_hours ORDER BY time", len(time)),
        ),
        unit_limit_mw=limits[:, 0],
        unit_limit_fall_mw=limits[:, 1],
        penalties=Penalties(**{name: settings[f"penalties_{name}"] for name in Penalties.model_fields}),
        co2_price_per_t=settings["economics_co2_price_per_t"],
        reserve_within_ramp=settings["reserve_within_ramp"],
    )


def _units(
    database: DuckDBPyConnection,
    positions: dict[str, dict[str, int]],
    terms: dict[str, list[UnitTerm]],
    limit_rows: dict[int, int],
) -> tuple[Unit, ...]:
    curves = _by_unit(database, "core.unit_curves", "power_mw")
    starts = _by_unit(database, "core.start_categories", "after_h")
    edges = _by_unit(database, "core.chp_edges", "side, slope, intercept_mw")

    def unit(row: Row) -> Unit:
        points, categories = curves[row["unit_id"]], starts[row["unit_id"]]
        chp = None
        if row["chp"] != "none":
            sides = tuple(_record(Edge, edge) for edge in edges[row["unit_id"]])
            chp = _record(Chp, row, kind=row["chp"], city=positions["city"][row["city"]], edges=sides)
        return _record(
            Unit,
            row,
            name=row["unit"],
            zone=positions["zone"][row["zone"]],
            bus=positions["bus"].get(row["bus"]),
            terms=tuple(terms[row["unit"]]),
            points_mw=tuple(point["power_mw"] for point in points),
            cost_per_h=tuple(point["cost_per_h"] for point in points),
            fuel_t_per_h=tuple(point["fuel_t_per_h"] for point in points),
            start_after_h=tuple(category["after_h"] for category in categories),
            start_cost=tuple(category["cost"] for category in categories),
            start_fuel_t=tuple(category["fuel_t"] for category in categories),
            chp=chp,
            limit_row=limit_rows.get(row["unit_id"]),
            fixed_output_mw=None if row["is_scheduled"] else row["fixed_output_mw"],
        )

    return tuple(map(unit, _rows(database, "core.units", "unit_id")))


def _unit_limits(database: DuckDBPyConnection, hours: int) -> tuple[dict[int, int], Floats]:
    """Each limited unit's row, and by row its limit and that limit's fall. Units with equal hours share a row."""
    found = database.sql("SELECT unit_id, limit_mw, fall_mw FROM core.unit_limits ORDER BY unit_id, time").fetchnumpy()
    limits = np.stack([np.reshape(found[name], (-1, hours)) for name in ("limit_mw", "fall_mw")], axis=1)
    rows = numbered(each.tobytes() for each in limits)
    by_unit = dict(zip(found["unit_id"][::hours].tolist(), rows.tolist(), strict=True))
    return by_unit, limits[np.unique(rows, return_index=True)[1]]


def _by_hour(database: DuckDBPyConnection, query: str, hours: int) -> Floats:
    (values,) = database.sql(query).fetchnumpy().values()
    return np.asarray(values, dtype=np.float64).reshape(-1, hours)


def _availability(database: DuckDBPyConnection, units: int, hours: int) -> Bools:
    out = database.sql(
        "SELECT unit_id, date_diff('hour', (SELECT min(time) FROM core.hours), time) AS hour "
        "FROM core.unavailable_hours"
    ).fetchnumpy()
    available = np.ones((units, hours), dtype=np.bool_)
    available[np.asarray(out["unit_id"]), np.asarray(out["hour"])] = False
    return available


def _arrays(
    database: DuckDBPyConnection, table: str, key: str, columns: list[str], shape: tuple[int, int]
) -> dict[str, Floats]:
    """Columns of a table with a row for each item and hour, as [item, hour]."""
    if not shape[0]:
        return {column: np.zeros(shape) for column in columns}
    found = database.sql(
        f"SELECT {', '.join(columns)} FROM {table} SEMI JOIN core.hours USING (time) ORDER BY {key}, time"
    ).fetchnumpy()
    arrays = {column: np.ma.filled(np.ma.asarray(found[column], dtype=np.float64), np.nan) for column in columns}
    for column, values in arrays.items():
        if values.size != shape[0] * shape[1] or np.isnan(values).any():
            raise ValueError(f"{table}.{column} does not have one number for each {key} and hour")
    return {column: values.reshape(shape) for column, values in arrays.items()}


def _rows(database: DuckDBPyConnection, table: str, order: str) -> list[Row]:
    relation = database.sql(f"FROM {table} ORDER BY {order}")
    columns = relation.columns
    return [dict(zip(columns, row, strict=True)) for row in relation.fetchall()]


def _by_unit(database: DuckDBPyConnection, table: str, order: str) -> dict[int, list[Row]]:
    rows = defaultdict(list)
    for row in _rows(database, table, order):
        rows[row["unit_id"]].append(row)
    return rows


def _record(record: type[Record], row: Row, **given: Any) -> Record:
    """The record's fields that are not given are the row's columns of the same name."""
    return record(**{name: row[name] for name in _field_names(record) if name not in given}, **given)


def _field_names(record: Any) -> list[str]:
    return [field.name for field in fields(record)]
