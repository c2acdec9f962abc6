"""The ratings of AC branches, intact and after any one outage, as rows that are added when they are broken."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from cos_solver.algebra import Linear
from cos_solver.arrays import Floats, Ints
from cos_solver.components.branches import Arrangements
from cos_solver.cuts import Key, Watch
from cos_solver.power_flow import PowerFlow

INTACT = -1
# Below the audit's tolerance, and above the solver's.
TOLERANCE_MW = 2e-5
# The worst rows of a period mostly bring its other branches within their ratings too.
ROWS_PER_PERIOD = 10
_PAIRS_AT_ONCE = 50_000


@dataclass
class Ratings(Watch):
    """A key is a period, a branch, the branch that is out, and the direction. Arrays are by branch and period."""

    watched: list[Linear]  # each bus's injection, and each branch's overload
    arrangements: Arrangements
    rating_mw: Floats
    emergency_mw: Floats | None

    def broken(self, quantities: Floats) -> list[Key]:
        injection_mw, overload_mw = np.split(quantities.reshape(-1, self.rating_mw.shape[1]), [-len(self.rating_mw)])
        keys: list[Key] = []
        for periods, grid in self.arrangements:
            flow_mw = grid.flows_mw(injection_mw[:, periods])
            excess_mw = np.abs(flow_mw) - (self.rating_mw + overload_mw)[:, periods]
            outage, direction = np.full(flow_mw.shape, INTACT), np.sign(flow_mw).astype(np.int64)
            if self.emergency_mw is not None:
                _worst_outages(
                    grid, flow_mw, (self.emergency_mw + overload_mw)[:, periods], excess_mw, outage, direction
                )
            for at in np.flatnonzero(excess_mw.max(axis=0) > TOLERANCE_MW).tolist():
                over = np.flatnonzero(excess_mw[:, at] > TOLERANCE_MW)
                worst = over[np.argsort(-excess_mw[over, at], kind="stable")[: max(ROWS_PER_PERIOD, len(over) // 4)]]
                keys += [(int(periods[at]), int(i), int(outage[i, at]), int(direction[i, at])) for i in worst]
        return keys

    def rows(self, keys: list[Key]) -> tuple[csr_array, Floats]:
        (period, branch, outage, _), count = np.array(keys).T, self.rating_mw.shape[1]
        shares = self.shares(keys)
        row, bus = np.nonzero(shares)
        buses, own = shares.shape[1], np.arange(len(keys))
        columns = np.append(bus * count + period[row], (buses + branch) * count + period)
        entries = np.append(shares[row, bus], -np.ones(len(keys))), (np.append(row, own), columns)
        after_mw = self.rating_mw if self.emergency_mw is None else self.emergency_mw
        upper_mw = np.where(outage == INTACT, self.rating_mw[branch, period], after_mw[branch, period])
        return csr_array(entries, shape=(len(keys), (buses + len(self.rating_mw)) * count)), upper_mw

    def shares(self, keys: list[Key]) -> Floats:
        """By key and bus: how much of a MW injected there loads that row."""
        period, branch, outage, direction = np.array(keys).T
        shares = np.zeros((len(keys), self.watched[0].shape[0]))
        for periods, grid in self.arrangements:
            if (own := np.isin(period, periods)).any():
                pairs, pair = np.unique(np.array([branch[own], outage[own]]), axis=1, return_inverse=True)
                shares[own] = grid.shares(*pairs)[pair.ravel()] * direction[own, None]
        return shares


def _worst_outages(
    grid: PowerFlow, flow_mw: Floats, limit_mw: Floats, excess_mw: Floats, outage: Ints, direction: Ints
) -> None:
    """Overwrites the last three where an outage is worse. Only pairs that might break a limit are worked out."""
    margin_mw, peak_mw = (limit_mw - np.abs(flow_mw)).min(axis=1), np.abs(flow_mw).max(axis=1)
    # A branch that is already beyond its limit would pair with every outage, and is dealt with first.
    near, lost = grid.threats(peak_mw, margin_mw.clip(-TOLERANCE_MW) + TOLERANCE_MW)
    for first in range(0, len(near), _PAIRS_AT_ONCE):
        branch, out = near[first : first + _PAIRS_AT_ONCE], lost[first : first + _PAIRS_AT_ONCE]
        after_mw = flow_mw[branch] + grid.shifts[branch, out, None] * flow_mw[out]
        over_mw = np.abs(after_mw) - limit_mw[branch]
        pair, period = np.nonzero(over_mw > excess_mw[branch].clip(TOLERANCE_MW))
        order = np.argsort(over_mw[pair, period], kind="stable")  # so that the worst is written last
        pair, period = pair[order], period[order]
        excess_mw[branch[pair], period], outage[branch[pair], period] = over_mw[pair, period], out[pair]
        direction[branch[pair], period] = np.sign(after_mw[pair, period])
