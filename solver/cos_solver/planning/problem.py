"""The question that a plan answers (eq. 16): what is simulated for a mix, and how the result is judged."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cos_solver.arrays import Floats, Ints
from cos_solver.options import Objective, SolveOptions
from cos_solver.planning.capacities import Capacity, Store
from cos_solver.planning.grid import Grid, Mix
from cos_solver.planning.relaxed import Relaxed, relax
from cos_solver.planning.totals import Totals
from cos_solver.schedule import Schedule
from cos_solver.shortfalls import NOTICEABLE_MW, SHORTFALLS
from cos_solver.system import System

# The lower level: the case's own simulation, or one of two cheap estimates of it.
Level = Literal["full", "relaxed", "typical-day"]

# A store of no size earns nothing at any price, so the relaxation is given a small one to find its worth.
_LEAST_STORE_MW = 0.1


@dataclass(frozen=True)
class Figures:
    """What is kept of one simulation."""

    co2_t: float
    total_cost: float
    available_mwh: float
    curtailed_mwh: float
    shortfall_mwh: float
    gap: float  # the mean over the hours of their window's relative gap
    # Of the relaxation only, in the objective's unit.
    penalties: float = 0.0
    savings_per_mw: tuple[float, ...] = ()
    # As in `Totals`.
    co2_series_cost: float = 0.0
    import_co2_t: float = 0.0
    flexible_load_value: float = 0.0

    @property
    def curtailed_share(self) -> float:
        return self.curtailed_mwh / self.available_mwh if self.available_mwh else 0.0


@dataclass(frozen=True)
class Evaluation:
    mix: Mix
    figures: Figures
    investment_cost: float
    objective: float
    tolerance: float  # the solver's gap, in the objective's unit
    # The shortfall, and then the share curtailed above the limit. Less of these beats any objective.
    violations: tuple[float, float]

    @property
    def is_feasible(self) -> bool:
        return not any(self.violations)

    @property
    def rank(self) -> tuple[tuple[float, float], float, Mix]:
        return self.violations, self.objective, self.mix

    def beats(self, other: "Evaluation") -> bool:
        """Whether it is better by more than the solver's gap."""
        return (self.violations, self.objective + self.tolerance) < (other.violations, other.objective)


@dataclass(frozen=True)
class Problem:
    system: System
    options: SolveOptions
    months: tuple[str, ...]  # as "2015-03"
    capacities: tuple[Capacity, ...]
    grid: Grid
    cost_per_mw_year: Floats
    max_curtailed_share: float | None = None

    @cached_property
    def hours(self) -> Ints:
        return np.flatnonzero(np.isin(self.system.time.astype("datetime64[M]").astype(str), self.months))

    @cached_property
    def cost_per_mw(self) -> Floats:
        """The part of the yearly cost that falls on the simulated hours."""
        year = self.system.time[self.hours].astype("datetime64[Y]")
        year_h = (year + 1).astype("datetime64[h]") - year.astype("datetime64[h]")
        return self.cost_per_mw_year * (1 / year_h.astype(float)).sum()

    @cached_property
    def weights(self) -> Objective:
        return Objective.of(self.system.co2_price_per_t, self.options)

    @cached_property
    def typical_day(self) -> tuple[int, int]:
        """The hours of the day with the widest range of load, as in the planning paper."""
        time, load_mw = self.system.time[self.hours], self.system.zones.load_mw[:, self.hours].sum(axis=0)
        days = np.split(np.arange(len(time)), np.unique(time.astype("datetime64[D]"), return_index=True)[1][1:])
        day = self.hours[max(days, key=lambda day: (len(day), np.ptp(load_mw[day])))]
        return int(day[0]), int(day[-1]) + 1

    def posed(self, mix: Mix, level: Level) -> tuple[System, SolveOptions]:
        """What to simulate over `months`."""
        system = self.system
        for capacity, size_mw in zip(self.capacities, mix, strict=True):
            is_priced_store = level == "relaxed" and isinstance(capacity, Store)
            system = capacity.built(system, max(size_mw, _LEAST_STORE_MW) if is_priced_store else size_mw)
        # A shortfall counts against its mix, and must not end the search.
        options = self.options.model_copy(update={"strict": False})
        if level == "relaxed":
            return relax(system, options)
        return _alone(system.between(*self.typical_day)) if level == "typical-day" else system, options

    def measure(self, system: System, options: SolveOptions, schedule: Schedule, level: Level) -> Figures:
        """A typical day stands for all of the hours."""
        zones, factor = system.zones, len(self.hours) / schedule.hours
        hours = np.searchsorted(system.time, schedule.time)
        available_mw = (zones.wind_available_mw + zones.solar_available_mw)[:, hours]
        missed_mw = np.vstack([schedule.arrays[name] for name in SHORTFALLS])
        totals: dict[str, Any] = {
            name: float(factor * sum_) for name, sum_ in vars(Totals.of(system, schedule)).items()
        }
        figures = Figures(
            **totals,
            available_mwh=float(factor * available_mw.sum()),
            curtailed_mwh=round(float(factor * (available_mw - schedule.wind_mw - schedule.solar_mw).clip(0).sum()), 4),
            shortfall_mwh=round(float(factor * missed_mw[missed_mw > NOTICEABLE_MW].sum()), 4),
            gap=sum(window.gap * window.hours for window in schedule.windows) / schedule.hours,
        )
        if level != "relaxed":
            return figures
        solved = Relaxed(system, options, schedule)
        savings = tuple(capacity.saving_per_mw(solved) for capacity in self.capacities)
        return replace(figures, penalties=solved.penalties, savings_per_mw=savings)

    def judge(self, mix: Mix, figures: Figures) -> Evaluation:
        investment_cost = float(self.cost_per_mw @ (mix - self.grid.min_mw).clip(0))
        money = figures.total_cost + figures.co2_series_cost - figures.flexible_load_value
        operation = self.weights.per_money * money + self.weights.per_t_co2 * figures.co2_t
        operation += self.weights.per_t_co2_abroad * figures.import_co2_t
        limit = 1.0 if self.max_curtailed_share is None else self.max_curtailed_share
        return Evaluation(
            mix=mix,
            figures=figures,
            investment_cost=investment_cost,
            objective=operation + self.weights.per_money * investment_cost,
            tolerance=max(figures.gap, 1e-9) * abs(operation),
            violations=(figures.shortfall_mwh, max(round(figures.curtailed_share - limit, 9), 0.0)),
        )


def _alone(day: System) -> System:
    """A day that stands for all must leave each reservoir, and each store with a final level, as it finds it."""

    def closed(holder: Any) -> Any:
        items = (item if item.final_mwh is None else replace(item, final_mwh=item.initial_mwh) for item in holder.items)
        return replace(holder, items=tuple(items))

    return replace(day, hydro=closed(day.hydro), storage=closed(day.storage), reaches_end=True)
