"""An LP solved a part at a time, against the same LP solved whole."""

import pytest

from cos_solver.window import commit, parts
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import reduce
from tests.solver.test_random_years import random_case
from tests.support.systems import solve, system, unit


@pytest.fixture(autouse=True)
def every_program_is_huge(monkeypatch):
    monkeypatch.setattr(commit, "HUGE_COLUMNS", 0)
    monkeypatch.setattr(parts, "BATCH_COLUMNS", 500)


@pytest.mark.parametrize("seed", range(3))
def test_the_optimum_lies_between_the_bound_and_the_point(monkeypatch, seed):
    compared = []

    def checked(program):
        found = parts.relax_in_parts(program)
        if found and found.best.values[program.kept_shortfalls].sum() < 1e-6:
            optimum = Simplex(reduce(program.lp, 0).lp).solve().objective
            noise = 1e-6 * abs(optimum)
            assert found.bound - noise <= optimum <= found.best.objective + noise
            assert found.best.objective == pytest.approx(optimum, rel=parts.CLOSE_GAP)
            compared.append(found)
        return found

    monkeypatch.setattr(commit, "relax_in_parts", checked)
    case, options = random_case(seed)
    solve(case, **options)
    assert compared


def test_a_unit_far_dearer_than_the_merit_order_is_started_for_reserve():
    units = [unit("cheap", 10, 100, 10), unit("standby", 10, 100, 400, no_load=500)]
    schedule = solve(system(units, [50, 95, 50], reserve=20))
    assert schedule.online[1].tolist() == [0, 1, 0]
    assert schedule.cost.sum() == pytest.approx(10 * 185 + 400 * 10 + 500)


def test_a_real_shortage_is_no_larger_than_it_must_be():
    units = [unit("cheap", 10, 100, 10), unit("dear", 10, 50, 400)]
    assert solve(system(units, [50, 170, 50])).unserved_mw[0] == pytest.approx([0, 20, 0])
