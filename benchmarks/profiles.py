"""Accuracy of the profiles: wind against a measured farm, and PV against pvlib's ModelChain."""

from datetime import datetime
from pathlib import Path

import numpy as np

from cos_etl.profiles.calibration import fit_to_measurements, read_measured
from cos_etl.profiles.single_site import site_profile
from cos_etl.schema.settings import SeriesSource
from cos_etl.schema.weather_settings import Method
from tests.support.pv_reference import model_chain

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FARM_KW = 4 * 2050


def main() -> None:
    if not DATA.is_dir():
        print("Skipped: needs the third-party data in ../shared/data.")
        return
    print("La Haute Borne, fitted on 2014. Targets for 2015: energy within 5%, r at least 0.83.")
    scada = str(DATA / "la_haute_borne" / "mm82_curve_from_scada.csv")
    for turbine in ("generic-400", "GW82/1500", scada):
        wind(turbine, "default")
    wind(scada, "paper")
    print("Berlin, 2017, against ModelChain. Target: energy within 1%.")
    for tracking in ("fixed", "single_axis"):
        solar(tracking)


def wind(turbine: str, method: Method) -> None:
    folder = DATA / "la_haute_borne"
    farm = site_profile(
        [folder / "merra2_2014_2015.csv"], method, lat=48.45, lon=5.59, technology="wind", turbine=turbine
    )
    source = SeriesSource(file=folder / "plant_hourly_2014_2015.csv", columns={"output": "net_energy_kwh"})
    fit = fit_to_measurements(
        farm, read_measured(source, farm.weather["time"]) / (FARM_KW / 1000), datetime(2015, 1, 1)
    )
    before, after = fit.scores["test"]
    print(
        f"  {Path(turbine).stem if Path(turbine).is_file() else turbine:23}{method:8} factor {fit.value:.3f}; "
        f"2015 energy {before.energy_error:+.1%} to {after.energy_error:+.1%}, "
        f"r {before.correlation:.3f} to {after.correlation:.3f}"
    )


def solar(tracking: str) -> None:
    file = DATA / "era5" / "berlin_2017_old_layout.nc"
    ours = site_profile(
        [file], lat=52.5, lon=13.4, technology="solar", tilt_deg=35, tracking=tracking
    ).capacity_factor()
    reference = model_chain(file, 52.5, 13.4, tracking)
    print(
        f"  {tracking:12}{ours.sum():6,.0f} h; energy {ours.sum() / reference.sum() - 1:+.2%}; "
        f"hourly differences sum to {np.abs(ours - reference).sum() / reference.sum():.2%} of it"
    )


if __name__ == "__main__":
    main()
