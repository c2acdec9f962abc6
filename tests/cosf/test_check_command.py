"""`cosf check` on a plan, and in a locale that is not UTF-8."""

import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from cosf.cli.app import app
from tests.support.cases import small_case
from tests.support.weather import merra2, save

PLAN = """
    plan.capacity.tank = { technology = "storage", item = "battery", max_mw = 100 }
    scenarios.misspelt.plan.capacity.tank.item = "batery"
    scenarios.without.edits = [{ table = "storage", remove = true }]
"""
LIST_PROBLEMS = """
import sys
from cos_etl.case.load import load_case
from cos_etl.errors import InputError
from cos_etl.weather_check import weather_problems
print(ascii(weather_problems(load_case(sys.argv[1]))))
try:
    load_case(sys.argv[1], "elsewhere")
except InputError as error:
    print(ascii(error))
"""


def test_each_plan_is_checked_in_the_scenario_that_states_it(tmp_path):
    small_case(tmp_path, PLAN, storage="storage,kind,zone,power_mw,energy_mwh\nbattery,battery,A,10,40")
    result = CliRunner().invoke(app, ["check", str(tmp_path)])
    assert result.exit_code == 2
    assert result.stderr.splitlines()[1:] == [
        "plan.capacity.tank names 'batery', which is not a store; did you mean 'battery'? [in misspelt]"
    ]


@pytest.mark.skipif(sys.platform != "linux" or sys.getfilesystemencoding() != "utf-8", reason="sets a POSIX locale")
def test_an_ascii_locale_reads_any_text_and_explains_file_names_that_it_cannot_spell(tmp_path):
    sites = "site,zone,technology,capacity_mw,lat,lon\n风场,A,wind,1,40,100"
    small_case(tmp_path, 'weather.files = ["w"]\nscenarios.elsewhere.weather.files = ["天气"]', sites=sites)
    for name in ("wind.nc", "风.nc"):
        save(merra2(), tmp_path / "w" / name)
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output = subprocess.check_output([sys.executable, "-c", LIST_PROBLEMS, tmp_path], env=ascii_locale, text=True)
    assert output.count("Problem(") == output.count("set PYTHONUTF8=1") == 2
