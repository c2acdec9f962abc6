"""Another name for `cosf`, kept for the programs that use it."""

from cosf import Case, Comparison, InputError, Results, RunError, load_case, open_results, run, sweep

__all__ = ["Case", "Comparison", "InputError", "Results", "RunError", "load_case", "open_results", "run", "sweep"]
