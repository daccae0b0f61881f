"""A lookup's inputs: which network answers them, as what evidence, and with what cautions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from fishtargets.base.cells import Cell, Term, Value, bounds, describe, has_numbers, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import (
    INPUTS,
    PLAIN_INPUTS,
    SHARE_AXIS,
    SOLE_SHARE,
    TYPICAL_COST_SHARE,
    Belief,
    Evidence,
)
from fishtargets.model.growth import GrowthModel
from fishtargets.networks.structure import REALISTIC
from fishtargets.rules.life_history import growth_from_max_age
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels

# The report's fisheries have three stocks or more, and few with so much of the revenue.
DOMINANT_SHARE = 0.4
PER_UNIT_OF_EFFORT = ("catchability", "cost")
SOLE: Cell = (Term(1.0, None, 1.0, 1.0),)
_ALL = (*INPUTS, *PLAIN_INPUTS, "max_age")


@dataclass(frozen=True, eq=False)
class Networks:
    """
    `named` is the bundle that was asked for, or else the `shipped` one of the report's fisheries.

    The shipped `realistic` bundle is opened only when it is needed.
    """

    named: Bundle
    realistic: Callable[[], Bundle]
    shipped: bool

    def answering(self, realistic_inputs: bool, sole_stock: bool) -> Bundle:
        """A user's own bundle is passed over only where its answer would be impossible."""
        wanted = sole_stock or (realistic_inputs and self.shipped)
        return self.realistic() if wanted and self.named.structure is not REALISTIC else self.named


def is_sole(revenue_share: Cell, stock_count: Cell) -> bool:
    return bounds(revenue_share)[0] >= SOLE_SHARE or bounds(stock_count)[1] == 1


def is_dominant(revenue_share: Cell, stock_count: Cell) -> bool:
    return bounds(revenue_share)[0] >= DOMINANT_SHARE or bounds(stock_count)[1] <= 2


def outside_range(levels: Levels, name: str, cell: Cell) -> bool:
    low, high = levels.ranges[name]
    return any(term.level is None and (term.low < low or term.high > high) for term in cell)


def range_warning(levels: Levels, name: str, value: str, place: str | None = None) -> str:
    low, high = levels.ranges[name]
    facts = {"input": QUANTITIES[name].label, "value": value, "low": low, "high": high}
    return notice(f"{name}_out_of_range", place=place, **facts)


def above_unfished(model: GrowthModel) -> str:
    return (
        f"must be at most {1 / model.msy_depletion:.3g}, which is an unfished stock under the "
        f"{model.name} model"
    )


class Question(NamedTuple):
    """`words` has each input of the network as it was understood."""

    surrogate: Surrogate
    evidence: Evidence
    words: dict[str, str]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    known_wrong: tuple[str, ...]


def read_question(networks: Networks, model: object, values: Mapping[str, Value]) -> Question:
    given = tuple([pair for pair in values.items() if pair[1] is not None])
    # Most inputs are names of levels, so their questions are kept. As keys, 1 and 1.0 are equal.
    if type(model) is str and {type(value) for _, value in given} <= {str}:
        return _read_words(networks, model, given)
    return _read(networks, model, given)


def _read(networks: Networks, model: object, given: tuple[tuple[str, Any], ...]) -> Question:
    cells, values = _cells(given), dict(given)
    share, count = cells["revenue_share"], cells["stock_count"]
    sole = is_sole(share, count)
    plain = any(cells[name] for name in PLAIN_INPUTS)
    bundle = networks.answering(plain, sole)
    surrogate, warnings, notes = bundle.surrogate(model), list[str](), list[str]()
    if sole:
        if share and not is_sole(share, ()):
            raise InputError(
                "a fishery's only stock has all its revenue. Check stock_count and revenue_share"
            )
        cells |= {"revenue_share": SOLE, "stock_count": ()}
        notes += [notice("sole_stock")] if bundle is not networks.named and not plain else []
    dominant = surrogate.structure is not REALISTIC and is_dominant(share, count)
    if cells["max_age"] and not cells["growth"]:
        age = cells.pop("max_age")
        cells["growth"] = growth_from_max_age(surrogate, age)
        notes.append(notice("growth_from_age", age=describe(QUANTITIES["max_age"], age)))
    elif cells.pop("max_age"):
        warnings.append(notice("age_beside_growth"))
    inputs = surrogate.structure.inputs
    if unused := [QUANTITIES[name].label for name in cells if cells[name] and name not in inputs]:
        warnings.append(
            notice("inputs_unused", inputs=unused, network=_called(networks, surrogate))
        )
    readings = [_reading(surrogate, n, cells[n], str(values.get(n)).strip()) for n in inputs]
    words = {name: each.words for name, each in zip(inputs, readings, strict=True)}
    if values.get("max_age") and "max_age" not in cells and not values.get("growth"):
        words["growth"] = "inferred from maximum age"
    return Question(
        surrogate,
        tuple([each.belief for each in readings]),
        words,
        (*warnings, *(text for each in readings for text in each.warnings)),
        (*notes, *(text for each in readings for text in each.notes)),
        (notice("dominant_stock"),) if dominant else (),
    )


_read_words = lru_cache(maxsize=8192)(_read)
_cell_of_text = lru_cache(maxsize=512)(lambda name, text: read_cell(QUANTITIES[name], text))


def _cells(given: tuple[tuple[str, Any], ...]) -> dict[str, Cell]:
    """All the faults are reported together."""
    cells: dict[str, Cell] = dict.fromkeys(_ALL, ())
    problems = list[str]()
    for name, value in given:
        try:
            text = isinstance(value, str)
            cells[name] = _cell_of_text(name, value) if text else read_cell(QUANTITIES[name], value)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return cells


def _called(networks: Networks, surrogate: Surrogate) -> str:
    if surrogate.structure is REALISTIC:
        return "the realistic network"
    return "the report's network" if networks.shipped else networks.named.name


class _Reading(NamedTuple):
    belief: Belief
    words: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def _reading(surrogate: Surrogate, name: str, cell: Cell, written: str) -> _Reading:
    quantity, levels = QUANTITIES[name], surrogate.levels
    belief, words = surrogate.belief(name, cell), describe(quantity, cell)
    if not has_numbers(cell):
        if name == "growth" and written == "1":
            return _Reading(belief, words, notes=(notice("growth_read_as_level"),))
        if name in PLAIN_INPUTS and len(cell) == 1:
            span = levels.names(name)[belief[0][0]]
            words = span if quantity.level_words else f"{words} ({span})"
            if written.isdigit():
                said = notice("read_as_a_level", input=quantity.label, value=written, level=words)
                return _Reading(belief, words, warnings=(said,))
        return _Reading(belief, words)
    warnings, notes = [], []
    if outside_range(levels, name, cell):
        warnings.append(range_warning(levels, name, words))
    elif name in PER_UNIT_OF_EFFORT:
        notes.append(notice("in_generic_effort", input=name))
    if quantity.levels and name in INPUTS and quantity.coded and words in ("1", "2", "3", "4", "5"):
        warnings.append(notice("read_as_a_number", input=name, value=written, level=words))
    if name == "stock_count" and belief[0][0] == 0:
        notes.append(notice("small_fishery"))
    if len(belief) == 1:
        placed = levels.names(name)[belief[0][0]]
    elif surrogate.structure is REALISTIC:
        names = levels.names(name)
        placed = "; ".join(f"{names[level]}, with chance {w:.0%}" for level, w in belief)
    else:
        placed = ", ".join(f"{weight:.0%} {levels.names(name)[level]}" for level, weight in belief)
    return _Reading(belief, f"{words} ({placed})", tuple(warnings), tuple(notes))


def typical_evidence(realistic: Surrogate, report: Evidence) -> Evidence:
    """What the report's network was told of a stock, in a fishery with typical real costs."""
    return _typical_evidence(realistic, report[0], report[1], report[SHARE_AXIS])


@lru_cache(maxsize=1024)
def _typical_evidence(
    realistic: Surrogate, growth: Belief, catchability: Belief, share: Belief
) -> Evidence:
    cost = (Term(1.0, None, TYPICAL_COST_SHARE, TYPICAL_COST_SHARE),)
    known = {
        "growth": growth,
        "catchability": catchability,
        "revenue_share": realistic.belief("revenue_share", tuple(Term(w, at) for at, w in share)),
        "current_cost_share": realistic.belief("current_cost_share", cost),
    }
    return tuple([known.get(name, ()) for name in realistic.structure.inputs])
