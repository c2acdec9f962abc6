"""The flows after each single outage, for the audit. It works on the grid's loops, and the solver on its buses."""

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

OUTAGE_FLOWS_READS = ("core.branch_hours", "core.branches", "raw.settings", "result.branch_hours")
_EMPTY = "SELECT NULL::TIMESTAMP AS time, '' AS branch, '' AS outage, 0e0 AS flow_mw, 0e0 AS limit_mw LIMIT 0"
_HOURS = """
    SELECT time, branch_flow_mw AS flow_mw, limits.emergency_mw + overload_mw AS limit_mw, is_in_service
    FROM result.branch_hours JOIN core.branch_hours AS limits USING (branch, time) JOIN core.branches USING (branch)
    WHERE kind = 'ac' ORDER BY branch, time
"""
_NOISE_MW = 1e-5


def write_outage_flows(database: DuckDBPyConnection) -> None:
    """Each branch and hour in which some outage takes the flow beyond its limit, with the worst such outage."""
    database.execute(f"CREATE OR REPLACE TABLE result.outage_flows AS {_EMPTY}")
    lines = database.execute(
        "SELECT branch, from_bus, to_bus, reactance FROM core.branches, raw.settings "
        "WHERE kind = 'ac' AND network_security = 'n-1' ORDER BY branch"
    ).fetchall()
    stored = database.execute(_HOURS).fetchnumpy() if lines else {}
    if not lines or len(stored["time"]) % len(lines):  # The audit of coverage names missing rows.
        return
    time, flow_mw, limit_mw, is_in_service = (np.asarray(each).reshape(len(lines), -1) for each in stored.values())
    patterns, pattern = np.unique(is_in_service, axis=1, return_inverse=True)
    found = []
    for number, is_live in enumerate(patterns.T):
        live, hours = np.flatnonzero(is_live), np.flatnonzero(pattern.ravel() == number)
        shifts = _shifts([lines[at][1:] for at in live])
        own_mw, own_limit_mw = flow_mw[np.ix_(live, hours)], limit_mw[np.ix_(live, hours)]
        peak_mw = np.abs(own_mw).max(axis=1)
        for at, margin_mw in enumerate((own_limit_mw - np.abs(own_mw)).min(axis=1)):
            if len(lost := np.flatnonzero(np.abs(shifts[at]) * peak_mw > margin_mw + _NOISE_MW)):
                after_mw = np.abs(own_mw[at] + shifts[at, lost, None] * own_mw[lost])
                for hour in np.flatnonzero(after_mw.max(axis=0) > own_limit_mw[at] + _NOISE_MW):
                    worst = after_mw[:, hour].argmax()
                    names = lines[live[at]][0], lines[live[lost[worst]]][0]
                    found.append((time[0, hours[hour]], *names, after_mw[worst, hour], own_limit_mw[at, hour]))
    if found:
        new_rows = pa.table(list(map(np.array, zip(*found, strict=True))), list("abcde"))  # noqa: F841 (read by name)
        database.execute("INSERT INTO result.outage_flows FROM new_rows")


def _shifts(lines: list[tuple[str, str, float]]) -> NDArray[np.float64]:
    """By branch and outage. A source in the lost branch drives a flow round the loops that just cancels its own."""
    loops = _loops([line[:2] for line in lines])
    reactance = np.array([line[2] for line in lines])
    driven = loops @ np.linalg.solve(loops.T @ (reactance[:, None] * loops), loops.T)
    is_in_loop = loops.any(axis=1)
    driven *= is_in_loop / np.where(is_in_loop, -driven.diagonal(), 1)
    np.fill_diagonal(driven, 0)
    return driven


def _loops(ends: list[tuple[str, ...]]) -> NDArray[np.float64]:
    """By branch and loop: 1 along it, -1 against it. Each branch outside a spanning tree closes one."""
    neighbours: dict[str, list[tuple[str, int, int]]] = {}
    for at, (near, far) in enumerate(ends):
        neighbours.setdefault(near, []).append((far, at, 1))
        neighbours.setdefault(far, []).append((near, at, -1))
    from_root: dict[str, dict[int, int]] = {}
    for root in neighbours:
        queue = [] if root in from_root else [root]
        from_root.setdefault(root, {})
        for bus in queue:
            for other, at, direction in neighbours[bus]:
                if other not in from_root:
                    from_root[other] = from_root[bus] | {at: direction}
                    queue.append(other)
    closing = sorted(set(range(len(ends))).difference(*from_root.values()))
    loops = np.zeros((len(ends), len(closing)))
    for loop, at in enumerate(closing):
        loops[at, loop] = 1
        for path, sign in zip((from_root[bus] for bus in ends[at]), (1, -1), strict=True):
            loops[list(path), loop] += sign * np.array(list(path.values()))
    return loops
