"""Published results for pglib-uc v19.08 and RTS-GMLC. The best known costs are third-party runs, not optima."""

from typing import NamedTuple

from cos_etl.importers.rts_gmlc import read_rts_gmlc


class Known(NamedTuple):
    lower_bound: float | None
    best_known: float


PGLIB = {
    "rts_gmlc_2020-01-27": Known(1_205_494, 1_235_239),
    "rts_gmlc_2020-04-03": Known(2_032_254, 2_048_611),
    "rts_gmlc_2020-07-06": Known(3_720_622, 3_742_191),
    "rts_gmlc_2020-10-27": Known(1_774_582, 1_792_800),
    "ca_2014-09-01_reserves_3": Known(48_401, 48_426),
    "ferc_2015-01-01_lw": Known(None, 84_790_283),
}
PLEXOS_COST = 26_905_934.87
PLEXOS_NODAL_COST = 27_012_409.11
PLEXOS_BINDING = {"A27", "C6", "CB-1", "C29"}


def plexos_fortnight(shared_data, nodal=False):
    source = shared_data / "uc" / "rts-gmlc"
    return read_rts_gmlc(
        source, generators=source / "plexos" / "gen_as_solved_3e3620f.csv", as_plexos=True, nodal=nodal
    )
