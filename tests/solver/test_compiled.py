"""Compiled models that are shared between sizes."""

import numpy as np
import pytest

from cos_solver.model.compiler import compile_cluster
from cos_solver.model.library import compiled_cluster
from cos_solver.model.shape import Form, Shape
from cos_solver.periods import Periods
from tests.solver.test_brute_force import random_unit


@pytest.mark.parametrize("seed", range(12))
def test_a_design_scaled_to_its_size_is_the_model_written_for_that_size(seed):
    shape = Shape.of(random_unit(np.random.default_rng(seed), "u", may_be_chp=True), has_commitment=True)
    periods, form = Periods.of(5, 12), Form((3,), seed % 2 == 0, True, big_m=seed % 3 == 0)
    shared, own = compiled_cluster(shape, periods, form), compile_cluster(shape, periods, form)
    np.testing.assert_allclose(shared.model.matrix.toarray(), own.model.matrix.toarray(), atol=1e-9)
    np.testing.assert_allclose(shared.ports.toarray(), own.ports.toarray(), atol=1e-9)
    np.testing.assert_array_equal(shared.priced, own.priced)
    for bounds in ("row_lower", "row_upper", "lower", "upper"):
        np.testing.assert_allclose(getattr(shared.model, bounds), getattr(own.model, bounds), atol=1e-9)
