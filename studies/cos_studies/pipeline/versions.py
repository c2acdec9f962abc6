"""The version of the code, as results record it."""

import hashlib
import platform
import re
from functools import cache
from importlib.metadata import requires, version
from importlib.resources import files
from pathlib import Path

_PACKAGES = ("cosf", "cos_dagster", "cos_report", "cos_studies", "cos_etl", "cos_solver", "cos_sql")
_BUILTIN_CASES = "cases"


@cache
def versions() -> dict[str, str]:
    """Of cosf, Python and each library that cosf requires."""
    required = [re.split(r"[^\w.-]", line)[0] for line in requires("cosf") or () if ";" not in line]
    return {"python": platform.python_version()} | {name: version(name) for name in ["cosf", *required]}


@cache
def code_sha256() -> str:
    """Covers the source itself, since a checkout changes without its version number."""
    digest = hashlib.sha256(repr(versions()).encode())
    for package in _PACKAGES:
        root = Path(str(files(package)))
        for path in sorted(root.rglob("*")):
            parts = path.relative_to(root).parts
            if path.is_file() and "__pycache__" not in parts and parts[0] != _BUILTIN_CASES:
                digest.update("/".join(parts).encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
