"""The compiled models of this process, each made once.

Pyomo takes seconds to import, so it is loaded on first use: a process that only hands out work never needs it.
"""

from functools import lru_cache

from cos_solver.model.compiled import CompiledCluster
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods


@lru_cache(maxsize=4096)
def compiled_cluster(shape: Shape, periods: Periods, form: Form) -> CompiledCluster:
    """Units of one design and many sizes are common, so they share a compilation."""
    size_mw = shape.max_mw or 1.0
    return _compiled_design(shape.per_mw(size_mw), periods, form).sized(size_mw)


def relaxed_cluster(shape: Shape, periods: Periods, has_down_reserve: bool) -> CompiledCluster:
    """With no commitment, so that any periods can be had from one compilation."""
    form = Form(has_down_reserve=has_down_reserve, has_commitment=False)
    return compiled_cluster(shape, Periods.of(1, 0), form).repeated(periods.durations_h)


@lru_cache(maxsize=1024)
def _compiled_design(shape: Shape, periods: Periods, form: Form) -> CompiledCluster:
    from cos_solver.model.compiler import compile_cluster

    return compile_cluster(shape, periods, form)


def forget_compiled() -> None:
    for cached in (compiled_cluster, _compiled_design):
        cached.cache_clear()
