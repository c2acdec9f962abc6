"""The DC power flow over one arrangement of AC branches."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array, diags_array

from cos_solver.arrays import Bools, Floats, Ints
from cos_solver.errors import SolverError

Line = tuple[int, int, float]  # its two buses, and one over its reactance: 0 if it is a DC link, or is out

_NEGLIGIBLE = 1e-11
# Less than this share of a branch's flow has any other way to go, so its outage splits the grid.
_BRIDGE = 1e-7
_BRANCHES_AT_ONCE = 256
# In a large grid, few outages move more than this share of their flow onto any given branch.
_SLIGHT_SHIFT = 0.01


class PowerFlow:
    """Arrays are by bus or branch, and then by anything."""

    def __init__(self, buses: int, lines: tuple[Line, ...]) -> None:
        # Slow to load, and few cases have buses.
        from scipy.sparse.csgraph import connected_components
        from scipy.sparse.linalg import splu

        table = np.array(lines).reshape(-1, 3)
        ends, self._susceptance = table[:, :2].astype(np.int64), table[:, 2]
        entries = np.tile([1.0, -1.0], len(lines)), (np.arange(len(lines)).repeat(2), ends.ravel())
        self._incidence = csr_array(entries, shape=(len(lines), buses))
        self._flow_per_angle = csr_array(diags_array(self._susceptance) @ self._incidence)
        live = abs(self._incidence[self._susceptance != 0])
        self.islands, self.island = connected_components(live.T @ live, directed=False)
        # Each island's angles are measured from its best connected bus, which keeps the factors few.
        order = np.argsort(-live.sum(axis=0), kind="stable")
        self._free = np.setdiff1d(np.arange(buses), order[np.unique(self.island[order], return_index=True)[1]])
        matrix = (self._incidence.T @ self._flow_per_angle).tocsr()[self._free][:, self._free]
        try:
            self._factors = splu(matrix.tocsc()) if len(self._free) else None
        except RuntimeError:
            raise SolverError("the grid has no power flow: negative reactances cancel others exactly") from None

    def angles(self, injection_mw: Floats) -> Floats:
        """In MW times the unit of reactance."""
        angles = np.zeros(injection_mw.shape)
        if self._factors:
            angles[self._free] = self._factors.solve(injection_mw[self._free])
        return angles

    def flows_mw(self, injection_mw: Floats) -> Floats:
        return self._flow_per_angle @ self.angles(injection_mw)

    def shares(self, branches: Ints, outages: Ints | None = None) -> Floats:
        """By branch and bus: its flow for each MW injected there (PTDF), after that outage if it is not -1."""
        weights = self._flow_per_angle[branches].toarray()
        if outages is not None and (after := outages >= 0).any():
            shifted = self.shifts[branches[after], outages[after]]
            weights[after] += shifted[:, None] * self._flow_per_angle[outages[after]].toarray()
        shares = self.angles(weights.T).T
        return np.where(np.abs(shares) < _NEGLIGIBLE, 0, shares)

    @cached_property
    def shifts(self) -> Floats:
        """By branch and outage: the share of the lost branch's flow that it takes up (LODF). 0 if the grid splits."""
        count = len(self._susceptance)
        shifts = np.empty((count, count))
        for first in range(0, count, _BRANCHES_AT_ONCE):
            some = slice(first, first + _BRANCHES_AT_ONCE)
            shifts[:, some] = self.flows_mw(self._incidence[some].T.toarray())
        elsewhere = 1 - shifts.diagonal()
        counts: Bools = (np.abs(elsewhere) > _BRIDGE) & (self._susceptance != 0)
        shifts *= counts / np.where(counts, elsewhere, 1)
        np.fill_diagonal(shifts, 0)
        return shifts

    def threats(self, peak_mw: Floats, margin_mw: Floats) -> tuple[Ints, Ints]:
        """The pairs of a branch and an outage whose peak flow would add more than that branch's margin to it."""
        is_tight = margin_mw < _SLIGHT_SHIFT * peak_mw.max(initial=0)
        branch, outage, share = self._strong_shifts
        is_threat = share * peak_mw[outage] > np.where(is_tight, np.inf, margin_mw)[branch]
        tight = np.flatnonzero(is_tight)
        row, lost = np.nonzero(np.abs(self.shifts[tight]) * peak_mw > margin_mw[tight, None])
        return np.append(branch[is_threat], tight[row]), np.append(outage[is_threat], lost)

    @cached_property
    def _strong_shifts(self) -> tuple[Ints, Ints, Floats]:
        branch, outage = np.nonzero(np.abs(self.shifts) > _SLIGHT_SHIFT)
        return branch, outage, np.abs(self.shifts[branch, outage])


@lru_cache(maxsize=4)
def power_flow(buses: int, lines: tuple[Line, ...]) -> PowerFlow:
    return PowerFlow(buses, lines)
