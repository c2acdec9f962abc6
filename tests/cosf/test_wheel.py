"""The built wheel, with the checkout out of reach. It borrows this environment's libraries."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path

from tests.support.small_grid import query, small_grid

CHECKOUT = Path(__file__).parents[2]


def test_cosf_runs_from_its_wheel(tmp_path):
    isolation = ["--no-isolation"] if find_spec("hatchling") else []
    subprocess.run([sys.executable, "-m", "build", "--wheel", *isolation, "--outdir", tmp_path, CHECKOUT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "venv", "platbase": tmp_path / "venv"})
    venv.create(tmp_path / "venv")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(paths["purelib"])
    # The editable install is a .pth file among the libraries, and those in a folder added this way are not read.
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")

    def cosf(*arguments):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        command = [Path(paths["scripts"], Path(sys.executable).name), "-m", "cosf", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    cosf("check", "nwcg-2015", "--scenario", "base")
    cosf("run", small_grid(tmp_path / "case", datetime(2015, 5, 30)), "--workers", "1")
    assert query(tmp_path / "cosf-out", "SELECT hours, audit_violations FROM summary") == [(24, 0)]
