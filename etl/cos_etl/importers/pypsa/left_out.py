"""Says in plain words what a network holds that its case does not."""

import math
import re

import numpy as np

from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.work import Work

CARRIED = ("loads", "generators", "storage_units", "stores", "lines", "transformers", "links", "processes")
# Attributes that bear on operation: the default, and what is lost where nothing has read another value.
MEANINGS = {
    "marginal_cost": (0, "the marginal cost"),
    "marginal_cost_quadratic": (0, "the quadratic cost"),
    "marginal_cost_storage": (0, "the cost of holding energy"),
    "spill_cost": (0, "the cost of spilling"),
    "standing_loss": (0, "the standing loss"),
    "inflow": (0, "the inflow"),
    "sign": (1, "the sign"),
    "committable": (0, "the commitment, with its starts and minimum output,"),
    "maintainable": (0, "the scheduling of maintenance"),
    "e_sum_min": (-math.inf, "the least energy"),
    "e_sum_max": (math.inf, "the most energy"),
    **dict.fromkeys(("ramp_limit_up", "ramp_limit_down"), (math.nan, "the ramp limits")),
    **dict.fromkeys(("p_set", "p_dispatch_set", "p_store_set"), (math.nan, "the set dispatch")),
    **dict.fromkeys(("delay", "delay0", "delay1", "delay2", "delay3"), (0, "the delays")),
}
CURVES = {"marginal_cost": "the piecewise cost"}
# Results, investment data and looks; power-flow data, which `--nodal` reads; and details of what `MEANINGS` names.
IRRELEVANT = re.compile(
    r"p\d?|q\d?|e|q_set|mu_.*|status|start_up|shut_down|p_dispatch|p_store|state_of_charge|spill|marginal_price"
    r"|[xyrgb](_pu(_eff)?)?|v_.*|tap_.*|phase_shift.*|model|type|control|generator|sub_network|length|num_parallel"
    r"|terrain_factor|.*_opt|[pse]_nom_(min|max|mod|set)|(pw_)?capital_cost|overnight_cost|discount_rate|fom_cost"
    r"|build_year|lifetime|weight|carrier|color|nice_name|unit|location|country|.*_per_period|n_mod|.*_piecewise"
    r"|maintenance.*|cyclic_delay\d?|(start_up|shut_down|stand_by)_cost|min_(up|down)_time|(up|down)_time_before"
    r"|ramp_limit_(start_up|shut_down)|p_init|efficiency\d|rate\d"
    # Read wherever their component is carried over.
    r"|bus\d*|[pse]_nom(_extendable)?|[pse]_(min|max)_pu|efficiency(_store|_dispatch)?|max_hours|e_initial|e_cyclic"
    r"|state_of_charge_initial|cyclic_state_of_charge"
)
WEIGHTINGS = {"objective": "costs", "stores": "the levels of stores", "generators": "energy and CO2"}


def list_left_out(work: Work, network: PypsaFile) -> None:
    draft = work.draft
    for kind in CARRIED:
        for component in network.components(kind):
            expansion = f"expansion of {_plain(kind)}, which keep their optimised capacity if there is one"
            work.lose(expansion, component, any(component.get(f"{size}_nom_extendable") for size in "pse"))
            if component not in work.dropped:
                _list_unread(work, component)
    for what, names in work.lost.items():
        draft.leave_out(what, names)
    draft.leave_out("shunt impedances", network.names("shunt_impedances"))
    for kind in CARRIED:
        draft.leave_out(f"columns of {_plain(kind)} that cosf does not know", _unknown(network, kind))
    draft.leave_out("files", network.unread_files)
    lengths_h = network.snapshots.lengths_h
    if odd := [what for use, what in WEIGHTINGS.items() if not np.allclose(network.weights_h(use), lengths_h)]:
        draft.left_out.append(f"the snapshot weightings of {', and of '.join(odd)}: every hour counts once")
    draft.left_out += network.snapshots.notes


def _list_unread(work: Work, component: Component) -> None:
    network, kind = component.network, component.kind
    for attribute, (default, meaning) in MEANINGS.items():
        is_held = f"{kind}_{attribute}" in network.arrays or f"{kind}_t_{attribute}" in network.arrays
        if is_held and (kind, component.name, attribute) not in network.asked:
            values = component.series(attribute, default)
            is_default = np.isnan(values) if math.isnan(default) else values == default
            work.lose(f"{meaning} of these {_plain(kind)}", component, not is_default.all())
    for attribute, meaning in CURVES.items():
        if (kind, component.name, f"pw_{attribute}") not in network.asked:
            work.lose(f"{meaning} of these {_plain(kind)}", component, component.curve(attribute))


def _unknown(network: PypsaFile, kind: str) -> list[str]:
    known = {attribute for own, _, attribute in network.asked if own == kind} | MEANINGS.keys()
    tables = [table for table in network.arrays if table.startswith(f"{kind}_") and not table.endswith("_i")]
    attributes = dict.fromkeys(table.removeprefix(f"{kind}_").removeprefix("t_") for table in tables)
    return [each for each in attributes if each not in known and not IRRELEVANT.fullmatch(each)]


def _plain(kind: str) -> str:
    return kind.replace("_", " ")
