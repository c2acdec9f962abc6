"""The pages on your own region, studies and Python, followed as a reader would."""

import json
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import cosf
from tests.support.manual import DOCS, blocks, commands
from tests.support.processes import PATIENCE_S
from tests.support.small_grid import cosf as run_command
from tests.support.small_grid import query, settled
from tests.support.weather import save_days


def follow(page, part=slice(None)):
    """Adds the page's settings to the case `my-region` and runs its commands, in order."""
    for language, text in blocks(page)[part]:
        if language == "toml":
            with Path("my-region/case.toml").open("a", encoding="utf-8") as file:
                file.write(text)
        for arguments in commands(text):
            settled(Path("my-region"))
            run_command(*arguments)


def write_spreadsheets(page, folder):
    """Each table on the page goes into the workbook that the paragraph above it names."""
    for name, table in re.findall(r"^`(\w+\.xlsx)`:.+?\n\n(.+?)\n\n", (DOCS / page).read_text("utf-8"), re.M | re.S):
        header, _, *rows = (",".join(map(str.strip, line.split("|")[1:-1])) for line in table.splitlines())
        pl.read_csv("\n".join([header, *rows]).encode(), try_parse_dates=True).write_excel(folder / name)


def test_the_page_on_your_own_region(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    Path("my-region").mkdir()
    write_spreadsheets("your-region.md", Path("my-region"))
    follow("your-region.md", slice(-2))
    grid = {"lats": np.arange(37, 44, 0.5), "lons": np.arange(-115, -105, 0.625)}
    save_days(Path("my-region/weather"), "2020-01-01", 3, U50M=12, **grid)
    follow("your-region.md", slice(-2, None))

    totals = "SELECT load_mwh, curtailed_mwh, co2_t, weather_source FROM summary ORDER BY scenario"
    (load_mwh, curtailed_mwh, co2_t, weather), real, (_, with_wider_tie_mwh, *_) = query(tmp_path / "cosf-out", totals)
    assert (weather.split()[0], real[-1]) == ("generated", "MERRA-2")
    assert 0.4 < co2_t / load_mwh < 1
    assert load_mwh == pytest.approx(24 * (1750 + 1930))
    assert with_wider_tie_mwh < curtailed_mwh
    assert "wider-tie" in Path("cosf-out/report.html").read_text("utf-8")


def write_files(page, folder):
    for name, text in re.findall(
        r"^`(\w+\.\w+)`[^\n]*:\n\n```\w+\n(.+?)```", (DOCS / page).read_text("utf-8"), re.M | re.S
    ):
        Path(folder, name).write_text(text, "utf-8")


def test_the_pages_on_the_network_and_on_forecasts(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    out = tmp_path / "cosf-out"
    for arguments in (each for _, text in blocks("forecast.md") for each in commands(text)):
        run_command(*arguments)
        settled(tmp_path)
    (twin, perfect), (scenario, day_ahead) = query(
        out, "SELECT scenario, total_cost FROM summary ORDER BY forecast_mode DESC"
    )
    assert day_ahead > perfect
    results = cosf.open_results(out, [scenario])
    assert "generated day-ahead forecast" in " ".join(results.caveats)
    assert f"which is the scenario {twin}" in results.report().read_text("utf-8")

    write_files("network.md", "my-region")
    follow("network.md")
    congested = "SELECT sum(curtailed_mwh) FROM curtailment_causes WHERE cause LIKE 'congestion%' GROUP BY scenario"
    (intact_mwh,), (secure_mwh,) = query(out, f"{congested} ORDER BY scenario")
    assert 0 < intact_mwh < secure_mwh
    assert "Congestion: P-N" in Path("cosf-out/report.html").read_text("utf-8")


def test_the_page_on_markets(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    Path("market-region").mkdir()
    write_files("markets.md", "market-region")
    settled(tmp_path)
    for arguments in (each for _, text in blocks("markets.md") for each in commands(text)):
        run_command(*arguments)

    out = tmp_path / "cosf-out"
    traded = query(out, "SELECT sum(net_import_mw) FROM market_hourly GROUP BY time::DATE ORDER BY time::DATE")
    assert [np.sign(mwh) for (mwh,) in traded] == [-1, 1, -1, 1]
    assert query(out, "SELECT sum(power_mw) FROM flexible_load_hourly WHERE load = 'cars'") == [(pytest.approx(2400),)]
    assert query(out, "SELECT min(price) FROM zone_hourly") == [(-15,)]
    assert "Markets and flexible loads" in Path("cosf-out/report.html").read_text("utf-8")


def test_the_page_on_studies(tmp_path, monkeypatch, quick_runs):
    monkeypatch.chdir(tmp_path)
    follow("studies.md")

    _, boiler = json.loads(run_command("compare", "electric-boiler", "--format", "json").stdout)
    assert boiler["recovered_mwh"] == pytest.approx(-boiler["curtailed_change_mwh"])
    assert min(boiler["recovered_mwh"], boiler["investment_cost_change"]) > 0
    assert pl.read_csv("causes.csv")["scenario"].n_unique() == 5
    assert all(f"`{column}`" in (DOCS / "studies.md").read_text("utf-8") for column in list(boiler)[10:-2])


def test_the_page_on_python(tmp_path, monkeypatch, quick_runs):
    """The first example is a real script with no main guard, and is inside an event loop, as in a notebook."""
    monkeypatch.chdir(tmp_path)
    run_command("init", "my-region")
    settled(tmp_path)
    examples = [text for _, text in blocks("python.md")]
    cell = textwrap.indent(examples[0], "    ")
    Path("script.py").write_text(f"import asyncio\nasync def cell():\n{cell}\nasyncio.run(cell())", "utf-8")
    command = [sys.executable, "-X", "utf8", "script.py"]
    finished = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
    assert (finished.returncode, finished.stderr) == (0, "")

    names = {}
    exec("\n".join(examples), names)
    curtailed = dict(query(tmp_path / "cosf-out", "SELECT scenario, curtailed_mwh FROM summary"))
    assert curtailed["scale.wind=0.5"] < curtailed["wider"] < curtailed["base"] == curtailed["scale.wind=1"]
    assert pl.read_parquet(tmp_path / "ties.parquet").height == 2 * 2 * 168
    assert curtailed["flexible"] < curtailed["base"] < curtailed["windier"]
    assert curtailed["battery"] < curtailed["base"]
    # Each morning 150 MW of wind meets 100 MW of load, of which the coal unit must serve 30.
    assert names["island_results"].view("summary")["curtailed_mwh"].item() == pytest.approx(2 * 12 * 80)
    assert cosf.load_case("island").table("series").equals(names["island"].table("series"))


def test_every_public_name_is_on_the_page():
    page = (DOCS / "python.md").read_text("utf-8")
    members = [name for kind in (cosf.Case, cosf.Results) for name in vars(kind) if not name.startswith("_")]
    assert [name for name in [*cosf.__all__, *members] if f"`{name}" not in page] == []
