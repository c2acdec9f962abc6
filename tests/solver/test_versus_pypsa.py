"""The benchmark against PyPSA is fair only if both tools are given one and the same problem."""

import numpy as np
import pytest

from benchmarks.versus_pypsa import checked_cost, common_problem, solve_with_pypsa
from cos_solver.components.ties import Tie
from tests.support.systems import solve, system, unit


@pytest.mark.filterwarnings("ignore")
def test_both_tools_reach_the_same_optimum_of_the_common_problem():
    slow = {"min_up_h": 5, "min_down_h": 3, "initial_status_h": 9}
    units = [
        unit("base", 60, 150, 20, no_load=200, start=900, **slow),
        unit("mid", 30, 90, 35, no_load=100, start=400, min_up_h=3, initial_status_h=-9),
        unit("other", 20, 140, 28, no_load=150, start=500, zone=1, **slow),
    ]
    wave = np.sin(np.arange(24) / 24 * 2 * np.pi)
    parts = {"wind": [40 - 40 * wave, 0 * wave], "reserve": 10, "ties": [(Tie("ab", 0, 1), -20, 30)]}
    problem = common_problem(system(units, [140 + 70 * wave, 80 + 20 * wave], **parts))
    ours, theirs = solve(problem, gap=0.0, lookahead_hours=0), solve_with_pypsa(problem, 0.0)
    assert np.diff(ours.online).any()
    assert checked_cost(problem, ours) == pytest.approx(checked_cost(problem, theirs), rel=1e-6)
