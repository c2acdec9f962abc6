"""Turns RTS-GMLC's thermal generators into units that burn tonnes of coal equivalent."""

import math
from itertools import pairwise

from cos_etl.importers.draft import MMBTU_PER_TCE, Draft, Place
from cos_etl.importers.rts_files import Record

TONNES_PER_POUND = 0.000_453_592_37


def add_thermal_unit(draft: Draft, generator: Record, place: Place, as_plexos: bool) -> None:
    name = generator.text("GEN UID")
    points = _heat_curve(generator, as_plexos)
    starts = _start_heats(generator)[-1:] if as_plexos else _start_heats(generator)
    start_cost = generator.optional("Non Fuel Start Cost $") or 0.0
    ramp_mw_per_h = round(60 * generator.number("Ramp Rate MW/Min"), 6)
    draft.add(
        "units",
        unit=name,
        **place._asdict(),
        fuel=_fuel(draft, generator),
        min_mw=points[0][0],
        max_mw=points[-1][0],
        ramp_up_mw_per_h=ramp_mw_per_h,
        ramp_down_mw_per_h=ramp_mw_per_h,
        min_up_h=generator.number("Min Up Time Hr"),
        min_down_h=generator.number("Min Down Time Hr"),
        shutdown_cost=generator.optional("Non Fuel Shutdown Cost $") or 0.0,
        shutdown_fuel_t=starts[-1][1] / MMBTU_PER_TCE if as_plexos else 0.0,
        **{"class": generator.text("Category")},
    )
    upkeep_per_mwh = generator.optional("VOM") or 0.0
    for power_mw, heat_mmbtu in points:
        fuel_t = heat_mmbtu / MMBTU_PER_TCE
        draft.add(
            "cost_curves", unit=name, power_mw=power_mw, cost_per_h=upkeep_per_mwh * power_mw, fuel_t_per_h=fuel_t
        )
    for position, (after_h, heat_mmbtu) in enumerate(starts):
        fuel_t = heat_mmbtu / MMBTU_PER_TCE
        draft.add("start_costs", unit=name, after_h=after_h if position else 0, cost=start_cost, fuel_t=fuel_t)


def _heat_curve(generator: Record, as_plexos: bool) -> list[tuple[float, float]]:
    """MW and MMBtu an hour. The first heat rate is an average and the others are incremental, all in Btu/kWh."""
    shares = [generator.number("Output_pct_0")]
    while (share := generator.optional(f"Output_pct_{len(shares)}")) is not None:
        shares.append(share)
    powers_mw = [round(share * generator.number("PMax MW"), 1 if as_plexos else 4) for share in shares]
    points = [(powers_mw[0], powers_mw[0] * generator.number("HR_avg_0") / 1000)]
    for at, (low_mw, high_mw) in enumerate(pairwise(powers_mw), start=1):
        if high_mw > low_mw:
            points.append((high_mw, points[-1][1] + (high_mw - low_mw) * generator.number(f"HR_incr_{at}") / 1000))
    return points


def _start_heats(generator: Record) -> list[tuple[int, float]]:
    """Hours off and MMBtu for each kind of start that the minimum down time allows, coldest last."""
    shortest_h = math.ceil(generator.number("Min Down Time Hr"))
    heats = {}
    for kind in ("Hot", "Warm", "Cold"):
        after_h = max(math.ceil(generator.number(f"Start Time {kind} Hr")), shortest_h)
        heats[after_h] = generator.number(f"Start Heat {kind} MBTU")
    return sorted(heats.items())


def _fuel(draft: Draft, generator: Record) -> str:
    """A fuel with more than one price or CO2 factor becomes several."""
    figures = {
        "price_per_t": generator.number("Fuel Price $/MMBTU") * MMBTU_PER_TCE,
        "co2_t_per_t": generator.number("Emissions CO2 Lbs/MMBTU") * TONNES_PER_POUND * MMBTU_PER_TCE,
    }
    kind = generator.text("Fuel")
    same_kind = [fuel for fuel in draft.tables["fuels"] if fuel["note"] == f"{kind}, in tonnes of coal equivalent"]
    for fuel in same_kind:
        if figures.items() <= fuel.items():
            return fuel["fuel"]
    name = f"{kind} {len(same_kind) + 1}" if same_kind else kind
    draft.add("fuels", fuel=name, **figures, note=f"{kind}, in tonnes of coal equivalent")
    return name
