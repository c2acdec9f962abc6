import numpy as np
import pytest
from scipy.optimize import linprog

from cos_solver.window.highs import Simplex
from cos_solver.window.linear import LinearProgram, reduce


@pytest.mark.parametrize("seed", range(10))
def test_a_slack_folded_into_its_row_leaves_the_optimum(seed):
    random = np.random.default_rng(seed)
    # Columns 6 to 9 each have one entry, and column 0 has four.
    matrix = np.hstack([random.normal(size=(4, 6)), np.diag(random.choice([-2.0, -1, 1, 3], 4))])
    lower, cost = random.uniform(-1, 1, 10), random.normal(size=10)
    upper = lower + random.uniform(0.5, 2, 10)
    total = matrix @ random.uniform(lower, upper)
    row, column = np.nonzero(matrix)
    lp = LinearProgram(row, column, matrix[row, column], total, total, lower, upper, cost, np.ones(10))

    reduced = reduce(lp.with_slacks(np.array([0, 6, 7, 8, 9])), 0)

    assert reduced.has_column[0] and not reduced.has_column[6:].any()
    expected = linprog(cost, A_eq=matrix, b_eq=total, bounds=np.column_stack([lower, upper])).fun
    assert Simplex(reduced.lp).solve().objective == pytest.approx(expected)
