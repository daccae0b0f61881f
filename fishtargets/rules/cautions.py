"""What a user should be told about the inputs they gave."""

from fishtargets.base.cells import Cell
from fishtargets.base.vocabulary import QUANTITIES
from fishtargets.base.wording import format_number
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.surrogates.levels import Levels

PER_UNIT_OF_EFFORT = ("catchability", "cost")
_UNITS = {
    "growth": "Growth is a rate a year, such as 0.2",
    "catchability": "It depends on the unit of effort, so give a level instead",
    "capacity": "Capacity is in tonnes",
    "cost": "It depends on the unit of effort, so give a level instead",
    "price": "Price is on a scale where the middle level is typical, so give a level instead",
    "stock_count": "The answer is that of the nearest size",
}
SMALL_FISHERY = (
    "The network uses the number of stocks only as a way to revenue share. In the smallest "
    "fisheries that tends to leave the ratio too low."
)


def outside_range(levels: Levels, name: str, cell: Cell) -> bool:
    low, high = levels.ranges[name]
    return any(term.level is None and (term.low < low or term.high > high) for term in cell)


def range_warning(levels: Levels, name: str, value: str) -> str:
    low, high = map(format_number, levels.ranges[name])
    return (
        f"{QUANTITIES[name].label} {value} is outside the training range ({low} to {high}), and "
        f"was given the nearest level. {_UNITS[name]}."
    )


def effort_unit_note(name: str) -> str:
    return (
        f"A number for {name} is compared with the simulated fisheries, in their unit of effort. "
        "If yours differs, give a level instead."
    )


def thin_warning(stocks: str) -> str:
    return (
        f"Thin evidence: {stocks} matched these inputs, so the answer borrows from neighbouring "
        "levels. The combination is unusual; check it."
    )


def above_unfished(model: GrowthModel) -> str:
    return (
        f"must be at most {1 / model.msy_depletion:.3g}, which is an unfished stock under the "
        f"{model.name} model"
    )
