"""What a user should be told about the inputs they gave."""

from fishtargets.base.cells import Cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.model.growth import GrowthModel
from fishtargets.surrogates.levels import Levels

PER_UNIT_OF_EFFORT = ("catchability", "cost")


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
