"""RTS-GMLC on its real-time wind: committed on the day-ahead forecast, against perfect foresight."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.common import SHARED_DATA
from benchmarks.network import twice_the_cpu, written
from cos_etl.importers.rts_gmlc import read_rts_gmlc


def main(days: int | None = 31) -> None:
    with TemporaryDirectory() as folder:
        case = written(read_rts_gmlc(SHARED_DATA / "uc" / "rts-gmlc"), Path(folder) / "case")
        twice_the_cpu({f"`{scenario}`": (case, scenario) for scenario in ("real-time", "day-ahead")}, days)
