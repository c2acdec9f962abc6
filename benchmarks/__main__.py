"""`python -m benchmarks [NAME...]`. Run it on an idle machine: every comparison is made within one run."""

import os
import platform
import sys
from importlib import import_module

from benchmarks.common import SHARED_DATA

# Name, and whether it needs the third-party data.
BENCHMARKS = {
    "year": False,
    "rts_year": True,
    "curtailment": True,
    "small_run": False,
    "partition": False,
    "foresight": False,
    "versus_pypsa": True,
    "versus_exact": False,
    "references": True,
    "network": True,
    "forecast": True,
    "scaling": False,
    "decade": False,
    "weather": False,
    "profiles": True,
    "explain": False,
    "plan": False,
    "validation": True,
    "backcasts": True,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"Unknown benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        if BENCHMARKS[name] and not SHARED_DATA.is_dir():
            print("Skipped: needs the third-party data in ../shared/data.")
        else:
            import_module(f"benchmarks.{name}").main()
