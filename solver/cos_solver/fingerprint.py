"""Hashes of what a piece of work reads and of the code that does it."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np


@cache
def code_version() -> str:
    """Changes with this package's source and with the libraries that decide its results."""
    package = Path(__file__).parent
    # A capacity search only calls the solver, so it cannot change a schedule.
    paths = sorted(set(package.rglob("*.py")) - set((package / "planning").rglob("*.py")))
    sources = [path.read_text(encoding="utf-8") for path in paths]
    return fingerprint(*sources, *map(version, ("highspy", "pyomo", "numpy")))


def fingerprint(*values: object) -> str:
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray):
            digest.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        elif isinstance(value, Mapping):
            digest.update(fingerprint(*(part for key in sorted(value) for part in (key, value[key]))).encode())
        elif is_dataclass(value):
            digest.update(fingerprint(*(getattr(value, field.name) for field in fields(value))).encode())
        else:
            digest.update(repr(value).encode())
    return digest.hexdigest()[:32]
