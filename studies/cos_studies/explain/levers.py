"""What lifting each constraint recovers: alone, in pairs, and all together."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations
from typing import NamedTuple

from cos_solver.fingerprint import fingerprint
from cos_solver.system import System
from cos_studies.explain.facts import Facts
from cos_studies.explain.lifts import FAMILIES, Lift, wide_branches, wide_ties, without_limits
from cos_studies.explain.trials import FULL, Effect, Trials

# Of the curtailment: a lever that recovers less is weak, and a pair must beat its two parts by this much.
_WEAK_SHARE, _GAIN_SHARE = 0.5, 0.1
# How many single ties or branches, and how many pairs, are tried: where trials are cheap, and where they are not.
_MOST_SINGLES, _MOST_PAIRS = (10, 3), (21, 3)


class Lever(NamedTuple):
    lever: str
    kind: str
    meaning: str
    lifts: tuple[Lift, ...]

    @property
    def place(self) -> str:
        """Of a single tie, branch or limit."""
        return self.lever.partition(": ")[2] if self.kind in ("tie", "branch") else self.lever


def find_levers(trials: Trials, facts: Facts) -> list[tuple[Lever, Effect]]:
    def tried(levers: Sequence[Lever]) -> list[tuple[Lever, Effect]]:
        return list(zip(levers, trials.each(partial(_effect, trials), levers), strict=True))

    if not trials.curtailed_mwh:
        return []
    is_dear, system = trials.quick != FULL, trials.system
    unchanged = fingerprint(system)
    broad = [Lever(name, "family", meaning, (lift,)) for name, (lift, meaning) in FAMILIES.items()]
    broad += [
        Lever(name, "limit", f"There is no limit “{name}”", (partial(without_limits, names=[name]),))
        for name in system.limits.names
    ]
    broad = [lever for lever in broad if fingerprint(lever.lifts[0](system)) != unchanged]
    ties, branches = (names[: _MOST_SINGLES[is_dear]] for names in (facts.full_ties, facts.full_branches))
    narrow = [
        *(Lever(f"tie: {name}", "tie", f"{name} has no limit", (partial(wide_ties, names=[name]),)) for name in ties),
        *(
            Lever(f"congestion: {name}", "branch", f"{name} has no rating", (partial(wide_branches, names=[name]),))
            for name in branches
        ),
    ]
    everything = Lever("all", "all", "All of these together", tuple(lift for each in broad for lift in each.lifts))
    *alone, together = tried([*broad, *narrow, everything])

    share = {lever.lever: effect.recovered_mwh / trials.curtailed_mwh for lever, effect in [*alone, together]}
    weak = [lever for lever in broad if share[lever.lever] < _WEAK_SHARE]
    weak.sort(key=lambda lever: -facts.cause_shares.get(lever.lever, 0) - share[lever.lever])
    ranked = sorted(combinations(range(len(weak)), 2), key=sum)[: _MOST_PAIRS[is_dear]]
    pairs = [
        (weak[i], weak[j])
        for i, j in ranked
        if share[weak[i].lever] + share[weak[j].lever] < share["all"] - _GAIN_SHARE
    ]
    found = [
        (lever, effect)
        for (first, second), (lever, effect) in zip(pairs, tried([_pair(*pair) for pair in pairs]), strict=True)
        if effect.recovered_mwh / trials.curtailed_mwh > share[first.lever] + share[second.lever] + _GAIN_SHARE
    ]
    return [*sorted([*alone, *found], key=lambda row: -row[1].recovered_mwh), together]


def _pair(first: Lever, second: Lever) -> Lever:
    meaning = "Both together, which recover more than the two alone"
    return Lever(f"{first.lever} + {second.lever}", "pair", meaning, first.lifts + second.lifts)


def _effect(trials: Trials, lever: Lever) -> Effect:
    def lifted() -> System:
        return reduce(lambda system, lift: lift(system), lever.lifts, trials.system)

    return trials.effect((lever.kind, lever.lever), lifted, trials.careful)
