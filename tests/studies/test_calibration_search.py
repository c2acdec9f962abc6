"""The search behind `cosf calibrate rules`, on functions whose best point is known."""

import numpy as np
import pytest

from cos_studies.calibration.search import Outcome, Search


def trial(errors, is_feasible=lambda point: True):
    return lambda point: Outcome(np.array(errors(*point), float), is_feasible(point))


def hinged(x, y):
    """Like curtailment, none over much of the box. Both errors vanish at (32, 26)."""
    return [max(x + y - 42, 0) / 16 - 1, max(2 * x - y - 22, 0) / 16 - 1]


def test_finds_the_root_although_the_middle_is_flat():
    assert Search([41, 41], trial(hinged), trial(hinged)).run(rounds=3) == (32, 26)


def test_exact_trials_correct_the_bias_of_cheap_ones():
    asked = []

    def exact(point):
        asked.append(point)
        return trial(lambda x: [(x - 70) / 20])(point)

    assert Search([101], trial(lambda x: [(x - 55) / 20]), exact).run(rounds=5) == (70,)
    assert asked == [(55,), (70,)]


def test_what_the_errors_leave_open_stays_in_the_middle():
    errors = trial(lambda x, y: [(x - 4) / 5])
    assert Search([21, 21], errors, errors).run(rounds=3) == (4, 10)


def test_stops_at_the_bound_when_the_root_is_beyond_it():
    errors = trial(lambda x: [(x - 30) / 10])
    assert Search([21], errors, errors).run(rounds=3) == (20,)


@pytest.mark.parametrize("cheap_trials_see_it", [True, False])
def test_never_returns_an_infeasible_point(cheap_trials_see_it):
    exact = trial(lambda x: [(x - 18) / 10], lambda point: point[0] <= 14)
    cheap = exact if cheap_trials_see_it else trial(lambda x: [(x - 18) / 10])
    assert Search([21], cheap, exact).run(rounds=6) == (14,)


def test_returns_nothing_if_nothing_is_feasible():
    errors = trial(lambda x: [x], lambda point: False)
    assert Search([2], errors, errors).run(rounds=3) is None
