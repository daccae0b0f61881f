"""One name for one thing, and what each quantity may be."""

import math
from typing import NamedTuple

from fishtargets.base.wording import format_number

LEVELS = ("low", "below-average", "average", "above-average", "high")
SHARE_LEVELS = ("low", "below-average", "above-average", "high")

DEFAULT_RATIO = 1.2
DEFAULT_LIMIT = 0.2
DEFAULT_SAFETY = 0.9
DEFAULT_YEARS, MOST_YEARS = 30, 100
INTERVAL = (0.05, 0.95)


class Quantity(NamedTuple):
    """
    Something a user can give, and its constraints.

    `coded` marks those for which a bare 1 to 5 can stand for a level, and `single` those that
    take one number and no range. A `yes_or_no` is read as 1 or 0.
    """

    name: str
    levels: tuple[str, ...] = ()
    coded: bool = False
    above_zero: bool = False
    share: bool = False
    whole: bool = False
    maximum: float = math.inf
    single: bool = False
    yes_or_no: bool = False

    @property
    def label(self) -> str:
        return self.name.replace("f_fmsy", "F/F_MSY").replace("_", " ")


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("growth", LEVELS, coded=True, above_zero=True),
        Quantity("catchability", LEVELS, coded=True),
        Quantity("capacity", LEVELS, coded=True, above_zero=True),
        Quantity("cost", LEVELS, coded=True),
        Quantity("revenue_share", SHARE_LEVELS, share=True, maximum=1),
        Quantity("price", LEVELS),
        Quantity("stock_count", above_zero=True, whole=True),
        Quantity("catch"),
        Quantity("current_depletion", share=True, maximum=3),
        Quantity("current_ratio"),
        Quantity("current_f_fmsy", maximum=100),
        Quantity("current_cost_share", share=True, maximum=3),
        Quantity("optimum_cost_share", share=True, maximum=1),
        Quantity("net_revenue_share", share=True, above_zero=True, maximum=1),
        Quantity("discard_share", share=True, maximum=1),
        Quantity("bycatch_cost"),
        Quantity("limit", share=True, maximum=0.99, single=True),
        Quantity("proposed_ratio", above_zero=True, single=True),
        Quantity("proposed_depletion", share=True, above_zero=True, maximum=1, single=True),
    )
}

# Each measure of status, with the column of its CV. Each may have a `_lower` and an `_upper`.
STATUS_MEASURES = {
    "biomass": "biomass_cv",
    "current_ratio": "biomass_cv",
    "current_depletion": "biomass_cv",
    "f": "f_cv",
    "current_f_fmsy": "f_cv",
}
# What the assessment method alone can use.
ASSESSMENT_ONLY = {
    quantity.name: quantity
    for quantity in (
        *(Quantity(n, above_zero=True) for n in ("biomass", "b0", "b_msy", "b_lim", "b_trigger")),
        Quantity("f"),
        Quantity("f_msy", above_zero=True),
        Quantity("msy_depletion", share=True, above_zero=True, maximum=0.9),
        Quantity("limit_ratio", share=True, maximum=3, single=True),
        Quantity("revenue"),
        Quantity("max_age", above_zero=True, maximum=500),
        Quantity("natural_mortality", above_zero=True, maximum=10),
        *(Quantity(n, yes_or_no=True) for n in ("protected", "elasmobranch", "recovering")),
        *(Quantity(n, share=True, maximum=2, single=True) for n in ("biomass_cv", "f_cv")),
        *(
            Quantity(f"{name}_{end}", share=name == "current_depletion", single=True)
            for name in STATUS_MEASURES
            for end in ("lower", "upper")
        ),
    )
}
QUANTITIES |= ASSESSMENT_ONLY

TODAY = ("current_depletion", "current_f_fmsy")
COST_SHARES = ("current_cost_share", "optimum_cost_share")

# The inputs of a lookup, in axis order. The first five define a cell.
INPUTS = ("growth", "catchability", "capacity", "cost", "revenue_share", "price", "stock_count")
INPUT_SHAPE = (5, 5, 5, 5, 4, 5, 6)
CELL_INPUTS = INPUTS[:5]
CELL_SHAPE = INPUT_SHAPE[:5]
SHARE_AXIS = INPUTS.index("revenue_share")

# Weights on the levels of one input, as (level, weight) pairs. Empty means unknown.
Belief = tuple[tuple[int, float], ...]
# A belief for each of INPUTS.
Evidence = tuple[Belief, ...]


def format_value(quantity: Quantity, value: float) -> str:
    if quantity.yes_or_no:
        return "yes" if value else "no"
    return f"{value * 100:.4g}%" if quantity.share else format_number(value)
