"""Where the solver saves work: in a dive's steps, in its searches, and in its seams."""

import numpy as np
import pytest

from cos_solver.options import SolveOptions
from cos_solver.spans import month_spans
from cos_solver.window import commit
from cos_solver.window.dive import Counts, dive
from cos_solver.window.highs import Simplex
from cos_solver.window.linear import LinearProgram
from tests.support.systems import check_balances, solve, system, unit, unit_faults


def test_a_rounding_that_fails_is_turned_without_undoing_the_others():
    """Eight counts each stand alone at 0.9, but for the last at 0.1, which cannot go down."""
    needs, each = np.append(np.full(7, 0.9), 0.1), np.arange(8)
    lp = LinearProgram(
        each, each, np.ones(8), needs, needs + np.inf, np.zeros(8), np.ones(8), np.ones(8), np.ones(8), 1e6
    )
    simplex, solves = Simplex(lp), []
    relaxed, solve_once = simplex.solve(), simplex.solve
    simplex.solve = lambda: solves.append(1) or solve_once()
    found = dive(simplex, relaxed, Counts(each[:, None], each, np.ones(8), np.ones(8, dtype=int)))
    assert found.values.tolist() == [1] * 8
    assert len(solves) == 2


@pytest.mark.parametrize(("node_limit", "is_searched"), [(None, False), (5, True)])
def test_a_large_program_is_searched_whole_for_a_tight_gap_only_if_nodes_are_granted(
    monkeypatch, node_limit, is_searched
):
    searches, whole = [], commit._Search.whole
    monkeypatch.setattr(commit, "LARGE_COLUMNS", 0)
    monkeypatch.setattr(commit._Search, "whole", lambda *arguments: searches.append(1) or whole(*arguments))
    half_used = system([unit("a", 10, 100, 10, no_load=10)], [50])
    schedule = solve(half_used, gap=0.001, node_limit=node_limit)
    assert schedule.cost.sum() == pytest.approx(510)
    assert bool(searches) == is_searched
    assert schedule.windows[0].status == ("optimal" if is_searched else "feasible")


def fleet(slow_units, minimum_h):
    times = [minimum_h] * slow_units + [4] * (20 - slow_units)
    return [unit(f"u{at}", 20, 100, 10 + at, min_up_h=hours, min_down_h=hours) for at, hours in enumerate(times)]


@pytest.mark.parametrize(
    ("slow_units", "minimum_h", "months"),
    [(20, 48, [1] * 8), (9, 168, [1] * 8), (11, 72, [2, 3, 3]), (11, 168, [8])],
)
def test_months_are_solved_together_where_most_of_a_fleet_is_slow(slow_units, minimum_h, months):
    february_to_september = system(fleet(slow_units, minimum_h), np.full(24 * 242, 900.0), start="2021-02-01")
    assert [len(span.months) for span in month_spans(february_to_september, SolveOptions())] == months


def test_two_quarters_are_joined_with_every_minimum_time_kept():
    load_mw = 900 + 500 * np.sin(np.arange(24 * 9) / 20)
    grid = system(fleet(20, 60), load_mw, start="2021-03-28")
    schedule = solve(grid, overlap_days=0)
    assert "seam" in {window.kind for window in schedule.windows}
    check_balances(grid, schedule)
    for each, available, online in zip(grid.units, grid.unit_available, schedule.online, strict=True):
        assert not list(unit_faults(each, available, online > 0.5))


def test_a_slow_fleet_starts_no_unit_that_could_not_get_through_the_next_night():
    """The second day's lowest hour leaves no room for `slow`, though the mean of the hours around it would."""
    week = {"min_up_h": 168, "min_down_h": 168, "initial_status_h": -200}
    units = [unit("base", 50, 100, 10, must_run=True), unit("slow", 50, 100, 11, **week)]
    units += [unit("quick", 0, 100, 100, start=1), *(unit(f"u{at}", 1, 1, 500 + at, **week) for at in range(18))]
    load_mw = np.full(48, 120.0)
    load_mw[28] = 70
    schedule = solve(system(units, load_mw))
    assert schedule.online[1].tolist() == [0] * 29 + [1] * 19
    assert [window.rollback_days for window in schedule.windows] == [0, 0]
