"""A worker's imports, which take longer than a week's solve."""

import gc
import sys
from importlib import import_module
from types import ModuleType

# Pyomo imports these whenever it finds SciPy, for features that the model does not use. They double its import time.
UNUSED_BY_PYOMO = ("scipy.stats", "scipy.integrate", "scipy.spatial")


def load_solver() -> None:
    gc.disable()  # All that is loaded here lasts.
    import_module("cos_solver.tasks")
    blanks = {name: ModuleType(name) for name in UNUSED_BY_PYOMO if name not in sys.modules}
    sys.modules.update(blanks)
    import_module("cos_solver.model.compiler")
    # Whoever does want one of them now gets the real module.
    for name in blanks:
        del sys.modules[name]
    gc.freeze()
    gc.enable()
