"""The compiled models of this process, each made once.

Pyomo takes seconds to import, so it is loaded on first use: a process that only hands out work never needs it.
"""

from functools import lru_cache

from cos_solver.model.compiled import Compiled, CompiledCluster
from cos_solver.model.periods import Periods
from cos_solver.model.shape import Form, Network, Shape


@lru_cache(maxsize=4096)
def compiled_cluster(shape: Shape, periods: Periods, form: Form) -> CompiledCluster:
    """Units of one design and many sizes are common, so they share a compilation."""
    size_mw = shape.max_mw or 1.0
    return _compiled_design(shape.per_mw(size_mw), periods, form).sized(size_mw)


@lru_cache(maxsize=1024)
def _compiled_design(shape: Shape, periods: Periods, form: Form) -> CompiledCluster:
    from cos_solver.model.compiler import compile_cluster

    return compile_cluster(shape, periods, form)


@lru_cache(maxsize=32)
def compiled_network(network: Network, periods: Periods) -> Compiled:
    from cos_solver.model.compiler import compile_network

    return compile_network(network, periods)


def forget_compiled() -> None:
    for cached in (compiled_cluster, _compiled_design, compiled_network):
        cached.cache_clear()
