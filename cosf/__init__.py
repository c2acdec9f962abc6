"""cosf from Python. See docs/python.md."""

from cosf.api import Case, Comparison, InputError, Results, RunError, load_case, open_results, run, sweep

__all__ = ["Case", "Comparison", "InputError", "Results", "RunError", "load_case", "open_results", "run", "sweep"]
