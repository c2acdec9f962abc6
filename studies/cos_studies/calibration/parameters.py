"""What a calibration may change, and within which bounds."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import tomlkit

from cos_etl.case.overrides import parse_override
from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import Rules
from cos_etl.tables.names import suggest

MOST_PARAMETERS = 12
# Values are tried at round numbers, with at least this many steps between the bounds.
_FEWEST_STEPS = 20


@dataclass(frozen=True)
class Parameter:
    key: str  # as for --set
    low: float
    high: float
    is_whole: bool = False

    @property
    def values(self) -> list[float]:
        """Both bounds, and the round numbers between them."""
        exponent = math.floor(math.log10((self.high - self.low) / _FEWEST_STEPS) + 1e-9)
        exponent = max(exponent, 0) if self.is_whole else exponent
        step = 10.0**exponent
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        between = (round(multiple * step, -exponent) for multiple in multiples)
        return [self.low, *(value for value in between if self.low < value < self.high), self.high]

    def override(self, value: float) -> str:
        return f"{self.key}={value:.12g}"


def read_parameters(
    texts: Sequence[str], load: Callable[[str], object], limits: Collection[str] = ()
) -> list[Parameter]:
    """`load` reads the case with one more override, so the case's own checks judge each key and bound.

    The name of one of the `limits` stands for its bound.
    """
    if not 1 <= len(texts) <= MOST_PARAMETERS:
        raise InputError(f"give --fit for each of 1 to {MOST_PARAMETERS} parameters, as --fit min_output_share=0.4:0.6")
    parameters: dict[str, Parameter] = {}
    for text in texts:
        parameter = _parse(text, limits)
        if parameter.key in parameters:
            raise InputError(Problem(f"{parameter.key} is given twice", f"--fit {text}"))
        for bound in (parameter.low, parameter.high):
            try:
                load(parameter.override(bound))
            except InputError as error:
                raise InputError(Problem(f"the case cannot take {bound:g}: {error}", f"--fit {text}")) from None
        parameters[parameter.key] = replace(parameter, is_whole=_refuses_fractions(parameter, load))
    return list(parameters.values())


def as_toml(overrides: Sequence[str]) -> str:
    """The lines of `case.toml` that say the same as the overrides."""
    document: dict = {}
    for override in overrides:
        value = tomlkit.value(override.rpartition("=")[2])
        for section, content in parse_override(override).items():
            if section != "edits":
                document[section] = document.get(section, {}) | content if isinstance(content, dict) else content
                continue
            (edit,) = content
            action = "set" if "set" in edit else "multiply"
            edit[action] = dict.fromkeys(edit[action], value)
            document.setdefault(section, []).append({key: _inline(part) for key, part in edit.items() if part})
    return tomlkit.dumps(document)


def _inline(part: str | dict) -> object:
    if isinstance(part, str):
        return part
    table = tomlkit.inline_table()
    table.update(part)
    return table


def _parse(text: str, limits: Collection[str]) -> Parameter:
    def refusal(cause: str) -> InputError:
        return InputError(Problem(cause, f"--fit {text}"))

    key, _, bounds = (part.strip() for part in text.rpartition("="))
    try:
        low, high = map(float, bounds.split(":"))
    except ValueError:
        raise refusal("write KEY=LOW:HIGH, as min_output_share=0.4:0.6") from None
    if not -math.inf < low < high < math.inf:
        raise refusal("the bounds must be finite, with the lower one first")
    if key in limits and key not in Rules.model_fields:
        key = f'operating_limits[name="{key}"].bound'
    elif "." not in key:
        if key not in Rules.model_fields:
            hint = suggest(key, [*Rules.model_fields, *limits]) or f"; the rules are {', '.join(Rules.model_fields)}"
            raise refusal(f"there is no rule '{key}'{hint}")
        key = f"rules.{key}"
    return Parameter(key, low, high)


def _refuses_fractions(parameter: Parameter, load: Callable[[str], object]) -> bool:
    if not (parameter.low.is_integer() and parameter.high.is_integer()):
        return False
    try:
        load(parameter.override(parameter.low + 0.5))
    except InputError:
        return True
    return False
