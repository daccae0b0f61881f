"""
The columns of a sheet of stocks, each declared once.

The readers, the starter workbook, the HTTP service and the manual's table all follow from this.
"""

from typing import Any

from fishtargets.base.vocabulary import (
    LEVELS,
    PLAIN_EDGES,
    PRESSURE_WORDS,
    SHARE_LEVELS,
    STATUS_WORDS,
    TODAY,
    Quantity,
    Unit,
)

# No assessed stock is this many times its reference point, so such a ratio is a percentage.
MOST_RATIO = 30
FIRST_YEAR, LAST_YEAR = 1800, 2100
MULTIPLES = "000|thousand|million"
YEARS = Unit(r"month|quarter|week|day", "a figure in years")
_PLAIN = Unit("%", "plain numbers")
_OF_B0, _A_POINT = r"b_?0|unfished", r"msy|mey|lim|trigger|target|^pa$|b_?0|unfished|ratio|relative"
_YEARLY = r"(/|per|%a)y|annual|yearly"
_POINT = Unit(
    r"b_?0|unfished|ratio|relative|%|b/|/b",
    "a biomass. Ratios go in current_ratio, msy_depletion, limit or limit_ratio",
)

# The columns that hold names, with their other headers.
LABELS = {
    "stock": ("species", "stock name", "species name"),
    "fishery": ("fishery name",),
    "model": (),
    "identified": (),
}

# Unformatted, so that a column reads as one entry: its name, help, other headers and range.
# fmt: off
_GENERAL = (
    Quantity("growth", "How fast the stock grows: a level, or the rate r a year.",
        ("r", "growth rate"), levels=LEVELS, coded=True, above_zero=True, unit=_PLAIN,
        in_template=True),
    Quantity("catchability", "How easily it is caught, compared with the other stocks. This "
        "matters most. Give a level, as a number depends on the unit of effort.",
        ("q",), levels=LEVELS, coded=True, unit=_PLAIN, in_template=True),
    Quantity("capacity", "Unfished biomass: a level, or tonnes.", ("K", "carrying capacity"),
        levels=LEVELS, coded=True, above_zero=True, in_template=True),
    Quantity("cost", "The cost of a unit of effort, as a level. Used only if there is no cost "
        "share.", ("c", "costs", "harvest cost", "harvest costs"), levels=LEVELS, coded=True,
        in_template=True),
    Quantity("revenue_share", "Its share of revenue, such as 33%. It is today's share if today's "
        "state is given, and otherwise the share at the optimum.", ("share of revenue",),
        levels=SHARE_LEVELS, share=True, maximum=1, in_template=True),
    Quantity("price", "The price of a unit of catch. With catch, it stands in for revenue_share.",
        ("p",), levels=LEVELS, in_template=True),
    Quantity("stock_count", "How many stocks the fishery has. It is not taken from the number of "
        "rows.", ("number of stocks", "number of species"), above_zero=True, whole=True),
    Quantity("catch", "Today's catch, discards included. Put its unit in the header: catch (t).",
        ("catches", "catch_t"), in_template=True),
    Quantity("current_depletion", "Today's biomass as a share of unfished biomass, such as 0.4.",
        ("current B/B0",), ("B/B0", "SSB/SSB0", "SSB/B0", "SB/SB0"), share=True, maximum=3,
        unit=Unit("msy", "B/B0. Put B/B_MSY in a current_ratio column"), in_template=True),
    Quantity("current_ratio", "Today's B/B_MSY.",
        ("current B/B_MSY",), ("B/B_MSY", "SSB/SSB_MSY", "SSB/B_MSY", "SB/SB_MSY"), ratio=True,
        maximum=MOST_RATIO, in_template=True,
        unit=Unit(_OF_B0, "B/B_MSY. Put B/B0 in a current_depletion column")),
    Quantity("current_f_fmsy", "Today's F/F_MSY. With biomass too, you get next year's catch and "
        "a path.", ("F/F_MSY", "current F ratio"), ratio=True, maximum=MOST_RATIO,
        in_template=True),
    Quantity("current_cost_share", "Effort costs over net revenue today, from an economic survey. "
        "One row is enough. Advice on the stocks together also needs today's state.",
        share=True, maximum=3, in_template=True, levels=LEVELS,
        level_bounds=(0.2, *PLAIN_EDGES["current_cost_share"], 1.1)),
    Quantity("optimum_cost_share", "The same share at the optimum, such as 0.5..0.8. Give this or "
        "current_cost_share, and the stocks are advised on together, unless the sheet has only "
        "relative pressures.", share=True, maximum=1,
        unit=Unit("today|current|survey", "the optimum's share, not today's"), in_template=True,
        levels=LEVELS, level_bounds=(0.05, *PLAIN_EDGES["optimum_cost_share"], 0.9)),
    Quantity("relative_pressure", "How hard it is fished against the main stocks: much lighter, "
        "lighter, about the same, harder or much harder. Or its F/F_MSY over theirs, such as 1.5.",
        levels=LEVELS, level_words=PRESSURE_WORDS, ratio=True, in_template=True),
    Quantity("fishery_depletion", "The main stocks' biomass today, as a share of unfished "
        "biomass: a level, or such as 0.4. One row is enough.", levels=LEVELS, coded=True,
        share=True, maximum=1.5, in_template=True),
    Quantity("net_revenue_share", "The share of revenue that crew and marketing leave.",
        share=True, above_zero=True, maximum=1),
    Quantity("limit", "This stock's lowest allowed share of unfished biomass, if not 0.2.",
        share=True, maximum=0.99, single=True, in_template=True,
        unit=Unit(r"msy|\bt\b|tonne", "B/B0. Put B/B_MSY in limit_ratio, or a biomass in b_lim")),
    Quantity("discard_share", "The part of the catch that is killed but not sold.",
        ("discard rate",), share=True, maximum=1),
    Quantity("bycatch_cost", "A cost for each tonne discarded, or caught if discard_share is "
        "blank."),
    Quantity("proposed_ratio", "A target to check, as B/B_MSY.", above_zero=True, single=True,
        ratio=True, unit=Unit(_OF_B0, "B/B_MSY. Put B/B0 in a proposed_depletion column")),
    Quantity("proposed_depletion", "A target to check, as B/B0.", share=True, above_zero=True,
        maximum=1, single=True, unit=Unit("msy", "B/B0. Put B/B_MSY in a proposed_ratio column")),
)
_JUDGED = (
    Quantity("status", "Today's state in words, for a stock with no figure for its biomass.", (),
        ("stock status", "current status", "biomass status"), levels=STATUS_WORDS,
        unit=Unit(r"\bf\b|fishing|mortality|iucn|habitat|econom", "the state of biomass"),
        numbers_go_in="current_ratio (B/B_MSY) or current_depletion (B/B0)"),
    Quantity("trend", "How its biomass or catch rates have moved over five years: a word, or "
        "today's over those of five years ago.", (),
        ("biomass trend", "stock trend", "abundance trend", "CPUE trend", "catch rate trend"),
        levels=("falling", "steady", "rising"), above_zero=True, maximum=MOST_RATIO, change=True,
        unit=Unit(rf"catch(?!rate|per)|landing|effort|price|\bf\b|{_YEARLY}", "of biomass")),
    Quantity("effort_trend", "The fishery's effort today against five years ago: a word, or their "
        "ratio. One row is enough.", (), ("fishing effort trend", "trend in effort"),
        levels=("cut", "steady", "risen"), above_zero=True, maximum=MOST_RATIO, change=True,
        unit=Unit(_YEARLY, "over five years")),
    Quantity("fishery_pressure", "The fishery's mean F/F_MSY today, with each stock weighted by "
        "its revenue. One row is enough.", levels=LEVELS, ratio=True, maximum=MOST_RATIO),
    Quantity("resilience", "How well recruitment holds up at low biomass: a word, or the "
        "steepness.", (), ("steepness",), levels=("low", "medium", "high"), minimum=0.2, maximum=1),
)
_STATUS = (
    Quantity("biomass", "Today's biomass, in the assessment's own unit.", (),
        ("B", "SSB", "SB", "current biomass", "spawning biomass", "spawning stock biomass"),
        above_zero=True, unit=Unit(_A_POINT, "today's biomass itself. Name a reference point "
            "b_msy, b_lim or b_trigger, and a ratio current_ratio or current_depletion")),
    Quantity("b0", "Unfished biomass, in that unit.", (),
        ("SSB0", "SB0", "unfished biomass", "virgin biomass"), above_zero=True),
    Quantity("b_msy", "B_MSY, in that unit.", (), ("SSB_MSY", "SB_MSY"), above_zero=True,
        unit=_POINT),
    Quantity("b_lim", "The limit, in that unit.", (), ("B_limit", "MSST"), above_zero=True,
        unit=_POINT),
    Quantity("b_trigger", "ICES's MSY Btrigger, in that unit.", (), ("MSY Btrigger",),
        above_zero=True, unit=_POINT),
    Quantity("f", "Today's fishing mortality, a year.", (),
        ("Fbar", "current F", "fishing mortality", "fishing pressure"), unit=Unit(_A_POINT,
            "today's F itself. Name the reference point f_msy, and the ratio current_f_fmsy")),
    Quantity("f_msy", "F_MSY itself, a year. It sets how fast the stock responds.",
        above_zero=True, in_template=True,
        unit=Unit("ratio|relative|f/|/f", "F_MSY itself. Put F/F_MSY in current_f_fmsy")),
    Quantity("msy_depletion", "The stock's own B_MSY/B0.", (), ("B_MSY/B0", "SSB_MSY/SSB0"),
        share=True, above_zero=True, maximum=0.9),
    Quantity("limit_ratio", "The limit as B/B_MSY.", (), ("B_lim/B_MSY",), share=True, maximum=3,
        single=True, unit=Unit(_OF_B0, "B/B_MSY. Put B/B0 in a limit column")),
    Quantity("revenue", "Today's revenue, in any one currency.", (), ("revenues", "landed value"),
        unit=Unit("%|share", "money. Put shares in a revenue_share column")),
    Quantity("max_age", "Its maximum age in years, in place of growth or an assessment.", (),
        ("maximum age", "Tmax", "longevity"), above_zero=True, maximum=500, unit=YEARS,
        in_template=True),
    Quantity("natural_mortality", "Or its natural mortality, a year.", (), ("M",), above_zero=True,
        maximum=10, unit=Unit(f"%|{YEARS.wrong}", "a rate a year")),
    Quantity("spr", "Today's spawning potential ratio, as length-based methods give it.", (),
        ("spawning potential ratio", "current SPR", "LBSPR"), share=True, above_zero=True,
        maximum=1, unit=Unit(r"target|limit|msy|proxy|ref|\d%|1-", "today's SPR")),
    Quantity("protected", "yes, for a species that earns nothing but must stay above its limit.",
        yes_or_no=True, in_template=True),
    Quantity("elasmobranch", "yes, for a shark, skate or ray.", yes_or_no=True),
    Quantity("recovering", "yes, for a collapsed stock whose F was cut only lately.",
        yes_or_no=True),
    Quantity("biomass_cv", "The CV of today's biomass, in any of its forms.", (),
        ("B CV", "SSB CV", "current_ratio_cv", "current_depletion_cv"), share=True, maximum=2,
        single=True),
    Quantity("f_cv", "The CV of today's F, in either form.", (), ("current_f_fmsy_cv",),
        share=True, maximum=2, single=True),
    Quantity("stock_elasticity", "Catch per unit of effort goes as biomass to this power. 1 is in "
        "proportion, and real stocks are often near 0.7.", above_zero=True, maximum=1.5),
    Quantity("price_flexibility", "Price goes as the stock's landings to this power, such as -0.3. "
        "Either sign means that price falls as landings rise.", maximum=0.9, either_sign=True),
    Quantity("tac", "The TAC of the year before the advice's, in the unit of catch. That year is "
        "projected at it.", single=True),
    Quantity("catch_at_f_msy", "The agency's own forecast of the catch at F_MSY in the year of the "
        "advice. It sets the scale of the tonnes.", (), ("OFL",), above_zero=True, single=True),
    Quantity("f_is_harvest_rate", "yes, if F is the catch over this biomass, as from a survey or a "
        "production model. Otherwise biomass is taken to be spawners.", yes_or_no=True),
    *(Quantity(name, text, whole=True, single=True, calendar=True) for name, text in {
        "year": "The year of the row's biomass, F and catch.",
        "biomass_year": "The year at whose start the biomass stood, if it differs.",
        "f_year": "The year of F, if it differs.",
        "catch_year": "The year of the catch, if it differs.",
        "advice_year": "The year that the advice is for, if not the one after the latest of those. "
            "One row is enough.",
    }.items()),
)
# fmt: on

# The columns that share one unit, which is the assessment's own.
BIOMASSES = ("biomass", "biomass_lower", "biomass_upper", "b0", "b_msy", "b_lim", "b_trigger")
# Each measure of status, with the column of its CV. Each may have a `_lower` and an `_upper`.
STATUS_MEASURES = {
    **dict.fromkeys(("biomass", "current_ratio", "current_depletion"), "biomass_cv"),
    **dict.fromkeys(("f", "current_f_fmsy"), "f_cv"),
}
_ENDS = [
    Quantity(
        f"{each.name}_{end}",
        f"The {end} end of the 95% interval of {each.name}.",
        short_names=tuple(f"{name} {end}" for name in (*each.aliases, *each.short_names)),
        share=each.share,
        ratio=each.ratio,
        single=True,
    )
    for each in (*_GENERAL, *_STATUS)
    if each.name in STATUS_MEASURES
    for end in ("lower", "upper")
]
# What the assessment method alone can use.
ASSESSMENT_ONLY = {quantity.name: quantity for quantity in (*_STATUS, *_ENDS)}
QUANTITIES = {quantity.name: quantity for quantity in (*_GENERAL, *_JUDGED)} | ASSESSMENT_ONLY
# Each figure that has a year, by the column for it, with the columns that may hold the figure.
DATED = {
    "biomass_year": ("biomass", "current_ratio", "current_depletion"),
    "f_year": ("f", "current_f_fmsy"),
    "catch_year": ("catch",),
}
YEAR_COLUMNS = ("year", *DATED, "advice_year")
LIKE_CATCH = ("tac", "catch_at_f_msy")
# What can be said of a stock or a fishery that has no assessment.
JUDGED = (*(quantity.name for quantity in _JUDGED), "spr")
# Those of the starter workbook, where they come last.
IN_WORDS = ("status", "trend", "effort_trend")
# Sheets have these for other ends too, so they never get a sheet refused. Only some of the judged
# ones choose a method.
SPARE = (*LIKE_CATCH, "f_is_harvest_rate", *YEAR_COLUMNS, *JUDGED)
# How catch rates and prices respond to the advice.
RESPONSES = ("stock_elasticity", "price_flexibility")
LOOKUP_ONLY = ("relative_pressure", "fishery_depletion")
# A stock with one of these can be advised on without any of those above.
BASIC = ("growth", "catchability", "revenue_share", "current_ratio", *TODAY)
# The columns that `fit` writes for each draw, and all that a table of draws may vary.
FITTED_DRAWS = (
    *("current_ratio", "current_f_fmsy", "b_msy", "f_msy", "msy_depletion", "growth", "capacity"),
)
DRAWN = (*FITTED_DRAWS, "current_depletion", "biomass", "b0", "b_lim", "f", "catch")


def is_calendar_year(years: Any) -> Any:
    """Of a number, or of each in an array."""
    return (years >= FIRST_YEAR) & (years <= LAST_YEAR)
