"""A lookup's inputs: which network answers them, as what evidence, and with what cautions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Cell, Term, Value, bounds, describe, has_numbers, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError, bad_input
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import (
    INPUTS,
    PLAIN_INPUTS,
    REALISTIC_ONLY,
    SOLE_SHARE,
    TYPICAL_COST_SHARE,
    Belief,
    Evidence,
)
from fishtargets.model.growth import GrowthModel
from fishtargets.networks import distribution
from fishtargets.networks.structure import REALISTIC, REPORT, STEADY
from fishtargets.rules.life_history import growth_from_max_age
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels

# The report's fisheries have three stocks or more, and few with so much of the revenue.
DOMINANT_SHARE = 0.4
PER_UNIT_OF_EFFORT = ("catchability", "cost")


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
        return self.realistic() if wanted and not self.named.structure.realistic else self.named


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


# The network, its evidence, each of its inputs as it was understood, warnings, notes, and whether
# the stock is one that dominates its fishery, for which the report's network is wrong.
Question = tuple[Surrogate, Evidence, dict[str, str], list[str], list[str], bool]


class _Stated:
    """One input, before the network is chosen. It may make the stock a `sole` or `dominant` one."""

    def __init__(self, name: str, cell: Cell, written: str = "") -> None:
        self.name, self.cell, self.written = name, cell, written
        self.sole = self.dominant = False
        if name == "revenue_share":
            least = bounds(cell)[0]
            self.sole, self.dominant = least >= SOLE_SHARE, least >= DOMINANT_SHARE
        elif name == "stock_count":
            most = bounds(cell)[1]
            self.sole, self.dominant = most == 1, most <= 2


_UNKNOWN = {each: dict.fromkeys(each.inputs, "unknown") for each in (REPORT, STEADY, REALISTIC)}
_PLAIN = frozenset(REALISTIC_ONLY)
_BLANK = _Stated("", ())
_ALL_THE_REVENUE = _Stated("revenue_share", (Term(1.0, None, 1.0, 1.0),))


def read_question(networks: Networks, model: object, values: Mapping[str, Value]) -> Question:
    stated = _read_inputs(values)
    share, count = stated.get("revenue_share", _BLANK), stated.get("stock_count", _BLANK)
    sole, plain = share.sole or count.sole, not _PLAIN.isdisjoint(stated)
    bundle = networks.answering(plain, sole)
    surrogate = bundle.surrogate(model)
    warnings: list[str] = []
    notes: list[str] = []
    if sole:
        if share.cell and not share.sole:
            text = "a fishery's only stock has all its revenue. Check stock_count and revenue_share"
            raise bad_input("conflict", text, name="stock_count")
        stated["revenue_share"] = _ALL_THE_REVENUE
        stated.pop("stock_count", None)
        if bundle is not networks.named and not plain:
            notes.append(notice("sole_stock"))
    # A network with no node for life span takes it as a guide to growth.
    age = None if "max_age" in surrogate.structure.inputs else stated.pop("max_age", None)
    if age and "growth" in stated:
        warnings.append(notice("age_beside_growth"))
    elif age:
        stated["growth"] = _Stated("growth", growth_from_max_age(surrogate, age.cell))
        notes.append(notice("growth_from_age", age=describe(QUANTITIES["max_age"], age.cell)))

    words = _UNKNOWN[surrogate.structure].copy()
    evidence: list[Belief] = [()] * len(words)
    unused, doubtful = [], []
    for name, given in stated.items():
        if name not in words:
            unused.append(QUANTITIES[name].label)
            continue
        reading = _reading(surrogate, given)
        evidence[reading.axis], words[name] = reading.belief, reading.words
        if reading.warnings or reading.notes:
            doubtful.append(reading)
    if unused:
        network = _called(networks, surrogate)
        warnings.append(notice("inputs_unused", inputs=unused, network=network))
    if doubtful:
        for reading in sorted(doubtful, key=lambda each: each.axis):
            warnings += reading.warnings
            notes += reading.notes
    if age and not values["growth"]:
        words["growth"] = "inferred from maximum age"
    dominant = (share.dominant or count.dominant) and not surrogate.structure.realistic
    return surrogate, tuple(evidence), words, warnings, notes, dominant


def _read_inputs(values: Mapping[str, Value]) -> dict[str, _Stated]:
    """Those that are not blank. All the faults are reported together."""
    stated = {}
    problems: list[str] = []
    for name, value in values.items():
        if value is None:
            continue
        try:
            given = _read_text(name, value) if isinstance(value, str) else _read(name, value)
        except InputError as error:
            problems += error.problems
            continue
        if given.cell:
            stated[name] = given
    if problems:
        raise InputError(*problems)
    return stated


def _read(name: str, value: Value) -> _Stated:
    return _Stated(name, read_cell(QUANTITIES[name], value), str(value).strip())


# Text is mostly the name of a level, so each word is parsed once and placed once in a network.
_read_text = lru_cache(maxsize=512)(_read)


def _called(networks: Networks, surrogate: Surrogate) -> str:
    if surrogate.structure.realistic:
        return "the realistic network"
    return "the report's network" if networks.shipped else networks.named.name


@dataclass(slots=True)
class _Reading:
    axis: int
    belief: Belief
    words: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def _reading(surrogate: Surrogate, given: _Stated) -> _Reading:
    name, cell, written = given.name, given.cell, given.written
    quantity, levels = QUANTITIES[name], surrogate.levels
    axis = surrogate.structure.inputs.index(name)
    belief, words = surrogate.belief(name, cell), describe(quantity, cell)
    if not has_numbers(cell):
        if name == "growth" and written == "1":
            return _Reading(axis, belief, words, notes=(notice("growth_read_as_level"),))
        if name in (*PLAIN_INPUTS, "fishery_pressure") and len(cell) == 1:
            span = levels.names(name)[belief[0][0]]
            words = span if quantity.level_words else f"{words} ({span})"
            if written.isdigit():
                said = notice("read_as_a_level", input=quantity.label, value=written, level=words)
                return _Reading(axis, belief, words, warnings=(said,))
        return _Reading(axis, belief, words)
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
    elif surrogate.structure.realistic:
        names = levels.names(name)
        placed = "; ".join(f"{names[level]}, with chance {w:.0%}" for level, w in belief)
    else:
        placed = ", ".join(f"{weight:.0%} {levels.names(name)[level]}" for level, weight in belief)
    return _Reading(axis, belief, f"{words} ({placed})", tuple(warnings), tuple(notes))


def typical_ratio(
    realistic: Surrogate, growth: Belief, catchability: Belief, share: Belief
) -> float:
    """From what the report's network was told of a stock, in a fishery with typical real costs."""
    share = realistic.belief("revenue_share", tuple(Term(weight, at) for at, weight in share))
    beliefs = growth, catchability, share
    unknown = tuple(axis for axis, belief in enumerate(beliefs) if not belief)
    totals, chances = (each.sum(axis=unknown) for each in _at_typical_costs(realistic))
    found = totals / chances
    for belief in filter(None, beliefs):
        found = sum(weight * found[level] for level, weight in belief)
    return float(found)


@lru_cache(maxsize=8)
def _at_typical_costs(realistic: Surrogate) -> tuple[Floats, Floats]:
    """By growth, catchability and revenue share: the chance times the mean ratio, and alone."""
    cost = realistic.levels.of("current_cost_share", np.array([TYPICAL_COST_SHARE]))
    keep = ("growth", "catchability", "revenue_share", "ratio")
    table = realistic.network.joint(keep, current_cost_share=cost)[0]
    return distribution.mean(table) / realistic.ratio_scale, table.sum(axis=-1)
