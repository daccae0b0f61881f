"""The answer for one stock."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from fishtargets.base.cells import Value, describe, has_numbers, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError
from fishtargets.base.notices import as_json, notice
from fishtargets.base.vocabulary import INPUTS, Belief
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.networks.distribution import EDGES
from fishtargets.rules import cautions
from fishtargets.rules.rules_of_thumb import rule_of_thumb
from fishtargets.rules.targets import summarise
from fishtargets.surrogates.bundle import Surrogate


@dataclass(kw_only=True, slots=True)
class Answer:
    """
    Where the fishery's economic optimum leaves one stock, and the target recommended for it.

    `ratio_*` is B_MEY/B_MSY and `depletion_*` is B_MEY/B0; `lower` and `upper` bound the central
    90%. `target_*` is the mean, raised to the limit if need be. `probabilities` is the full
    distribution, over the bins between `ratio_edges`.
    """

    model: str
    ratio_mean: float
    ratio_sd: float
    ratio_lower: float
    ratio_upper: float
    depletion_mean: float
    depletion_lower: float
    depletion_upper: float
    limit: float
    p_below_limit: float
    target_ratio: float
    target_depletion: float
    target_raised: bool
    default_ratio: float
    default_depletion: float
    rule_of_thumb: str
    rule_ratio: float
    training_stocks: int
    thin: bool
    inputs: dict[str, str]
    warnings: list[str]
    notes: list[str]
    ratio_edges: tuple[float, ...]
    probabilities: list[float]

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        figures = {name: getattr(self, name) for name in Answer.__dataclass_fields__}
        return figures | as_json(self.warnings, self.notes)


class Reading(NamedTuple):
    """One input as it was understood."""

    belief: Belief
    words: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


_UNKNOWN = Reading((), "unknown")


def read_inputs(surrogate: Surrogate, values: Mapping[str, Value]) -> list[Reading]:
    """A reading for each of INPUTS. All the faults are reported together."""
    readings, problems = [], list[str]()
    for name in INPUTS:
        value = values[name]
        try:
            if value is None:
                readings.append(_UNKNOWN)
            else:
                read = _read_text if isinstance(value, str) else _read
                readings.append(read(surrogate, name, value))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return readings


def _read(surrogate: Surrogate, name: str, value: Any) -> Reading:
    quantity, levels = QUANTITIES[name], surrogate.levels
    cell = read_cell(quantity, value)
    belief, words = levels.belief(name, cell), describe(quantity, cell)
    if not has_numbers(cell):
        if name == "growth" and str(value).strip() == "1":
            return Reading(belief, words, notes=(notice("growth_read_as_level"),))
        return Reading(belief, words)
    warnings, notes = [], []
    if cautions.outside_range(levels, name, cell):
        warnings.append(cautions.range_warning(levels, name, words))
    elif name in cautions.PER_UNIT_OF_EFFORT:
        notes.append(notice("in_generic_effort", input=name))
    if quantity.coded and words in ("1", "2", "3", "4", "5"):
        warnings.append(notice("read_as_a_number", input=name, value=value, level=words))
    if name == "stock_count" and belief[0][0] == 0:
        notes.append(notice("small_fishery"))
    if len(belief) == 1:
        placed = levels.names(name)[belief[0][0]]
    else:
        placed = ", ".join(f"{weight:.0%} {levels.names(name)[level]}" for level, weight in belief)
    return Reading(belief, f"{words} ({placed})", tuple(warnings), tuple(notes))


# Most inputs are one of five level names, so their readings are kept.
_read_text = lru_cache(maxsize=512)(_read)


@lru_cache
def ratio_edges(model: GrowthModel) -> tuple[float, ...]:
    return tuple((EDGES / model.msy_depletion).tolist())


def look_up(surrogate: Surrogate, values: Mapping[str, Value], limit: float) -> Answer:
    evidence, words, warned, noted = zip(*read_inputs(surrogate, values), strict=True)
    probabilities, stocks, thin = surrogate.network.posterior(evidence)
    rule, rule_ratio = rule_of_thumb(surrogate, evidence, limit)
    warnings = list(sum(warned, ()))
    if thin:
        warnings.append(notice("thin_evidence", stocks=f"{stocks:,.0f}"))
    return Answer(
        model=surrogate.model.name,
        rule_of_thumb=rule,
        rule_ratio=rule_ratio,
        training_stocks=round(stocks),
        thin=thin,
        inputs=dict(zip(INPUTS, words, strict=True)),
        warnings=warnings,
        notes=list(sum(noted, ())),
        ratio_edges=ratio_edges(surrogate.model),
        probabilities=probabilities.tolist(),
        **summarise(probabilities, surrogate.model, limit),
    )
