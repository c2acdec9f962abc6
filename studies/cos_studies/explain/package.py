"""A package of measures that reaches a target, built by adding whichever step is cheapest per MWh."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from cos_studies.explain.measures import Measure
from cos_studies.explain.remedies import NOTICEABLE_SHARE, Remedy, Workshop
from cos_studies.explain.trials import FULL

# Where trials are cheap, and where they are not.
_MOST_TRIALS = (30, 10)
# A step aims to recover this share of what is still needed, so that a few steps get there.
_STRIDE = (0.34, 0.5)
_MOST_GROWTH = 4


class Step(NamedTuple):
    grown: Measure  # at its size from this step on
    so_far: Remedy


@dataclass
class _Option:
    """Its figures are from its last trial. Measures compete for the same MWh, so they can only get worse."""

    measure: Measure
    cost_per_mwh: float
    mwh_per_mw: float


def build_package(
    workshop: Workshop, measures: dict[str, list[Measure]], screened: Sequence[Remedy], needed_mwh: float
) -> list[Step]:
    trials, is_dear = workshop.trials, workshop.trials.quick != FULL
    options, steps = _options(measures, screened), list[Step]()
    tried: dict[tuple[Measure, ...], Remedy] = {remedy.measures: remedy for remedy in screened}
    most = len(tried) + _MOST_TRIALS[is_dear]

    def stepped(option: _Option, more_mw: float) -> tuple[Step, float, float]:
        """With the MWh and the cost that it adds."""
        held = {(each.kind, each.place): each for each in (steps[-1].so_far.measures if steps else ())}
        key = option.measure.kind, option.measure.place
        held[key] = option.measure.sized(more_mw + (held[key].size_mw if key in held else 0))
        remedy = tried.get(package := tuple(held.values())) or workshop.tried(package, trials.quick)
        tried[package] = remedy
        before_mwh, before = (steps[-1].so_far.effect.recovered_mwh, steps[-1].so_far.net_cost) if steps else (0, 0)
        return Step(held[key], remedy), remedy.effect.recovered_mwh - before_mwh, remedy.net_cost - before

    while options and len(tried) < most:
        lacking_mwh = needed_mwh - (steps[-1].so_far.effect.recovered_mwh if steps else 0)
        if lacking_mwh <= 0:
            break
        option = min(options, key=lambda each: each.cost_per_mwh)
        size_mw = option.measure.size_mw
        more_mw = min(max(_STRIDE[is_dear] * lacking_mwh / option.mwh_per_mw, size_mw), _MOST_GROWTH * size_mw)
        step, gain_mwh, cost = stepped(option, more_mw)
        if gain_mwh <= min(NOTICEABLE_SHARE * trials.curtailed_mwh, lacking_mwh / 2):
            options.remove(option)
            continue
        rival = min((each.cost_per_mwh for each in options if each is not option), default=inf)
        was_tried_here = option.cost_per_mwh == cost / gain_mwh
        option.cost_per_mwh = cost / gain_mwh
        if option.cost_per_mwh <= rival or was_tried_here:
            if gain_mwh > 1.1 * lacking_mwh and cost > 0:  # A smaller last step may do.
                smaller, smaller_mwh, _ = stepped(option, 1.05 * more_mw * lacking_mwh / gain_mwh)
                step = smaller if smaller_mwh >= lacking_mwh else step
            option.mwh_per_mw = gain_mwh / more_mw
            steps.append(step)
    return steps


def _options(measures: dict[str, list[Measure]], screened: Sequence[Remedy]) -> list[_Option]:
    """A place that was not screened is taken to be as good as the best of its kind."""
    options = []
    for kind, own in measures.items():
        for measure in own:
            alike = [each for each in screened if each.measures[0].kind == kind]
            best = next((each for each in alike if each.measures[0].place == measure.place), alike[0])
            if best.helps:
                mwh_per_mw = best.effect.recovered_mwh / best.measures[0].size_mw
                options.append(_Option(measure, best.net_cost_per_mwh, mwh_per_mw))
    return options
