"""From a cluster's count to its real units."""

import numpy as np

from cos_solver.arrays import Floats, Ints
from cos_solver.window.clusters import Clusters
from cos_solver.window.window import Window


def assign(window: Window, clusters: Clusters, counts: Floats) -> Floats:
    """Who is on, by unit and period. Counts are whole in the first periods and may be fractions after them."""
    online = counts[clusters.of_unit]
    is_steady = np.abs(counts - clusters.total(window.was_on[:, None])).max(axis=1, initial=0) <= 1e-9
    stays = is_steady[clusters.of_unit]
    online[stays] = window.was_on[stays, None]
    for k in np.flatnonzero(~is_steady & (clusters.size > 1)):
        members = clusters.members[k]
        merit_order = members[np.argsort(window.fleet.full_load_cost[members], kind="stable")]
        online[merit_order] = _follow(window, merit_order, counts[k])
    return online


def _follow(window: Window, units: Ints, count: Floats) -> Floats:
    """Start the warmest, then the cheapest, and stop the dearest, of the units that their minimum times leave free.

    The cluster's minimum-time rows say that there are always enough of them.
    """
    periods, shape = window.periods, window.fleet.shapes[units[0]]
    is_free = window.is_free[units[0]]
    now = _take(np.ones(len(units)), count[0]) if is_free else window.was_on[units].astype(float)
    online = np.repeat(now[:, None], len(periods), axis=1)
    starts, stops = np.zeros_like(online), np.zeros_like(online)
    stopped_at_h = np.full(len(units), -np.inf) if is_free else -window.state.hours_in_state[units]
    change = np.diff(count, prepend=now.sum())
    for t in np.flatnonzero(np.abs(change) > 1e-9).tolist():
        if change[t] > 0:
            resting = stops[:, periods.within(shape.min_down_h, t).start : t].sum(axis=1) + window.locked_off[units, t]
            category = np.searchsorted(shape.warm_below_h, periods.starts_h[t] - stopped_at_h, side="right")
            order = np.argsort(category, kind="stable")
            starts[order, t] = _take((1 - now - resting)[order], change[t])
        elif window.outage_starts[units[0], t]:
            starts[:], stops[:, t] = 0, now
        else:
            held = starts[:, periods.within(shape.min_up_h, t).start : t].sum(axis=1) + window.locked_on[units, t]
            stops[::-1, t] = _take((now - held)[::-1], -change[t])
        stopped_at_h[stops[:, t] > 0] = periods.starts_h[t]
        now = now + starts[:, t] - stops[:, t]
        online[:, t:] = now[:, None]
    return online


def _take(room: Floats, amount: float) -> Floats:
    """Fill each in turn until the amount is placed."""
    room = room.clip(0)
    return np.clip(amount - (np.cumsum(room) - room), 0, room)
