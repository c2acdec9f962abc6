"""A year of daily MERRA-2 files over Northwest China to profiles for 1,200 sites, beside netCDF4's bare read.

The files are generated: 37 × 63 cells with MERRA-2's variables, chunks and compression, so that they
take about as long to read as real ones. Each side runs in a process of its own, after its imports.
"""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread

import netCDF4
import numpy as np
import psutil

LATS, LONS = 31.5 + 0.5 * np.arange(37), 73.125 + 0.625 * np.arange(63)
COLLECTIONS = {"slv": ("U10M", "V10M", "U50M", "V50M", "T2M", "PS", "DISPH"), "rad": ("SWGDN",)}
WIND_SITES, SOLAR_SITES = 520, 680
START = datetime(2015, 1, 1)


def main(days: int = 365) -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        _in_new_process(write_weather, folder, days)
        write_case(folder, days)
        files = list((folder / "weather").iterdir())
        print(f"{len(files)} files, {sum(file.stat().st_size for file in files) / 1e6:,.0f} MB, 1,200 sites")
        bare = _in_new_process(measure, read_bare, folder)
        runs = {"netCDF4 alone": bare}
        runs["cosf, first run"] = _in_new_process(measure, prepare_profiles, folder)
        runs["cosf, unchanged"] = _in_new_process(measure, prepare_profiles, folder)
    for name, (wall_s, cpu_s, peak_mb) in runs.items():
        print(f"{name:16}{wall_s:7.1f} s ({wall_s / bare[0]:.2f}×), CPU {cpu_s:5.1f} s, peak {peak_mb:5,.0f} MB")
    print("Targets for the first run of a year: 60 s, 2×, 1,000 MB.")


def write_weather(folder: Path, days: int) -> None:
    from cos_etl.weather.climate import climate_at
    from cos_etl.weather.clock import Period
    from cos_etl.weather.generate import month_fields

    (folder / "weather").mkdir()
    lat, lon = (axis.ravel() for axis in np.meshgrid(LATS, LONS, indexing="ij"))
    random = np.random.default_rng(0)
    for month in Period(START, START + timedelta(days=days)).months():
        fields = month_fields(month.start, lat, lon, climate_at((), lat, lon), seed=0)
        fields["DISPH"] = np.broadcast_to(random.uniform(0, 1, len(lat)), fields["PS"].shape)
        for day in range((month.end - month.start).days):
            for collection, names in COLLECTIONS.items():
                hours = {name: fields[name][24 * day : 24 * day + 24] for name in names}
                _write_day(folder / "weather", collection, month.start + timedelta(days=day), hours)


def _write_day(folder: Path, collection: str, day: datetime, fields: dict[str, np.ndarray]) -> None:
    with netCDF4.Dataset(folder / f"MERRA2_400.tavg1_2d_{collection}_Nx.{day:%Y%m%d}.nc4", "w") as file:
        axes = {"time": np.arange(24) * 60, "lat": LATS, "lon": LONS}
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, name)[:] = values
        file["time"].units = f"minutes since {day:%Y-%m-%d} 00:30:00"
        for name, values in fields.items():
            shape = (24, len(LATS), len(LONS))
            options = {"zlib": True, "complevel": 2, "chunksizes": shape, "fill_value": 1e15}
            file.createVariable(name, "f4", tuple(axes), **options)[:] = values.reshape(shape)


def write_case(folder: Path, days: int) -> None:
    """Sites are spread evenly, which needs far more cells than the real clusters do."""
    random = np.random.default_rng(0)
    hours = f'zone = "+08:00", start = {START.date()}, end = {START.date() + timedelta(days=days)}'
    rows = [
        f"site{number},zone{number % 5},{technology},50,{random.uniform(31.5, 49.5)},{random.uniform(73.2, 111.8)}"
        for number, technology in enumerate(["wind"] * WIND_SITES + ["solar"] * SOLAR_SITES)
    ]
    texts = {
        "case.toml": f'time = {{ {hours} }}\nweather.files = ["weather"]',
        "zones.csv": "\n".join(["zone", *(f"zone{number}" for number in range(5))]),
        "sites.csv": "\n".join(["site,zone,technology,capacity_mw,lat,lon", *rows]),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


def read_bare(folder: Path) -> None:
    for path in sorted((folder / "weather").iterdir()):
        with netCDF4.Dataset(path) as file:
            for name in COLLECTIONS["slv" if "slv" in path.name else "rad"]:
                file[name][:]


def prepare_profiles(folder: Path) -> None:
    import duckdb

    from cos_etl.case.load import load_case
    from cos_etl.step import StepContext
    from cos_studies.pipeline.prepare import input_nodes

    context = StepContext(load_case(folder), duckdb.connect(), folder / "cache")
    for node in input_nodes():
        node.run(context)
        if "core.renewables" in node.writes:
            return


def measure(work: Callable[[Path], None], folder: Path) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak resident megabytes."""
    if work is prepare_profiles:
        for module in (
            "cos_studies.pipeline.prepare",
            "cos_etl.steps",
            "cos_etl.profiles.solar",
            "cos_etl.weather.netcdf",
        ):
            import_module(module)
    process, is_done = psutil.Process(), Event()
    sizes = [process.memory_info().rss]

    def sample() -> None:
        while not is_done.wait(0.02):
            sizes.append(process.memory_info().rss)

    Thread(target=sample, daemon=True).start()
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    work(folder)
    is_done.set()
    return time.perf_counter() - wall_s, time.process_time() - cpu_s, max(sizes) / 1e6


def _in_new_process(function: Callable, *arguments: object) -> tuple[float, float, float]:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
