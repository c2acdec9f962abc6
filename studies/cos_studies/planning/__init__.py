"""`cosf plan`: from a case's `[plan]` to the searches of `cos_solver.planning`, and from those to the results."""

from enum import StrEnum


class Search(StrEnum):
    DEFAULT = "default"
    PATTERN = "pattern"
    PSO = "pso"
    EXHAUSTIVE = "exhaustive"
    TYPICAL_DAY = "typical-day"
