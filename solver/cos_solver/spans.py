"""Cutting a case's hours into the spans that are solved in order, and those into the parts that are planned."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cos_solver.foresight.blocks import FINE_DAYS
from cos_solver.options import SolveOptions
from cos_solver.sight import Sight
from cos_solver.system import System


class Span(NamedTuple):
    """Hours that are solved in order."""

    months: tuple[str, ...]
    own: range
    warm_up_hours: int


def month_spans(system: System, options: SolveOptions, months: Collection[str | int] | None = None) -> list[Span]:
    """Mostly one a month. Without partitioning, one for each run of months. A month is "2015-03", or 3 in any year."""
    is_partitioned = options.partition == "months" and system.hours > options.window_hours
    span_months = Sight.of(system, options).span_months
    spans: list[Span] = []
    for month in _single_months(system, options):
        (label,), number = month.months, int(month.months[0][-2:])
        if months is not None and label not in months and number not in months:
            continue
        begins_span = is_partitioned and (number - 1) % span_months == 0
        if spans and not begins_span and spans[-1].own.stop == month.own.start:
            own = range(spans[-1].own.start, month.own.stop)
            spans[-1] = spans[-1]._replace(months=(*spans[-1].months, label), own=own)
        else:
            spans.append(month)
    return spans


def planned_parts(system: System, options: SolveOptions, span: Span) -> list[Span]:
    """Those that are planned apart. One plan for a long span would be coarse, which raises curtailment."""
    if len(span.own) <= 24 * FINE_DAYS:
        return [span]
    return [month for month in _single_months(system, options) if month.own.start in span.own]


def _single_months(system: System, options: SolveOptions) -> list[Span]:
    labels, starts = np.unique(system.time.astype("datetime64[M]"), return_index=True)
    warm_up_hours = Sight.of(system, options).warm_up_hours
    return [
        Span((str(label),), range(start, stop), min(warm_up_hours, start))
        for label, (start, stop) in zip(labels, pairwise([*starts.tolist(), system.hours]), strict=True)
    ]
