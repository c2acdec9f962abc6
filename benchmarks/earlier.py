"""The `cosf` program of an earlier commit, to compare with in the same run."""

import io
import subprocess
import sys
import tarfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

RELEASE = "c661820"
NORTHWEST = ("init", "--from", "nwcg-2015")
PRESENT_COSF = [sys.executable, "-P", "-m", "cosf"]

_CHECKOUT = Path(__file__).resolve().parents[1]
# Workers inherit the path. The project's metadata is the commit's own, as cosf reads its requirements from it.
_PROGRAM = "import sys; sys.path[:0] = {folders!r}; from {module} import {function}; {function}()"


@contextmanager
def earlier_cosf(commit: str = RELEASE) -> Iterator[list[str]]:
    """The command, to be followed by its arguments. It has this environment's libraries, and any that only it needs."""
    archive = subprocess.run(["git", "archive", commit], cwd=_CHECKOUT, stdout=subprocess.PIPE, check=True).stdout
    with TemporaryDirectory(prefix="cosf-") as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
        project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", sys.executable, "--no-deps"]
        install += ["--compile-bytecode", "--target", str(site), "--constraint", str(source / "requirements.lock")]
        subprocess.run([*install, str(source), *_lacking(project["dependencies"])], check=True)
        module, function = project["scripts"]["cosf"].split(":")
        yield [sys.executable, "-P", "-c", _PROGRAM.format(folders=[str(site)], module=module, function=function)]


@contextmanager
def case_as_released(*command: str | Path) -> Iterator[Path]:
    """The case that a command of the release writes, so that a change to today's case moves no comparison."""
    with TemporaryDirectory() as folder, earlier_cosf() as release:
        subprocess.run([*release, *command, case := Path(folder, "case")], capture_output=True, check=True)
        yield case


def _lacking(requirements: list[str]) -> list[str]:
    installed = {canonicalize_name(each.name) for each in distributions()}
    return [line for line in requirements if canonicalize_name(Requirement(line).name) not in installed]
