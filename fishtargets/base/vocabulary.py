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
# A trend compares today with this many years ago.
TREND_YEARS = 5
# M from maximum age (Hamel and Cope 2022), and F_MSY over M (Zhou et al. 2012) with its log sd.
M_TIMES_MAX_AGE = 5.4
BONY_FISH, ELASMOBRANCH, LIFE_HISTORY_LOG_SD = 0.87, 0.41, 0.5
# In the generator's stocks at age, B_MSY/B0 falls with steepness along this line.
MSY_DEPLETION_BY_STEEPNESS = 0.55, -0.35


class Unit(NamedTuple):
    """A pattern for units in a header that would change a column's meaning, and the right one."""

    wrong: str
    right: str


class Quantity(NamedTuple):
    """
    Something a user can give, and its constraints.

    `coded` marks those for which a bare 1 to 5 can stand for a level, and `single` those that
    take one number and no range. A `share` or a `ratio` may be written as a percentage, and a share
    is shown as one. A `yes_or_no` is read as 1 or 0. A header may use any of the `aliases` or
    `short_names`; the latter are so alike (Blim, Flim) that a near miss is no typo.

    `level_words` are other names for the levels. With `level_bounds`, a level is read as its range.
    A `signed` one has had any minus sign taken off before it is read. One of `either_sign` means
    the same with it or without, and its cell holds the magnitude. A `calendar` one is a year.
    One with `numbers_go_in` takes only words, and this names the columns for a number. A `change`
    is today's figure over an earlier one, and may be written as a signed percentage.
    """

    name: str
    help: str = ""
    aliases: tuple[str, ...] = ()
    short_names: tuple[str, ...] = ()
    levels: tuple[str, ...] = ()
    coded: bool = False
    above_zero: bool = False
    share: bool = False
    ratio: bool = False
    whole: bool = False
    maximum: float = math.inf
    single: bool = False
    yes_or_no: bool = False
    unit: Unit | None = None
    in_template: bool = False
    level_words: tuple[str, ...] = ()
    level_bounds: tuple[float, ...] = ()
    signed: bool = False
    either_sign: bool = False
    calendar: bool = False
    minimum: float = 0
    numbers_go_in: str = ""
    change: bool = False

    @property
    def label(self) -> str:
        return self.name.replace("f_fmsy", "F/F_MSY").replace("_", " ")


TODAY = ("current_depletion", "current_f_fmsy")
COST_SHARES = ("current_cost_share", "optimum_cost_share")

# The inputs of a lookup, in axis order. The first five define a cell.
INPUTS = ("growth", "catchability", "capacity", "cost", "revenue_share", "price", "stock_count")
INPUT_SHAPE = (5, 5, 5, 5, 4, 5, 6)
CELL_INPUTS = INPUTS[:5]
CELL_SHAPE = INPUT_SHAPE[:5]
SHARE_AXIS = INPUTS.index("revenue_share")

# The inputs that an adviser can judge, which only the realistic network has, with their edges.
PLAIN_EDGES = {
    "relative_pressure": (0.4, 0.8, 1.25, 2.5),
    "current_cost_share": (0.35, 0.55, 0.75, 0.95),
    "fishery_depletion": (0.25, 0.35, 0.45, 0.55),
    "optimum_cost_share": (0.15, 0.35, 0.55, 0.75),
}
PLAIN_INPUTS = tuple(PLAIN_EDGES)
PRESSURE_WORDS = ("much lighter", "lighter", "about the same", "harder", "much harder")
# What else can be judged without an assessment. A value on an edge is in the level above, and the
# edges of `status` are on B/B_MSY.
JUDGED_EDGES = {
    "status": (0.25, 0.8, 1.25, 2.0),
    "trend": (0.87, 1.15),
    "effort_trend": (0.87, 1.15),
    "fishery_pressure": (0.5, 0.75, 1.1, 1.6),
    "resilience": (0.6, 0.8),
}
# With any of these, a lookup is for the realistic network.
REALISTIC_ONLY = (*PLAIN_INPUTS, *JUDGED_EDGES)
# These are true of a whole fishery, so one row of a sheet is enough.
OF_THE_FISHERY = (*PLAIN_INPUTS[1:], "fishery_pressure", "effort_trend")
MAX_AGE_EDGES = (10.0, 18.0, 30.0, 50.0)
STATUS_WORDS = ("collapsed", "overfished", "fully fished", "healthy", "lightly fished")
# A stock with this share of the revenue is the fishery's only one.
SOLE_SHARE = 0.995
# No fleet's effort is more than this many times the one for all, or less by the same factor.
DEFAULT_SPREAD = 2.0
TYPICAL_COST_SHARE = 0.7

# Weights on the levels of one input, as (level, weight) pairs. Empty means unknown.
Belief = tuple[tuple[int, float], ...]
# A belief for each of INPUTS.
Evidence = tuple[Belief, ...]


def format_value(quantity: Quantity, value: float) -> str:
    if quantity.yes_or_no:
        return "yes" if value else "no"
    if quantity.calendar:
        return f"{value:.0f}"
    return f"{value * 100:.4g}%" if quantity.share else format_number(value)


# Two statements of one stock's depletion may differ by this much.
AGREEMENT = 0.05

# Shares that were rounded can miss 100% by this much.
ROUNDING_OVER, ROUNDING_UNDER = 0.0151, 0.0051
