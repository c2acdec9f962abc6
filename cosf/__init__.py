"""cosf from Python: load or build a case, run it, and read or plot the results. See docs/python.md."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cos_etl.errors import InputError
    from cos_studies.errors import RunError
    from cosf.api.build import build_case
    from cosf.api.case import Case, load_case
    from cosf.api.comparison import Comparison
    from cosf.api.results import Results, open_results
    from cosf.api.running import explain, run, sweep

__all__ = [
    "Case",
    "Comparison",
    "InputError",
    "Results",
    "RunError",
    "build_case",
    "explain",
    "load_case",
    "open_results",
    "run",
    "sweep",
]

# Each is imported when it is first used, since the command line starts here too.
_MODULES = {
    "Case": "cosf.api.case",
    "Comparison": "cosf.api.comparison",
    "InputError": "cos_etl.errors",
    "Results": "cosf.api.results",
    "RunError": "cos_studies.errors",
    "build_case": "cosf.api.build",
    "explain": "cosf.api.running",
    "load_case": "cosf.api.case",
    "open_results": "cosf.api.results",
    "run": "cosf.api.running",
    "sweep": "cosf.api.running",
}

if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'cosf' has no attribute {name!r}")
        return getattr(_import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]
