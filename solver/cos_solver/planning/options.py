"""The settings of the searches, which a case holds under `[plan]`."""

from pydantic import Field

from cos_solver.options import Section


class PatternOptions(Section):
    """`--search pattern` and `typical-day`. The planning paper names these factors and gives no values."""

    first_step_share: float = Field(0.25, gt=0, le=1)
    """The first step (S), as a share of the widest range of a capacity."""
    acceleration: float = Field(1.0, ge=0, le=10)
    """A pattern move repeats the last move, times this (γ)."""
    growth: float = Field(1.5, ge=1, le=10)
    """The factor on the step after a success (α)."""
    reduction: float = Field(0.5, gt=0, lt=1)
    """The factor on the step after a failure (β)."""
    iterations: int = Field(100, ge=1)
    """The most iterations."""


class SwarmOptions(Section):
    """`--search pso`. The case's `seed` seeds it."""

    particles: int = Field(10, ge=2, le=1000)
    """Mixes in each iteration."""
    iterations: int = Field(30, ge=1)
    """The most iterations."""
    patience: int = Field(5, ge=1)
    """It stops after this many iterations that together gain less than the solver's gap."""


class SearchOptions(Section):
    """How the searches go."""

    simulations: int = Field(40, ge=1)
    """The most full simulations in the default search."""
    relaxations: int = Field(200, ge=1)
    """The most relaxed simulations in the default search."""
    pattern: PatternOptions = PatternOptions()
    pso: SwarmOptions = SwarmOptions()
