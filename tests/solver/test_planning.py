"""The searches and what guides them, on systems whose answers can be worked out by hand."""

from dataclasses import replace
from datetime import datetime
from itertools import product

import numpy as np
import pytest

from cos_solver.components.cities import City
from cos_solver.components.heaters import Heater
from cos_solver.components.storage import Storage
from cos_solver.options import SolveOptions
from cos_solver.planning.capacities import Boiler, ElectricHeater, Renewable, Store
from cos_solver.planning.grid import Grid
from cos_solver.planning.maintenance import suggest_maintenance
from cos_solver.planning.options import SearchOptions
from cos_solver.planning.problem import Figures, Problem
from cos_solver.planning.searches import search
from cos_solver.units import Chp
from cos_solver.year import simulate
from tests.support.systems import solve, system, unit

SEARCHES = ["default", "pattern", "pso", "exhaustive"]


def renewable(technology, profile, must_take=0.0, reserve=0.0):
    """One MW of it, in the first zone."""
    profile = np.array([profile], dtype=float)
    ones = np.ones_like(profile)
    return Renewable(technology, technology, 1.0, (0,), 1.0, ones, profile, must_take * ones, np.array([[reserve]]))


def grid(count, most, step, total=None):
    uses = np.ones((0 if total is None else 1, count))
    return Grid(
        np.zeros(count), np.full(count, float(most)), np.full(count, float(step)), uses, uses[:, 0] * (total or 0)
    )


def problem(posed, capacities, choices, per_mw=0.0, limit=None, **options):
    """`per_mw` is each capacity's cost over the system's hours."""
    per_year = np.broadcast_to(per_mw, len(capacities)) * 8760 / posed.hours
    return Problem(posed, SolveOptions(**options), ("2021-01",), tuple(capacities), choices, per_year, limit)


class Lower:
    """The lower level, in this process. `figures` replaces the simulation."""

    def __init__(self, problem, figures=None):
        self.problem, self.figures, self.known = problem, figures or self.simulated, {}

    def simulated(self, mix, level):
        posed = self.problem.posed(mix, level)
        return self.problem.measure(*posed, simulate(*posed), level)

    def __call__(self, mixes, level):
        self.known |= {(mix, level): self.figures(mix, level) for mix in mixes if (mix, level) not in self.known}
        return [self.problem.judge(mix, self.known[mix, level]) for mix in mixes]

    def answer(self, name, **options):
        self.course = search(name, self.problem, SearchOptions(**options), self)
        return min(self(self.course["full"], "full"), key=lambda each: each.rank)


def day_and_night(choices, **more):
    """Load is 100 MW by night and 60 by day, at 10 a MWh. Wind gives half by night; solar gives 0.8 by day."""
    posed = system([unit("coal", 0, 200, 10)], [100, 60])
    return problem(posed, [renewable("wind", [0.5, 0]), renewable("solar", [0, 0.8])], choices, **more)


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize(
    ("choices", "more", "mix", "objective"),
    [
        # Solar saves more until it meets the load at 75 MW, and wind takes the rest of the cap.
        (grid(2, 250, 25, total=150), {}, (75, 75), 625),
        # A MW of wind saves 5 and of solar 8, until each meets the load.
        (grid(2, 250, 25), {"per_mw": [4, 7]}, (200, 75), 800 + 525),
        (grid(2, 250, 25), {"per_mw": [6, 7]}, (0, 75), 1000 + 525),
        # The third step of solar would save 120 more, but curtail 12 of 162 MWh.
        (grid(2, 180, 30), {"per_mw": 1, "limit": 0.05}, (180, 60), 220 + 240),
    ],
    ids=["cap", "both pay", "one pays", "curtailment limit"],
)
def test_each_search_finds_the_known_optimum(name, choices, more, mix, objective):
    best = Lower(day_and_night(choices, **more)).answer(name)
    assert (best.mix, best.objective, best.is_feasible) == (mix, pytest.approx(objective), True)


@pytest.mark.parametrize("name", SEARCHES)
def test_a_mix_does_not_win_by_leaving_load_unserved(name):
    """Above 60 MW of must-take wind the unit has to stop, which saves its cost. The relaxation sees no shortfall."""
    posed = system([unit("coal", 40, 200, 10)], [100])
    lower = Lower(problem(posed, [renewable("wind", [1], must_take=1)], grid(1, 90, 10)))
    best = lower.answer(name)
    assert (best.mix, best.objective, best.is_feasible) == ((60,), pytest.approx(400), True)
    (short,) = lower([(90,)], "full")
    assert (short.objective, short.figures.shortfall_mwh) == (0, 10)


def test_the_default_search_keeps_a_limit_on_curtailment_that_the_relaxation_cannot_see():
    """The unit's minimum of 40 MW leaves room for 60 MW of wind. A share of the unit leaves room for all of it."""
    posed = system([unit("coal", 40, 200, 10)], [100])
    best = Lower(problem(posed, [renewable("wind", [1])], grid(1, 70, 2), limit=0.0)).answer("default")
    assert (best.mix, best.is_feasible) == ((60,), True)


def test_with_a_shortfall_in_every_mix_the_least_wins():
    posed = system([unit("coal", 0, 50, 10)], [100])
    best = Lower(problem(posed, [renewable("wind", [1])], grid(1, 30, 10), per_mw=1e6, strict=True)).answer("default")
    assert (best.mix, best.figures.shortfall_mwh, best.is_feasible) == ((30,), 20, False)


def test_the_typical_day_is_that_of_the_widest_range_and_misleads():
    """Its wind is poor, so that it builds solar, though wind gives more over the three days."""
    load = np.r_[np.full(24, 100), np.tile([50, 150], 12), np.full(24, 160)]
    capacities = [renewable("wind", np.repeat([0.9, 0.1, 0.9], 24)), renewable("solar", np.full(72, 0.3))]
    lower = Lower(problem(system([unit("coal", 0, 200, 10)], load), capacities, grid(2, 40, 20, total=40)))
    assert lower.problem.typical_day == (24, 48)
    assert lower([(0, 0)], "typical-day")[0].objective == pytest.approx(3 * 24 * 100 * 10)
    misled = lower.answer("typical-day")
    assert (misled.mix, misled.objective) == ((0, 40), pytest.approx(10 * (load.sum() - 72 * 12)))
    assert lower.answer("default").mix == (40, 0)


def test_duals_give_the_slope_of_the_relaxation_for_every_technology():
    random = np.random.default_rng(3)
    chp = Chp("extraction", 0, 60, power_to_heat_ratio=0.9, power_loss_ratio=0.1)
    posed = system(
        [unit("chp", 20, 100, 20, no_load=50, chp=chp), unit("gas", 30, 150, 60, no_load=400)],
        random.uniform(70, 190, 24),
        cities=[(City("town", 0, boiler_cost_per_mwh=5), random.uniform(20, 95, 24))],
        heaters=[(Heater("pump", 0, 1), random.uniform(1, 3, 24))],
        storage=(Storage("battery", 0, None, 1, 1, 2, 0.9, 0.9), Storage("tank", None, 0, 1, 1, 3)),
        reserve=20,
        down_reserve=15,
        credible=0.7,
        penalties={"boiler_heat_per_mwh": 8, "wind_curtailment_per_mwh": 30},
    )
    capacities = [
        renewable("wind", random.random(24), must_take=0.2, reserve=0.1),
        Store("battery", "storage", 1, (0,)),
        Store("tank", "storage", 1, (1,)),
        ElectricHeater("pump", "heater", 1, (0,)),
        Boiler("town", "boiler", np.inf, (0,)),
    ]
    lower, mix = Lower(problem(posed, capacities, grid(5, 200, 1))), np.array([131.3, 7.1, 6.3, 9.7, 21.1])
    at, *beside = lower([tuple(mix + change) for change in (0, *0.01 * np.eye(5))], "relaxed")
    falls = [at.objective + at.figures.penalties - each.objective - each.figures.penalties for each in beside]
    assert min(falls) > 0.01
    assert at.figures.savings_per_mw == pytest.approx(np.array(falls) / 0.01, rel=2e-3)


def bowl(centre, gap, tilt=0.0):
    """A quadratic with its exact duals. The full level has a slope that the relaxation lacks."""

    def figures(mix, level):
        offset = np.array(mix) - centre
        cost = 1e6 + offset @ offset + (tilt * sum(mix) if level == "full" else 0)
        return Figures(0, cost, 0, 0, 0, gap * (level == "full"), savings_per_mw=tuple(-2 * offset))

    posed = system([], [0])
    return Lower(problem(posed, [renewable("wind", [0])] * len(centre), grid(len(centre), 1000, 10)), figures)


def test_the_default_search_corrects_the_relaxation_within_its_budget():
    lower = bowl([700, 200, 450, 820], gap=1e-3, tilt=200)
    best = lower.answer("default")
    (optimum,) = lower([(600, 100, 350, 720)], "full")
    assert not optimum.beats(best)
    assert len(lower.course["full"]) <= 40
    lower.answer("default", simulations=3, relaxations=9)
    assert (len(lower.course["full"]), len(lower.course["relaxed"])) == (3, 9)


def test_the_default_search_marks_out_the_flat_region():
    """A gap of 1% is 10,000, which the bowl gains 100 MW from its centre."""
    lower = bowl([500], gap=0.01)
    best = lower.answer("default")
    equals = [each.mix[0] for each in lower(lower.course["full"], "full") if not best.beats(each)]
    assert (best.mix, min(equals), max(equals)) == ((500,), 420, 580)


def test_pattern_search_makes_no_move_within_the_gap():
    lower = bowl([40, 0], gap=0.01)
    lower.answer("pattern")
    assert lower.course["full"] == [(0, 0)] + [mix for mw in (250, 120, 60, 30, 20, 10) for mix in ((mw, 0), (0, mw))]
    assert bowl([40, 0], gap=0).answer("pattern").mix == (40, 0)


def test_the_grid_keeps_every_limit():
    uses, room = np.array([[1, 1, 0], [0, 2, 5.0]]), np.array([0.7, 2.0])
    choices = Grid(np.array([1, 0, 2.0]), np.array([1.55, np.inf, 9]), np.array([0.1, 0.2, 0.1]), uses, room)
    allowed = [(a, b, c) for a, b, c in product(range(6), range(9), range(9)) if a + 2 * b <= 7 and 4 * b + 5 * c <= 20]
    assert list(choices.points()) == allowed
    assert {near for point in allowed for near in choices.neighbours(point, 2)} <= set(allowed)
    assert set(map(choices.nearest, np.random.default_rng(0).uniform(-3, 12, (200, 3)))) <= set(allowed)
    assert choices.mix((5, 1, 3)) == (1.5, 0.2, 2.3)


def test_maintenance_goes_where_units_are_idle_and_spares_the_heat():
    """Day 2 needs one unit, day 3 two, and the others all three. The CHP unit's heat is needed but for day 3."""
    chp = Chp("extraction", 0, 50, power_to_heat_ratio=0.5)
    units = [unit("base", 10, 100, 10, no_load=1), unit("chp", 10, 100, 5, no_load=1, chp=chp)]
    units.append(unit("peak", 10, 100, 30, no_load=1))
    town = (City("town", 0, boiler_mw=0), np.repeat([20, 20, 0, 20], 24))
    posed = system(units, np.repeat([250, 80, 150, 250], 24), cities=[town])
    outages = suggest_maintenance(posed, solve(posed), [0, 1, 2], days=1)
    assert [(each.unit, each.start.day, each.end.day) for each in outages] == [
        ("base", 2, 3),
        ("peak", 2, 3),
        ("chp", 3, 4),
    ]
    assert outages[0].start == datetime(2021, 1, 2)
    available = np.array([[1, 0, 1, 1], [1, 1, 0, 1], [1, 0, 1, 1]], dtype=bool).repeat(24, axis=1)
    solve(replace(posed, unit_available=available), strict=True)
    assert [each.unit for each in suggest_maintenance(posed, solve(posed), [0, 1, 2], days=2)] == ["base"]
    assert suggest_maintenance(posed, solve(posed), [0, 1, 2], days=5) == []
