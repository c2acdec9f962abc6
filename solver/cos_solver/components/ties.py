"""Ties between zones."""

from dataclasses import dataclass

import numpy as np

from cos_solver.arrays import Floats
from cos_solver.components.component import Component
from cos_solver.components.network import Network, Rule

# Beside a step of 1 MW in hydro output.
_OFF_SCHEDULE = 0.01


@dataclass(frozen=True)
class Tie:
    name: str
    from_zone: int
    to_zone: int
    is_scheduled: bool = False
    from_bus: int | None = None
    to_bus: int | None = None


@dataclass(frozen=True)
class Ties(Component[Tie]):
    # The range left by both the line's limits and its band. The schedule lies within it: 0 for a free tie.
    min_mw: Floats
    max_mw: Floats
    schedule_mw: Floats

    stem = key = "tie"
    results = ("flow_mw",)

    def add_to(self, network: Network) -> None:
        mean = network.periods.mean
        # Eq. 23.
        above_mw, below_mw = mean(self.max_mw - self.schedule_mw), mean(self.schedule_mw - self.min_mw)
        above, below = network.variables(self, upper=above_mw.clip(0)), network.variables(self, upper=below_mw.clip(0))
        flow = mean(self.schedule_mw) + above - below
        off_schedule = (above + below) * network.hours
        network.dislikes[Rule.STEADY].append(_OFF_SCHEDULE * self.each("is_scheduled") * off_schedule)
        network.dislikes[Rule.LEAST_FLOW].append(off_schedule)
        network.report(flow_mw=flow)

        ends, inwards = np.column_stack([self.positions("from_zone"), self.positions("to_zone")]), np.c_[[-1.0, 1.0]]
        network.move(flow, self.nodes(network, end="from_"), self.nodes(network, end="to_"))
        np.add.at(network.scheduled_import_mw, ends, self.schedule_mw[:, None] * inwards)
        if not network.sees_extremes:
            np.add.at(network.import_room_mw, ends, np.stack([below_mw, above_mw], axis=1))
            return
        # What a tie brings one zone in its highest hour, or takes in its lowest, the other must make up.
        for room, sign in ((network.supply_room, 1), (network.intake_room, -1)):
            swing = network.variables(self, -below_mw.clip(0), above_mw.clip(0)) - above + below
            room.add(ends[:, 0], -sign * swing)
            room.add(ends[:, 1], sign * swing)
