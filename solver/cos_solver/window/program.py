"""A window's linear program: the components' network, with one compiled model per cluster plugged into it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cos_solver.algebra import coefficients
from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.components.network import Network
from cos_solver.model.compiled import PORTS, CompiledCluster
from cos_solver.model.library import compiled_cluster, relaxed_cluster
from cos_solver.model.shape import Form, Shape
from cos_solver.prices import rounded
from cos_solver.system import KINDS
from cos_solver.window.aims import aims
from cos_solver.window.clusters import Clusters
from cos_solver.window.hourly import column_costs, limit_entries
from cos_solver.window.lazy import Lazy
from cos_solver.window.linear import LinearProgram
from cos_solver.window.sums import Sums, as_matrix
from cos_solver.window.unit_terms import UnitTerms
from cos_solver.window.window import Window


@dataclass(frozen=True)
class Program:
    window: Window
    clusters: Clusters
    lp: LinearProgram
    network: Network  # its rows and columns come first
    shapes: list[Shape]
    blocks: list[CompiledCluster]
    column_starts: Ints
    row_starts: Ints
    # Each cluster's power, headroom, footroom and heat by period, as (position, column, coefficient).
    ports: tuple[Ints, Ints, Floats]
    sums: Sums | None

    def columns(self, name: str) -> Ints:
        """The columns of the clusters' variable, by cluster and period."""
        if not self.blocks:
            return np.zeros((0, len(self.window.periods)), dtype=np.int64)
        return np.array([block.model.columns[name] for block in self.blocks]) + self.column_starts[:, None]

    def rows(self, name: str) -> Ints:
        """The rows of a constraint, indexed like the columns of a variable."""
        return np.array([block.model.rows[name] for block in self.blocks]) + self.row_starts[:, None]

    def waive(self, name: str, where: Bools | np.bool_) -> None:
        rows = self.rows(name)[where]
        self.lp.row_lower[rows], self.lp.row_upper[rows] = -np.inf, np.inf

    def bound(self, name: str, lower: Floats | float, upper: Floats | float) -> None:
        columns = self.columns(name)
        self.lp.lower[columns], self.lp.upper[columns] = lower, upper

    def pin(self, name: str, value: Floats | float) -> None:
        self.bound(name, value, value)

    @property
    def kept_shortfalls(self) -> Ints:
        """Their columns."""
        return np.concatenate(
            [each[:, : self.window.periods.kept].ravel() for each in self.network.shortfalls.values()]
        )

    def port_values(self, values: Floats) -> dict[str, Floats]:
        position, column, coefficient = self.ports
        shape = (len(self.blocks), len(PORTS), len(self.window.periods))
        totals = np.bincount(position, coefficient * values[column], minlength=int(np.prod(shape))).reshape(shape)
        return dict(zip(PORTS, totals.swapaxes(0, 1), strict=True))


def assemble(window: Window, clusters: Clusters, big_m: bool, breaks_ties: bool) -> Program:
    """The program with the clusters' own bounds. `cos_solver.window.data` then sets the window's."""
    fleet, periods, first = window.fleet, window.periods, clusters.first
    network = _network(window, breaks_ties)
    unit_terms = UnitTerms(network, fleet, first)
    _add_components(network)
    shapes = [fleet.shapes[unit] if window.heats[unit] else fleet.idle_shapes[unit] for unit in first]
    blocks = _blocks(window, first, shapes, big_m)
    models, own = [block.model for block in blocks], network.lp
    row_starts = np.cumsum([own.row_count, *(len(model.row_lower) for model in models)])[:-1]
    column_starts = np.cumsum([own.column_count, *(len(model.lower) for model in models)])[:-1]
    entries = _stacked([model.matrix for model in models], row_starts, column_starts)

    port_starts = np.arange(len(blocks)) * len(PORTS) * len(periods)
    ports = _stacked([block.ports for block in blocks], port_starts, column_starts)
    plugged = (_port_rows(network, fleet.zone[first], fleet.bus[first], fleet.city[first])[ports[0]], *ports[1:])
    hourly = limit_entries(window, clusters, blocks, row_starts, column_starts)
    counted = unit_terms.entries(blocks, column_starts, ports)
    row, column, value = (
        np.concatenate(list[Any](parts))
        for parts in zip(own.entries(), entries, plugged, hourly, *counted, strict=True)
    )
    # The plan's units may each stand for several.
    sizes = clusters.total(window.system.unit_available.max(axis=1).clip(1))
    sized = list(zip(models, sizes, strict=True))
    (lower, upper), (row_lower, row_upper) = own.bounds, own.row_bounds
    is_count = np.concatenate([np.zeros(own.column_count, dtype=bool), *(model.is_count for model in models)])
    is_count[network.switches] = True
    lp = LinearProgram(
        row=row,
        column=column,
        value=value,
        row_lower=np.concatenate([row_lower, *(model.row_lower for model in models)]),
        row_upper=np.concatenate([row_upper, *(model.row_upper for model in models)]),
        lower=np.concatenate([lower, *(model.lower * size for model, size in sized)]),
        upper=np.concatenate([upper, *(model.upper * size for model, size in sized)]),
        scale=np.where(is_count, 1.0, fleet.typical_mw),
        least_objective=window.least_objective,
        cost=rounded(
            np.concatenate(
                [
                    coefficients(network.costs + network.penalties, own.column_count),
                    *(column_costs(window, *each) for each in zip(clusters.members, blocks, strict=True)),
                ]
            )
        ),
    )
    lp, sums = Sums.out_of(lp, own.sum_rows, own.sum_columns) if len(own.sum_rows) else (lp, None)
    if sums and network.watch:
        watched = as_matrix(network.watch.watched, len(lp.cost))
        lp = replace(lp, lazy=Lazy(network.watch, watched, sums.expansion(), np.zeros(len(lp.cost)), window.cuts))
    return Program(window, clusters, lp, network, shapes, blocks, column_starts, row_starts, ports, sums)


def _blocks(window: Window, units: Ints, shapes: list[Shape], big_m: bool) -> list[CompiledCluster]:
    """The compiled model of each unit's cluster."""
    system, fleet, periods = window.system, window.fleet, window.periods
    has_down_reserve = (system.zones.reserve_down_mw.max(axis=1)[fleet.zone] > 0) | fleet.counts_footroom
    has_down_reserve |= window.sees_extremes

    def block(unit: int, shape: Shape) -> CompiledCluster:
        if not fleet.has_commitment:
            return relaxed_cluster(shape, periods, bool(has_down_reserve[unit]))
        outages = tuple(np.flatnonzero(window.outage_starts[unit]).tolist())
        if shape.follows_series and not shape.minds_outages:  # Its hours out could otherwise need a model each day.
            outages = ()
        form = Form(outages, system.reserve_within_ramp, bool(has_down_reserve[unit]), big_m)
        return compiled_cluster(shape, periods, form)

    shape_id = np.where(window.heats, fleet.shape_id, fleet.idle_shape_id)
    alike = Clusters.by(shape_id[units], has_down_reserve[units], window.outage_starts[units])
    distinct = [block(units[k], shapes[k]) for k in alike.first]
    return [distinct[k] for k in alike.of_unit.tolist()]


def _network(window: Window, breaks_ties: bool) -> Network:
    system, fleet = window.system, window.fleet
    return Network(
        periods=window.periods,
        prices=fleet.steering,
        fuel_prices=system.fuel_prices,
        before=window.state.before,
        after=window.target.results if window.target and window.pins_final_power else {},
        aims=aims(window),
        ends_month=~window.periods.throughout(~window.ends_month),
        reaches_end=system.reaches_end and not window.target,
        may_fall_short=window.may_fall_short,
        zone_of_city=system.cities.positions("zone"),
        chp_capacity_mw=fleet.chp_capacity_mw(system),
        breaks_ties=breaks_ties,
        sees_extremes=window.sees_extremes,
        directions=window.directions,
        kinds={name: getattr(system, name) for name in KINDS},
        has_buses=np.bincount(system.buses.positions("zone"), minlength=len(system.zones)) > 0,
        is_secure=system.is_secure,
        ordered_off_share=window.ordered_off_share,
    )


def _add_components(network: Network) -> None:
    present = list(filter(len, network.kinds.values()))
    for component in present:
        component.add_to(network)
    for component in present:
        component.close(network)


def _stacked(matrices: list, row_starts: Ints, column_starts: Ints) -> tuple[Ints, Ints, Floats]:
    counts = [len(matrix.data) for matrix in matrices]
    none = np.zeros(0, dtype=np.int64)
    return (
        np.concatenate([none, *(matrix.coords[0] for matrix in matrices)]) + np.repeat(row_starts, counts),
        np.concatenate([none, *(matrix.coords[1] for matrix in matrices)]) + np.repeat(column_starts, counts),
        np.concatenate([np.zeros(0), *(matrix.data for matrix in matrices)]),
    )


def _port_rows(network: Network, zone: Ints, bus: Ints, city: Ints) -> Ints:
    """The network's row that each cluster, port and period adds to."""
    rows = np.zeros((len(zone), len(PORTS), len(network.periods)), dtype=np.int64)
    for port, balance in enumerate(PORTS.values()):
        place = {"heat": city, "power": network.nodes(zone, bus)}.get(balance, zone)
        if (place >= 0).any():
            rows[place >= 0, port] = getattr(network, balance).rows.positions[place[place >= 0]]
    return rows.ravel()
