"""A package of measures that reaches a target, built by adding whichever step is cheapest per MWh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from cos_studies.explain.measures import Measure
from cos_studies.explain.remedies import Remedy, Workshop
from cos_studies.explain.trials import FULL, Effect

# Where trials are cheap, and where they are not.
_MOST_TRIALS, _MOST_BLOCKED = (30, 5), (3, 1)
# A step aims to recover this share of what is still needed, so that a few steps get there.
_STRIDE = (0.34, 0.5)
_MOST_GROWTH = 4
# A step that recovers less than this share of what its size promised has used up its measure.
_SPENT_SHARE = 0.3
# These can be built without limit, so they end a search that has run out of trials, in so many more.
_LAST_RESORTS, _LAST_TRIALS = ("battery", "flexible_load"), 5
_FIGURES = ("recovered_mwh", "cost_change", "co2_change_t", "shortfall_change_mwh")


class Step(NamedTuple):
    grown: Measure  # at its size from this step on
    so_far: Remedy


class _Tried(NamedTuple):
    """A step that might be taken, with what it adds."""

    step: Step
    more_mw: float
    gain_mwh: float
    cost: float


@dataclass(eq=False)
class _Option:
    """Its figures are from its last trial. Measures compete for the same MWh, so they can only get worse."""

    measure: Measure
    cost_per_mwh: float
    mwh_per_mw: float


def build_package(
    workshop: Workshop,
    measures: dict[str, list[Measure]],
    blocked: Sequence[Measure],
    screened: Sequence[Remedy],
    needed_mwh: float,
) -> list[Step]:
    """`blocked` measures recover nothing alone. A limit among them may bind once others have been taken."""
    package, options = _Package(workshop, screened, needed_mwh), _options(measures, screened)
    is_dear = workshop.trials.quick != FULL
    resorts = [option for option in options if option.measure.kind in _LAST_RESORTS]
    most = len(package.tried) + _MOST_TRIALS[is_dear]
    # Where trials are dear, none is spent on finding the better of two steps that the package needs anyway.
    good_enough = min((each.cost_per_mwh for each in resorts if is_dear), default=-inf)
    while options and package.lacking_mwh > 0 and len(package.tried) < most:
        option = min(options, key=lambda each: each.cost_per_mwh)
        if not (tried := package.try_more(option, _STRIDE[is_dear])):
            options.remove(option)
            continue
        rival = min((each.cost_per_mwh for each in options if each is not option), default=inf)
        before, option.cost_per_mwh = option.cost_per_mwh, tried.cost / tried.gain_mwh
        if option.cost_per_mwh <= max(rival, good_enough) or option.cost_per_mwh == before:
            if is_dear and tried.gain_mwh < _SPENT_SHARE * tried.more_mw * option.mwh_per_mw and option not in resorts:
                options.remove(option)
            package.take(option, tried)
    for limit in [each for each in blocked if each.kind == "eased_limit"][: _MOST_BLOCKED[is_dear]]:
        option = _Option(limit.sized(_MOST_GROWTH * limit.size_mw), 0.0, inf)
        if package.steps and package.lacking_mwh > 0 and (tried := package.try_more(option, 1)):
            package.take(option, tried)
    package.confirm()
    for _ in range(_LAST_TRIALS):
        if resorts and package.lacking_mwh > 0:
            option = min(resorts, key=lambda each: each.cost_per_mwh)
            if tried := package.try_more(option, 1):
                option.cost_per_mwh = tried.cost / tried.gain_mwh
                package.take(option, tried)
            else:
                resorts.remove(option)
    return package.steps


class _Package:
    def __init__(self, workshop: Workshop, screened: Sequence[Remedy], needed_mwh: float) -> None:
        self.steps: list[Step] = []
        # A relaxed solve overrates several measures together, so the package has commitment.
        self._level = workshop.trials.careful
        self.tried = {each.measures: each for each in screened if each.effect.method == self._level.method}
        self._workshop, self._needed_mwh = workshop, needed_mwh
        self._errors = dict.fromkeys(_FIGURES, 0.0)  # of the estimate that was confirmed

    @property
    def lacking_mwh(self) -> float:
        return self._needed_mwh - (self.steps[-1].so_far.effect.recovered_mwh if self.steps else 0)

    def try_more(self, option: _Option, stride: float) -> _Tried | None:
        """None if it adds next to nothing."""
        size_mw, lacking_mwh = option.measure.size_mw, self.lacking_mwh
        tried = self._with(option, min(max(stride * lacking_mwh / option.mwh_per_mw, size_mw), _MOST_GROWTH * size_mw))
        least_mwh = min(self._workshop.trials.noticeable_mwh, lacking_mwh / 2)
        return tried if tried.gain_mwh > least_mwh else None

    def take(self, option: _Option, tried: _Tried) -> None:
        """Or a smaller step, if that would reach the target too."""
        option.mwh_per_mw, lacking_mwh = tried.gain_mwh / tried.more_mw, self.lacking_mwh
        if tried.gain_mwh > 1.1 * lacking_mwh and tried.cost > 0:
            smaller = self._with(option, 1.05 * tried.more_mw * lacking_mwh / tried.gain_mwh)
            tried = smaller if smaller.gain_mwh >= lacking_mwh else tried
        self.steps.append(tried.step)

    def confirm(self) -> None:
        """Simulates the steps so far in full. The estimates before them and after them are corrected by that."""
        if self._level == FULL or not self.steps:
            return
        *earlier, (grown, estimate) = self.steps
        full = self._workshop.tried(estimate.measures, FULL, keep=True)
        self._errors = {name: getattr(estimate.effect, name) - getattr(full.effect, name) for name in _FIGURES}
        whole_mwh = estimate.effect.recovered_mwh
        self.steps = [
            Step(each, self._corrected(so_far, so_far.effect.recovered_mwh / whole_mwh)) for each, so_far in earlier
        ]
        self.steps.append(Step(grown, full))

    def _corrected(self, estimate: Remedy, share: float = 1.0) -> Remedy:
        """Less that share of the known errors."""
        figures = {name: getattr(estimate.effect, name) - share * error for name, error in self._errors.items()}
        return replace(estimate, effect=Effect(**figures, method=estimate.effect.method))

    def _with(self, option: _Option, more_mw: float) -> _Tried:
        before = self.steps[-1].so_far if self.steps else None
        held = {(each.kind, each.place): each for each in (before.measures if before else ())}
        key = option.measure.kind, option.measure.place
        held[key] = option.measure.sized(more_mw + (held[key].size_mw if key in held else 0))
        if (measures := tuple(held.values())) not in self.tried:
            self.tried[measures] = self._workshop.tried(measures, self._level)
        after = self._corrected(self.tried[measures])
        before_mwh, before_cost = (before.effect.recovered_mwh, before.net_cost) if before else (0, 0)
        return _Tried(
            Step(held[key], after), more_mw, after.effect.recovered_mwh - before_mwh, after.net_cost - before_cost
        )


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
