"""A window's linear program: the network's compiled model, with one compiled model per cluster plugged into it."""

from dataclasses import dataclass

import numpy as np

from cos_solver.model.compiled import PORTS, Compiled, CompiledCluster
from cos_solver.model.library import compiled_cluster, compiled_network
from cos_solver.model.shape import Form, Shape
from cos_solver.system import Bools, Floats, Ints
from cos_solver.window.clusters import Clusters
from cos_solver.window.linear import LinearProgram
from cos_solver.window.window import Window


@dataclass(frozen=True)
class Program:
    window: Window
    clusters: Clusters
    lp: LinearProgram
    network: Compiled  # its rows and columns come first
    shapes: list[Shape]
    blocks: list[CompiledCluster]
    column_starts: Ints
    row_starts: Ints
    # Each cluster's power, headroom, footroom and heat by period, as (position, column, coefficient).
    ports: tuple[Ints, Ints, Floats]

    def columns(self, name: str) -> Ints:
        """The columns of a variable: [item, period] for the network's, [cluster, period] for the clusters'."""
        if name in self.network.columns:
            return self.network.columns[name]
        if not self.blocks:
            return np.zeros((0, len(self.window.periods)), dtype=np.int64)
        return np.array([block.model.columns[name] for block in self.blocks]) + self.column_starts[:, None]

    def rows(self, name: str) -> Ints:
        """The rows of a constraint, indexed like the columns of a variable."""
        if name in self.network.rows:
            return self.network.rows[name]
        return np.array([block.model.rows[name] for block in self.blocks]) + self.row_starts[:, None]

    def waive(self, name: str, where: Bools | np.bool_) -> None:
        rows = self.rows(name)[where]
        self.lp.row_lower[rows], self.lp.row_upper[rows] = -np.inf, np.inf

    def bound(self, name: str, lower: Floats | float, upper: Floats | float) -> None:
        columns = self.columns(name)
        self.lp.lower[columns], self.lp.upper[columns] = lower, upper

    def pin(self, name: str, value: Floats | float) -> None:
        self.bound(name, value, value)

    def port_values(self, values: Floats) -> dict[str, Floats]:
        position, column, coefficient = self.ports
        shape = (len(self.blocks), len(PORTS), len(self.window.periods))
        totals = np.bincount(position, coefficient * values[column], minlength=int(np.prod(shape))).reshape(shape)
        return dict(zip(PORTS, totals.swapaxes(0, 1), strict=True))


def assemble(window: Window, clusters: Clusters, big_m: bool = False) -> Program:
    """The program with the models' own bounds. `cos_solver.window.data` then sets the window's."""
    fleet, periods, first = window.fleet, window.periods, clusters.first
    network = compiled_network(fleet.network, periods)
    has_down_reserve = window.system.zones.reserve_down_mw.max(axis=1)[fleet.zone] > 0
    shapes = [fleet.shapes[unit] if window.heats[unit] else fleet.idle_shapes[unit] for unit in first]
    blocks = []
    for unit, shape in zip(first, shapes, strict=True):
        outages = tuple(np.flatnonzero(window.outage_starts[unit]).tolist())
        form = Form(outages, window.system.reserve_within_ramp, bool(has_down_reserve[unit]), big_m)
        blocks.append(compiled_cluster(shape, periods, form))
    models = [network, *(block.model for block in blocks)]
    row_starts = np.cumsum([0, *(len(model.row_lower) for model in models[:-1])])
    column_starts = np.cumsum([0, *(len(model.lower) for model in models[:-1])])
    row, column, value = _stacked([model.matrix for model in models], row_starts, column_starts)

    port_starts = np.arange(len(blocks)) * len(PORTS) * len(periods)
    ports = _stacked([block.ports for block in blocks], port_starts, column_starts[1:])
    port_row = _port_rows(network, fleet.zone[first], fleet.city[first])[ports[0]]
    # The lowest of the members' prices keeps the program a relaxation of the units.
    prices = (np.min([fleet.prices[unit] for unit in members], axis=0) for members in clusters.members)
    size = np.repeat([1, *clusters.size], [len(model.lower) for model in models])
    lp = LinearProgram(
        row=np.concatenate([row, port_row]),
        column=np.concatenate([column, ports[1]]),
        value=np.concatenate([value, ports[2]]),
        row_lower=np.concatenate([model.row_lower for model in models]),
        row_upper=np.concatenate([model.row_upper for model in models]),
        lower=np.concatenate([model.lower for model in models]) * size,
        upper=np.concatenate([model.upper for model in models]) * size,
        scale=np.where(np.concatenate([model.is_count for model in models]), 1.0, fleet.typical_mw),
        cost=np.concatenate(
            [
                network.objectives.toarray()[0],
                *(price @ block.priced for price, block in zip(prices, blocks, strict=True)),
            ]
        ),
    )
    program = Program(window, clusters, lp, network, shapes, blocks, column_starts[1:], row_starts[1:], ports)
    for stand_in in PORTS.values():
        program.pin(stand_in, 0)
    return program


def _stacked(matrices: list, row_starts: Ints, column_starts: Ints) -> tuple[Ints, Ints, Floats]:
    counts = [len(matrix.data) for matrix in matrices]
    none = np.zeros(0, dtype=np.int64)
    return (
        np.concatenate([none, *(matrix.coords[0] for matrix in matrices)]) + np.repeat(row_starts, counts),
        np.concatenate([none, *(matrix.coords[1] for matrix in matrices)]) + np.repeat(column_starts, counts),
        np.concatenate([np.zeros(0), *(matrix.data for matrix in matrices)]),
    )


def _port_rows(network: Compiled, zone: Ints, city: Ints) -> Ints:
    """The network row that each cluster, port and period adds to. A stand-in appears in one row, with coefficient 1."""
    row_of_column = np.zeros(len(network.lower), dtype=np.int64)
    row_of_column[network.matrix.col] = network.matrix.row
    rows = np.zeros((len(zone), len(PORTS), network.columns["thermal"].shape[1]), dtype=np.int64)
    for port, stand_in in enumerate(PORTS.values()):
        place = city if stand_in == "chp_heat" else zone
        rows[place >= 0, port] = row_of_column[network.columns[stand_in][place[place >= 0]]]
    return rows.ravel()
