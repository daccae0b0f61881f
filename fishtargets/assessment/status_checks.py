"""Faults in a sheet of stock status: figures that contradict each other, or are in two units."""

from collections.abc import Iterator

import numpy as np

from fishtargets.assessment.cell_draws import CellDraws, first_known, known
from fishtargets.base.arrays import Flags, Floats, median
from fishtargets.base.columns import MOST_RATIO, STATUS_MEASURES
from fishtargets.base.errors import Problem, problem

# Published figures are rounded, and may be of neighbouring years.
_AGREEMENT, _ROUNDING = 1.15, 0.01
# No assessed stock is this far from a reference point, so the two are not in one unit.
_LEAST_RATIO, _MOST_DEPLETION = 1e-3, 3
MSY_DEPLETIONS = 0.05, 0.9
# The stocks at fault, the column, and what is wrong.
_Faults = Iterator[tuple[Flags, str, str]]


def unfished_biomass(cells: CellDraws) -> Floats:
    return first_known(cells["b0"], cells["capacity"])


def stated_ratios(cells: CellDraws) -> tuple[Floats, Floats, Floats]:
    """B/B_MSY, B/B0 and B_MSY/B0, each from the most direct columns that give it."""
    biomass, b0 = cells["biomass"], unfished_biomass(cells)
    ratio = first_known(cells["current_ratio"], biomass / cells["b_msy"])
    depletion = first_known(cells["current_depletion"], biomass / b0)
    msy_depletion = first_known(cells["msy_depletion"], cells["b_msy"] / b0, depletion / ratio)
    return ratio, depletion, msy_depletion


def status_problems(cells: CellDraws) -> Iterator[Problem]:
    for code, faults in (
        ("out_of_range", _out_of_range(cells)),
        ("contradiction", _contradictions(cells)),
        ("misplaced_interval", _misplaced_intervals(cells)),
    ):
        for which, column, text in faults:
            if which.any():
                yield problem(code, text, cells.case.place(which, column))


def _out_of_range(cells: CellDraws) -> _Faults:
    for name in ("current_ratio", "current_depletion"):
        fault = "must be above 0, as a stock at zero hides what it would earn if it recovered"
        yield cells.case.bounds(name)[1] == 0, name, fault
    points = {name: cells[name] for name in ("b_msy", "b_trigger", "b_lim")}
    points["b0"] = unfished_biomass(cells)
    for name, point in points.items():
        multiple = median(cells["biomass"] / point)
        most = {"b0": _MOST_DEPLETION, "b_msy": MOST_RATIO}.get(name, 3 * MOST_RATIO)
        yield (
            (multiple < _LEAST_RATIO) | (multiple > most),
            name,
            f"biomass must be from {_LEAST_RATIO} to {most} times this. Give both in one unit, "
            "and put ratios in current_ratio, current_depletion, limit or limit_ratio",
        )
    fault = f"must be at most {MOST_RATIO} times f_msy. Give both in one unit"
    yield median(cells["f"] / cells["f_msy"]) > MOST_RATIO, "f", fault
    fault = "must not be above b_trigger. Check that the two are not swapped"
    yield median(cells["b_lim"] / cells["b_trigger"]) > _AGREEMENT, "b_lim", fault


def _contradictions(cells: CellDraws) -> _Faults:
    biomass, b0 = cells["biomass"], unfished_biomass(cells)
    ratio, depletion, msy_depletion = stated_ratios(cells)
    shapes = {"b_msy / b0": cells["b_msy"] / b0, "B/B0 over B/B_MSY": depletion / ratio}
    for name, derived, words in (
        ("current_ratio", biomass / cells["b_msy"], "biomass / b_msy"),
        ("current_depletion", biomass / b0, "biomass / b0"),
        ("current_f_fmsy", cells["f"] / cells["f_msy"], "f / f_msy"),
        *(("msy_depletion", shape, words) for words, shape in shapes.items()),
    ):
        fault = f"does not agree with {words}. Correct it, or leave one of them blank"
        yield _apart(cells[name], derived), name, fault
    shape, (low, high) = median(msy_depletion), MSY_DEPLETIONS
    yield (
        (shape < low) | (shape > high),
        "",
        f"B_MSY/B0 must be from {low} to {high}, whether given as msy_depletion, or implied by "
        "b_msy and b0 or by current_ratio and current_depletion",
    )
    fault = "b_msy / b0 does not agree with current_depletion / current_ratio"
    yield _apart(*shapes.values()) & ~known(biomass), "", fault


def _apart(one: Floats, other: Floats) -> Flags:
    def above(high: Floats, low: Floats) -> Flags:
        found: Flags = high.min(axis=1) > _AGREEMENT * low.max(axis=1) + _ROUNDING
        return found

    return above(one, other) | above(other, one)


def _misplaced_intervals(cells: CellDraws) -> _Faults:
    for name in STATUS_MEASURES:
        lower, upper = (cells[f"{name}_{end}"][:, 0] for end in ("lower", "upper"))
        bounded = ~np.isnan(lower) | ~np.isnan(upper)
        if not bounded.any():
            continue
        estimate = median(cells[name])
        ends = f"{name}_lower and {name}_upper"
        yield bounded & np.isnan(estimate), name, f"is needed beside {ends}"
        outside = (lower > estimate * 1.001) | (upper < estimate * 0.999)
        yield outside, name, f"must lie between {ends}"
