"""Lays a network's snapshots out as evenly spaced rows that begin on the hour."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

HOUR = np.timedelta64(3600, "s")
DAY = 24 * HOUR
UNDATED_START = np.datetime64("2020-01-01", "s")


@dataclass(frozen=True)
class Snapshots:
    times: list[datetime]  # of the rows
    of_row: np.ndarray  # the snapshot that each row repeats
    lengths_h: np.ndarray  # by snapshot
    notes: list[str]

    @property
    def step_h(self) -> float:
        """What PyPSA's times and ramps count in."""
        return float(self.lengths_h.mean())


def lay_out(stamps: np.ndarray, weights_h: np.ndarray) -> Snapshots:
    """PyPSA takes each snapshot to follow the one before, whatever their labels say."""
    notes = []
    if stamps.dtype.kind == "M":
        stamps = stamps.astype("datetime64[s]")
    else:
        is_whole = np.ptp(weights_h) == 0 and weights_h[0] in range(1, 25)
        stamps = UNDATED_START + np.arange(len(stamps)) * HOUR * (int(weights_h[0]) if is_whole else 1)
        notes.append(f"the snapshots' labels, which became hours from {UNDATED_START.item():%Y-%m-%d}")
    gaps = np.diff(stamps)
    step, order = _usual(gaps), np.arange(len(stamps))
    lengths = np.full(len(stamps), step)
    if (gaps != step).any():
        if (filled := _with_leap_days(stamps, step)) is not None:
            order = filled
            notes.append("the gap on 29 February, which repeats the day before and adds to every total")
        elif (gaps == weights_h[:-1] * HOUR).all() and (weights_h % 1 == 0).all() and (weights_h > 0).all():
            lengths = weights_h.astype(np.int64) * HOUR
            notes.append("snapshots of several lengths, which became hours; ramps and minimum times take their mean")
        else:
            notes.append("the gaps between uneven snapshots, which now follow each other from the first one's time")
    if np.ptp(lengths) == np.timedelta64(0) and step != HOUR:
        notes.append(f"snapshots of {step / HOUR:g} h, which became hours")
    start, row = stamps[0].astype("datetime64[h]"), min(lengths.min(), HOUR)
    if start != stamps[0]:
        notes.append(f"the snapshots' minutes: they now begin at {start.item():%H:%M}, not {stamps[0].item():%H:%M}")
    of_row = order.repeat(lengths[order] // row)
    return Snapshots((start + np.arange(len(of_row)) * row).tolist(), of_row, lengths / HOUR, notes)


def _usual(gaps: np.ndarray) -> np.timedelta64:
    """The commonest of those that are whole hours, or divide one."""
    zero = np.timedelta64(0)
    gaps = gaps[gaps > zero]
    steps, counts = np.unique(gaps[(gaps % HOUR == zero) | (HOUR % gaps == zero)], return_counts=True)
    return steps[counts.argmax()] if len(steps) else HOUR


def _with_leap_days(stamps: np.ndarray, step: np.timedelta64) -> np.ndarray | None:
    """The snapshot for each step, if 29 February is all that is missing."""
    if (np.diff(stamps) <= np.timedelta64(0)).any() or stamps[-1] - stamps[0] > 2 * len(stamps) * step + DAY:
        return None
    every = np.arange(stamps[0], stamps[-1] + step, step)
    is_leap_day = np.char.endswith(every.astype("datetime64[D]").astype(str), "-02-29")
    if not np.array_equal(every[~is_leap_day], stamps):
        return None
    return np.searchsorted(stamps, every - is_leap_day * DAY)
